"""The Agreement tab, and the review page's comparison with other labs."""

from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from accounts.guards import UserRequest
from experiments.charts.comparison import against_others
from experiments.common.lookups import campaign_of
from experiments.comparison.services.agreement import campaign_agreement, experiment_agreement
from experiments.models import Experiment
from screening.labs import tables
from screening.labs.clips import comma_list


@login_required
@require_safe
def agreement(request: UserRequest, slug: str) -> HttpResponse:
    """Show how the campaign's labs agree. `?common_src=` names a common set that is not settled."""
    campaign = campaign_of(request, slug)
    common_src = request.GET.get("common_src", "")
    found = campaign_agreement(request.user, campaign, comma_list(common_src))
    context = {
        "campaign": campaign,
        "agreement": found,
        "common_src": common_src,
        "unsettled": any(not matrix["settled"] for matrix in found["common_sets"]),
        "precision": tables.precision_table(found["precision"]),
    }
    return render(request, "comparison/agreement.html", context)


def against_other_labs(request: UserRequest, experiment: Experiment) -> dict[str, Any]:
    """The context for the review page's comparison of one experiment with the other labs."""
    common_src = request.GET.get("common_src", "")
    found = experiment_agreement(request.user, experiment, comma_list(common_src))
    return {
        "agreement": found,
        "common_src": common_src,
        "standings": [_with_plot_and_tables(experiment.code, each) for each in found["standing"]],
        "precision": tables.precision_table(found["precision"]),
    }


def _with_plot_and_tables(code: str, comparison: dict[str, Any]) -> dict[str, Any]:
    points = [[clip["clip"], clip["here"], clip["others"]] for clip in comparison["clips"]]
    titles = f"Mean vote in {code}", "Mean of the others"
    return comparison | {
        "plot": against_others(points, comparison["line"], *titles),
        "counts": tables.counts_table(comparison["pairs"]),
        "points": tables.ReportTable("The common clips", ["Clip", *titles], points),
    }


urlpatterns = [path("campaigns/<slug:slug>/agreement/", agreement, name="agreement")]
