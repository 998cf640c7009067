"""The buttons that move an experiment between its states."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from accounts.models import User
from experiments.common import access, guards
from experiments.common.lookups import workspace
from experiments.common.views.forms import ReasonForm, bound, form_page, told
from experiments.datasets.views.datasets import publication_of
from experiments.models import Campaign, Experiment
from experiments.planning.services import conformance
from experiments.workflow.services import (
    corrections,
    due_dates,
    experiments,
    giving_up,
    reviews,
    rule_requests,
    states,
    turns,
)

_CHECKS: dict[str, Callable[[User, Experiment], object]] = {
    "edit": experiments.check_edit,
    "move_due_date": due_dates.check_move,
    "override": experiments.check_override,
    "ask_for_rule": rule_requests.check_ask,
    "answer_request": rule_requests.check_answer,
    "recall": states.check_recall,
    "reopen": states.check_reopen,
    "correct": corrections.check_open,
    "cancel_correction": corrections.check_cancel,
    "delete": giving_up.check_delete,
    "abandon": giving_up.check_abandon,
}


def state_context(request: UserRequest, experiment: Experiment) -> dict[str, Any]:
    """The template variables for where the experiment stands and what this viewer can do."""
    user = request.user
    return {
        "experiment": experiment,
        "analysis": experiment.analysis,
        "is_ilg": access.is_ilg(user, experiment.campaign),
        "last_review": experiment.reviews.select_related("organisation").first(),
        "conformance": conformance.current_list(experiment),
        "publication": publication_of(user, experiment),
        "submit_blocker": guards.refusal(states.check_submit, user, experiment),
        "reviewers": reviews.outlook(user, experiment),
        "abandonment": experiment.events.filter(action="experiment-abandoned").first(),
        "turns": turns.turns_of([experiment], user)[experiment.pk],
        "unanswered": turns.note_on_unanswered(experiment),
        "can": open_actions(user, experiment),
    }


def open_actions(user: User, experiment: Experiment) -> dict[str, bool]:
    """Whether the user can take each of the actions that a page offers only when it is open."""
    return {name: not guards.refusal(check, user, experiment) for name, check in _CHECKS.items()}


@login_required
@require_POST
def submit(request: UserRequest, pk: int) -> HttpResponse:
    """Submit the experiment for review."""
    experiment = states.submit(actor=request.user, experiment=workspace(request, pk))
    messages.success(request, f"{experiment.code} is submitted. {told('the ILG')}")
    return redirect(experiment)


@login_required
@require_POST
def recall(request: UserRequest, pk: int) -> HttpResponse:
    """Recall the experiment from review."""
    experiment = states.recall(actor=request.user, experiment=workspace(request, pk))
    messages.success(request, f"{experiment.code} is recalled, and takes changes again.")
    return redirect(experiment)


@login_required
def reopen(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for a reason, and revoke the approval, rejection or abandonment."""
    experiment = workspace(request, pk)
    states.check_reopen(request.user, experiment)
    return form_page(
        request,
        ReasonForm(**bound(request)),
        partial(states.reopen, actor=request.user, experiment=experiment),
        about=experiment,
        title=f"Reopen {experiment.code}",
        lead="Any review no longer stands. The lab can change its data and submit it.",
        button="Reopen",
        done="The experiment is open again.",
    )


@login_required
def open_correction(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for a reason, and open a correction of a published experiment."""
    experiment = workspace(request, pk)
    corrections.check_open(request.user, experiment)
    return form_page(
        request,
        ReasonForm(**bound(request)),
        partial(corrections.open_correction, actor=request.user, experiment=experiment),
        about=experiment,
        title=f"Correct {experiment.code}",
        lead="The published version stays available. The correction is reviewed again and "
        "becomes a new version, which states your reason.",
        button="Open a correction",
        done="The correction is open.",
    )


@login_required
def cancel_correction(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for confirmation, and drop the open correction."""
    experiment = workspace(request, pk)
    corrections.check_cancel(request.user, experiment)
    return form_page(
        request,
        forms.Form(**bound(request)),
        partial(corrections.cancel_correction, actor=request.user, experiment=experiment),
        about=experiment,
        title=f"Drop the correction of {experiment.code}?",
        lead="The experiment goes back to what was published. Files sent since then stay on "
        "record, as withdrawn.",
        button="Drop the correction",
        grave=True,
        done="The experiment is as it was published.",
    )


@login_required
def abandon(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for a reason, and give the experiment up."""
    experiment = workspace(request, pk)
    giving_up.check_abandon(request.user, experiment)
    return form_page(
        request,
        ReasonForm(**bound(request)),
        partial(giving_up.abandon, actor=request.user, experiment=experiment),
        about=experiment,
        title=f"Abandon {experiment.code}",
        lead="It will take no more votes, wait for nobody and enter no comparison. Its code, votes "
        "and history stay on record, and the ILG can reopen it.",
        button="Abandon it",
        grave=True,
        done="The experiment is abandoned.",
    )


@login_required
def delete(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for confirmation, and delete an experiment that never had votes."""
    experiment = workspace(request, pk)
    giving_up.check_delete(request.user, experiment)

    def action() -> Campaign:
        giving_up.delete(actor=request.user, experiment=experiment)
        return experiment.campaign

    return form_page(
        request,
        forms.Form(**bound(request)),
        action,
        about=experiment,
        title=f"Delete {experiment.code}?",
        lead="Its design, set-ups, subjects' details, files and history go with it, for good. "
        "Its code can be used again.",
        button="Delete it",
        grave=True,
        done=f"{experiment.code} is deleted.",
    )


urlpatterns = [
    path("experiments/<int:pk>/abandon/", abandon, name="abandon"),
    path("experiments/<int:pk>/delete/", delete, name="experiment-delete"),
    path("experiments/<int:pk>/submit/", submit, name="submit"),
    path("experiments/<int:pk>/recall/", recall, name="recall"),
    path("experiments/<int:pk>/reopen/", reopen, name="reopen"),
    path("experiments/<int:pk>/correction/", open_correction, name="correction"),
    path("experiments/<int:pk>/correction/cancel/", cancel_correction, name="correction-cancel"),
]
