"""Correcting a published experiment, and putting it back as it was if that comes to nothing."""

from accounts.models import User
from experiments.common import guards
from experiments.common.errors import Conflict, require_text
from experiments.models import Experiment, State, UploadStatus
from experiments.models.checkpoints import Checkpoint, data_of
from experiments.planning.services import related_experiments
from experiments.workflow.services import due_dates, states


def check_open(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the owner or the ILG, and the experiment is published."""
    guards.require_owner_or_ilg(actor, experiment)
    guards.require_state(experiment, State.PUBLISHED)


def open_correction(*, actor: User, experiment: Experiment, reason: str) -> Experiment:
    """Return a published experiment to collecting, and save what `restore` needs to undo that.

    For its owner or the ILG. The published version stays available, and the next one states the
    `reason`. The due date was that version's, so it goes. Returns the experiment.
    """
    with guards.locked(experiment):
        check_open(actor, experiment)
        require_text(reason=reason)
        experiment.before_correction_id = Checkpoint.take(experiment)
        experiment.correction_reason = reason
        states.move(
            actor, experiment, State.COLLECTING, "correction-opened", "opened a correction", reason
        )
        due_dates.change(actor, experiment, None)
    return experiment


def check_cancel(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the owner or the ILG, and a correction is open.

    The experiment must be collecting or submitted.
    """
    guards.require_owner_or_ilg(actor, experiment)
    guards.require_state(experiment, State.COLLECTING, State.SUBMITTED)
    if not experiment.in_correction:
        raise Conflict("wrong-state", f"No correction of {experiment.code} is open.")


def cancel_correction(*, actor: User, experiment: Experiment) -> Experiment:
    """Drop an open correction, and return the experiment, published as it was.

    For its owner or the ILG, while it is collecting or submitted.
    """
    with related_experiments.locked(experiment):
        check_cancel(actor, experiment)
        restore(experiment, "The correction was cancelled.")
        summary = "cancelled the correction"
        states.move(actor, experiment, State.PUBLISHED, "correction-cancelled", summary)
    return experiment


def restore(experiment: Experiment, why: str) -> None:
    """Put an experiment, its data and its uploads back as they were before the correction.

    Args:
        experiment: It must be locked and in correction. The instance is reloaded.
        why: The reason stored on the uploads sent meanwhile, which are kept as withdrawn.
    """
    checkpoint = Checkpoint.of(experiment)
    kept = set(checkpoint.rows)
    for added in reversed(data_of(experiment)):
        if added not in kept:
            added.delete()
    for row in checkpoint.saved:
        row.save()
    experiment.refresh_from_db()
    earlier = {state.pop("pk"): state for state in checkpoint.uploads}
    experiment.uploads.exclude(pk__in=earlier).update(
        outcome=UploadStatus.WITHDRAWN, position=None, withdrawn_reason=why
    )
    for pk, state in earlier.items():
        # One that had failed then may have been retried since, and must not count now.
        outcome = state["outcome"] or UploadStatus.FAILED
        experiment.uploads.filter(pk=pk).update(**state | {"outcome": outcome})
