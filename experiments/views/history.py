"""Who did what, and the analyses that an experiment has had."""

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse

from experiments import access
from experiments.lookups import campaign_of, workspace
from experiments.models import Analysis
from experiments.services import subjects
from experiments.views.listings import history_table, score_table, subject_table
from experiments.views.tables import Column, Row, Table
from vqeg_portal.accounts.guards import UserRequest

_ANALYSIS_COLUMNS = [
    Column("at", "When (UTC)", "date", link="url", field="created_at"),
    Column("quota", "Result"),
    Column("votes", "Votes", "number", field="vote_count"),
    Column("digest", "Digest", field="digest"),
]


@login_required
def of_experiment(request: UserRequest, pk: int) -> HttpResponse:
    experiment = workspace(request, pk)
    events = access.audit_events(request.user).filter(experiment=experiment)
    analyses = experiment.analyses.all()
    context = {
        "experiment": experiment,
        "history": history_table(request, events),
        "analyses": Table(request, "analyses", "Analyses", _ANALYSIS_COLUMNS, analyses, _row),
    }
    return render(request, "experiments/history.html", context)


@login_required
def earlier_analysis(request: UserRequest, pk: int, analysis_id: int) -> HttpResponse:
    experiment = workspace(request, pk)
    analysis = get_object_or_404(experiment.analyses, pk=analysis_id)
    screening = subjects.screening_for(request.user, analysis)
    context = {
        "experiment": experiment,
        "current_tab": "history",
        "analysis": analysis,
        "screening": screening,
        "subjects": subject_table(request, screening, None),
        "scores": score_table(request, screening),
    }
    return render(request, "experiments/analysis.html", context)


@login_required
def of_campaign(request: UserRequest, slug: str) -> HttpResponse:
    campaign = campaign_of(request, slug)
    events = access.audit_events(request.user).filter(campaign=campaign, experiment=None)
    context = {"campaign": campaign, "history": history_table(request, events)}
    return render(request, "campaigns/history.html", context)


def _row(analysis: Analysis) -> Row:
    return {
        "at": analysis.created_at,
        "url": reverse("analysis", args=[analysis.experiment_id, analysis.pk]),
        "quota": analysis.quota_sentence,
        "votes": analysis.vote_count,
        "digest": analysis.digest[:12],
    }


urlpatterns = [
    path("experiments/<int:pk>/history/", of_experiment, name="history"),
    path("experiments/<int:pk>/analyses/<int:analysis_id>/", earlier_analysis, name="analysis"),
    path("campaigns/<slug:slug>/history/", of_campaign, name="campaign-history"),
]
