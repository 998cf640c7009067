"""All the evidence on one page, with the reviewer's decision."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from accounts.guards import UserRequest
from experiments import charts
from experiments.common import access, guards
from experiments.common.lookups import workspace
from experiments.common.views.forms import bound, carried_out, told
from experiments.comparison.views.agreement import against_other_labs
from experiments.models import Upload, Verdict
from experiments.results.services import subjects
from experiments.results.views.listings import score_table, subject_table
from experiments.results.views.second_opinion import scramble_context
from experiments.results.views.subjects import subject_votes_context
from experiments.uploads.access import visible_uploads
from experiments.workflow.services import reviews
from experiments.workflow.views import checklist
from experiments.workflow.views.history import history_table
from experiments.workflow.views.states import state_context

SUBJECTS_OFFERED = 200


class ReviewForm(forms.Form):
    """The reviewer's decision and comment, with the digest of the analysis that they saw."""

    comment = forms.CharField(
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Needed to accept deviations, ask for changes or reject. An approval's comment "
        "is published with the release.",
    )
    decision = forms.ChoiceField(choices=Verdict.choices)
    digest = forms.CharField()


@login_required
def review(request: UserRequest, pk: int) -> HttpResponse:
    """Show the review page, and on a POST record the decision."""
    user, experiment = request.user, workspace(request, pk)
    form = ReviewForm(**bound(request))
    if new_review := carried_out(form, partial(reviews.review, actor=user, experiment=experiment)):
        messages.success(request, f"{new_review.get_decision_display()}. {told('the lab')}")
        return redirect("review", pk)
    analysis = experiment.analysis
    screening = subjects.screening_for(user, analysis)
    correlated = [row for row in screening["subjects"] if row["r1"] is not None]
    weakest_first = sorted(correlated, key=lambda row: row["r1"])[:SUBJECTS_OFFERED]
    offered = {row["number"]: row["name"] for row in weakest_first}
    requested = [number for number in offered if str(number) == request.GET.get("subject")]
    shown_number = next(iter(requested or offered), None)
    decided = {
        row["number"]: row
        for row in screening["subjects"]
        if row["kept"] or row["status"] == "discarded"
    }
    uploads = visible_uploads(user).filter(experiment=experiment).exclude(position=None)
    events = access.audit_events(user).filter(experiment=experiment)
    findings = screening["findings"] + _warnings_on_files(uploads)
    other_rules = checklist.on_other_rules(user, experiment)
    context = state_context(request, experiment) | against_other_labs(request, experiment)
    context |= {
        "checks": [
            checklist.on_subjects(screening["subjects"], experiment.analysis.settings.slots),
            *checklist.on_changes(experiment),
            *checklist.on_findings(findings),
            checklist.on_plan(experiment),
            *checklist.on_factors(experiment),
            *filter(None, [checklist.on_revision(experiment), other_rules]),
            *checklist.on_labs(context["agreement"]),
        ],
        "other_rules": other_rules,
        "form": form,
        "screening": screening,
        "review_blocker": guards.refusal(reviews.check_reviewer, user, experiment),
        "decided": decided.values(),
        "findings": findings,
        "correlations": charts.subject_correlations(screening),
        "subjects": subject_table(request, screening, experiment),
        "offered": offered,
        "shown": shown_number,
        "scores_chart": charts.scores_with_intervals(screening),
        "scores": score_table(request, screening, per_page=15),
        "history": history_table(request, events, per_page=10),
    }
    if other_rules:
        context |= scramble_context(user, experiment)
    if shown_number:
        context |= subject_votes_context(request, analysis, shown_number)
    return render(request, "workflow/review.html", context)


def _warnings_on_files(uploads: Iterable[Upload]) -> list[dict[str, Any]]:
    """The uploads' warnings about their files, each only once.

    A top-up or a correction repeats the first file's warnings.
    """
    found = (finding for upload in uploads for finding in upload.findings)
    warnings = (one for one in found if one["file"] and one["severity"] == "warning")
    return list({(one["message"], one["row"], one["column"]): one for one in warnings}.values())


urlpatterns = [path("experiments/<int:pk>/review/", review, name="review")]
