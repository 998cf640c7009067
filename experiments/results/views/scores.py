"""An experiment's results: its conclusion and chart, and its scores per PVS, HRC or SRC."""

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from accounts.guards import UserRequest
from experiments.common.lookups import workspace_or_private
from experiments.private.views.verdict import verdict_of
from experiments.results.services.jod import result_with_jod
from experiments.results.views.choice_details import choice_details
from experiments.results.views.conclusions import conclusion_context
from experiments.results.views.exports import can_export
from experiments.results.views.listings import GROUPINGS, score_table


@login_required
def scores(request: UserRequest, pk: int) -> HttpResponse:
    """Show the results. The query parameter `per` says how the table of scores is grouped."""
    experiment = workspace_or_private(request, pk)
    analysis = experiment.analysis
    result = analysis.with_hrcs_described(result_with_jod(analysis))
    groupings = {name: title for name, title in GROUPINGS.items() if result[name]}
    grouping = request.GET["per"] if request.GET.get("per") in groupings else "stimuli"
    context = {
        "experiment": experiment,
        "verdict": experiment.campaign.is_private and verdict_of(request.user, experiment),
        "result": result,
        "groupings": groupings,
        "grouping": grouping,
        "found": result["votes"] and conclusion_context(request, analysis, experiment.code),
        "scores": score_table(request, result, grouping),
        "choice_details": choice_details(request, experiment),
        "offers_votes_workbook": can_export(request.user, experiment, "votes.xlsx"),
    }
    return render(request, "results/scores.html", context)


urlpatterns = [path("experiments/<int:pk>/scores/", scores, name="scores")]
