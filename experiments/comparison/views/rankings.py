"""The Models tab: rankings, single evaluations, and the release of the results."""

from functools import partial

from django.contrib.auth.decorators import login_required
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_POST, require_safe

from accounts.guards import UserRequest
from experiments.charts.comparison import model_fit
from experiments.common import access, guards
from experiments.common.lookups import campaign_of
from experiments.common.views.forms import bound, form_page
from experiments.common.views.tables import Column, Table
from experiments.comparison import access as visible
from experiments.comparison.services import outputs, rankings
from experiments.comparison.views.ranking_details import asked_mapping, ranking_details
from experiments.models import UNFINISHED, JobStatus, Phase, Role

_POINT_COLUMNS = (
    Column("clip", "Clip"),
    Column("output", "Output", "number", 4),
    Column("score", "Score", "number", 3),
    Column("predicted", "Predicted", "number", 3),
    Column("error", "Error", "number", 3),
)


@login_required
@require_safe
def overview(request: UserRequest, slug: str) -> HttpResponse:
    """Show one ranking in full, chosen by `?on=` or else the first, with links to the others."""
    campaign, user = campaign_of(request, slug), request.user
    found = rankings.rankings_for(user, campaign, asked_mapping(request))
    asked = [each for each in found if each.key == request.GET.get("on")]
    shown = next(iter(asked or found), None)
    plots = (
        [
            (result, model_fit(result["points"], result["fit"], shown.score))
            for result in shown.results
            if result["points"]
        ]
        if shown
        else []
    )
    context = {
        "campaign": campaign,
        "rankings": found,
        "shown": shown,
        "plots": plots,
        "details": ranking_details(request, shown) if shown else None,
        "released": rankings.is_released(campaign),
        "no_release": guards.refusal(rankings.check_release, user, campaign),
        "has_models": visible.own_models(user).filter(campaign=campaign).exists(),
        "is_proponent": access.role_in(user, campaign) == Role.PROPONENT,
        "may_withdraw": access.is_ilg(user, campaign) and campaign.phase != Phase.CLOSED,
        "may_send": not guards.refusal(outputs.check_sender, user, campaign),
        "files": rankings.files_for(user, campaign),
        "working": bool(rankings.evaluation_jobs(user, campaign, *UNFINISHED)),
        "failed": rankings.evaluation_jobs(user, campaign, JobStatus.FAILED),
    }
    return render(request, "comparison/rankings.html", context)


@login_required
@require_safe
def evaluation(request: UserRequest, pk: int) -> HttpResponse:
    """Show one model's result on one dataset, clip by clip."""
    found = get_object_or_404(visible.evaluations(request.user), pk=pk)
    ranking = rankings.ranking_with(request.user, found, asked_mapping(request))
    result = ranking.result_of(found)
    points = result["points"]
    rows = [
        {"clip": clip, "output": x, "score": y, "predicted": fitted, "error": y - fitted}
        for clip, x, y, fitted in points
    ]
    context = {
        "campaign": found.dataset.campaign,
        "current_tab": "rankings",
        "ranking": ranking,
        "result": result,
        "model": found.model,
        "details": ranking_details(request, ranking, found),
        "plot": model_fit(points, result["fit"], found.score) if points else None,
        "clips": Table(request, "clips", "Every clip", _POINT_COLUMNS, rows),
    }
    return render(request, "comparison/evaluation.html", context)


@login_required
def release(request: UserRequest, slug: str) -> HttpResponse:
    """Ask the ILG to confirm, and release the models' results to the campaign."""
    campaign = campaign_of(request, slug)
    rankings.check_release(request.user, campaign)
    return form_page(
        request,
        Form(**bound(request)),
        partial(rankings.release, actor=request.user, campaign=campaign),
        about=campaign,
        title="Release the models' results",
        lead="Everybody in the campaign will see every model's results, later ones too. "
        "This cannot be undone.",
        button="Release the results",
        done="The results are released.",
        back=reverse("rankings", args=[slug]),
    )


@login_required
@require_POST
def retry(request: UserRequest, slug: str) -> HttpResponse:
    """Queue the failed evaluations of the user's models again."""
    rankings.retry_failed(actor=request.user, campaign=campaign_of(request, slug))
    return redirect("rankings", slug)


urlpatterns = [
    path("campaigns/<slug:slug>/rankings/", overview, name="rankings"),
    path("campaigns/<slug:slug>/rankings/release/", release, name="rankings-release"),
    path("campaigns/<slug:slug>/rankings/retry/", retry, name="rankings-retry"),
    path("evaluations/<int:pk>/", evaluation, name="evaluation"),
]
