"""The day by which an experiment should be published."""

from datetime import date

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.dateformat import format as format_date

from accounts.models import User
from experiments.common import audit, guards
from experiments.common.errors import Invalid
from experiments.models import Experiment
from experiments.models.experiments import UNDER_WAY
from experiments.workflow.services.turn_steps import under_way

# Further from today than this, the year is a slip of the keyboard.
_MOST_YEARS = 10


def check_move(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the owner or the ILG, and the experiment is under way."""
    guards.require_owner_or_ilg(actor, experiment)
    guards.require_state(experiment, *UNDER_WAY)


def move(
    *, actor: User, experiment: Experiment, due_on: date | None, reason: str = ""
) -> Experiment:
    """Set, move or remove an experiment's due date, and return the experiment.

    `check_move` says who may, and when. No analysis changes, so a review under way stays good.

    Args:
        actor: Of the owner or the ILG.
        experiment: It must be collecting, submitted or approved.
        due_on: The new date, which may have passed. None removes it.
        reason: Optional words for the history.
    """
    with guards.locked(experiment):
        check_move(actor, experiment)
        change(actor, experiment, due_on, reason)
    return experiment


def change(actor: User, experiment: Experiment, due_on: date | None, reason: str = "") -> None:
    """Store another due date for a locked experiment, so that both reminders go out afresh.

    The actor is not checked. Nothing happens if the date is the same.
    """
    before = experiment.due_on
    if due_on == before:
        return
    if due_on and abs(due_on.year - timezone.localdate().year) > _MOST_YEARS:
        raise Invalid(due_on=f"Check the year: {due_on.year} is over {_MOST_YEARS} years away.")
    experiment.due_on, experiment.reminded = due_on, ""
    experiment.save(update_fields=["due_on", "reminded"])
    if before and due_on:
        summary = f"moved the due date from {in_words(before)} to {in_words(due_on)}"
    elif due_on:
        summary = f"set the due date to {in_words(due_on)}"
    else:
        summary = f"removed the due date, {in_words(before)}"
    audit.record(actor, experiment, "due-date-changed", summary, reason=reason)


def late(experiments: QuerySet[Experiment]) -> QuerySet[Experiment]:
    """Those of the `experiments` that are still under way after their due date."""
    return under_way(experiments).filter(due_on__lt=timezone.localdate())


def in_words(day: date | None) -> str:
    """A day as "3 January 2027"."""
    return format_date(day, "j F Y") if day else ""
