"""Who did what, and the analyses that an experiment has had."""

from django.contrib.auth.decorators import login_required
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse

from accounts.guards import UserRequest
from experiments.common import access
from experiments.common.lookups import campaign_of, workspace
from experiments.common.views.tables import Column, Row, Table
from experiments.models import Analysis, AuditEvent
from experiments.results.services import subjects
from experiments.results.views.listings import (
    score_table,
    subject_table,
)

_ANALYSIS_COLUMNS = [
    Column("at", "When (UTC)", "date", link="url", field="created_at"),
    Column("quota", "Result"),
    Column("votes", "Votes", "number", field="vote_count"),
    Column("digest", "Digest", field="digest"),
]


@login_required
def of_experiment(request: UserRequest, pk: int) -> HttpResponse:
    """Show an experiment's history and list its analyses."""
    experiment = workspace(request, pk)
    events = access.audit_events(request.user).filter(experiment=experiment)
    analyses = experiment.analyses.all()
    context = {
        "experiment": experiment,
        "history": history_table(request, events),
        "analyses": Table(
            request, "analyses", "Analyses", _ANALYSIS_COLUMNS, analyses, _analysis_row
        ),
    }
    return render(request, "workflow/history.html", context)


@login_required
def earlier_analysis(request: UserRequest, pk: int, analysis_id: int) -> HttpResponse:
    """Show the subjects and scores of one of an experiment's analyses."""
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
    return render(request, "results/analysis.html", context)


@login_required
def of_campaign(request: UserRequest, slug: str) -> HttpResponse:
    """Show what was done to the campaign itself."""
    campaign = campaign_of(request, slug)
    events = access.audit_events(request.user).filter(campaign=campaign, experiment=None)
    context = {"campaign": campaign, "history": history_table(request, events)}
    return render(request, "campaigns/history.html", context)


def _analysis_row(analysis: Analysis) -> Row:
    return {
        "at": analysis.created_at,
        "url": reverse("analysis", args=[analysis.experiment_id, analysis.pk]),
        "quota": analysis.quota_sentence,
        "votes": analysis.vote_count,
        "digest": analysis.digest[:12],
    }


def history_table(request: HttpRequest, events: QuerySet[AuditEvent], per_page: int = 30) -> Table:
    """A table of history entries: when, who, what and why."""
    columns = [
        Column("at", "When (UTC)", "date", field="at"),
        Column("actor", "Who", field="actor__username"),
        Column("summary", "What", field="summary"),
        Column("reason", "Why", field="reason"),
    ]

    def row(event: AuditEvent) -> Row:
        return {**vars(event), "actor": str(event.actor or "The portal")}

    return Table(request, "history", "History", columns, events, row, per_page=per_page)


urlpatterns = [
    path("experiments/<int:pk>/history/", of_experiment, name="history"),
    path("experiments/<int:pk>/analyses/<int:analysis_id>/", earlier_analysis, name="analysis"),
    path("campaigns/<slug:slug>/history/", of_campaign, name="campaign-history"),
]
