"""Correcting a published experiment, and putting it back as it was if that comes to nothing."""

from django.apps import apps
from django.core import serializers
from django.db.models import Model

from accounts.models import User
from experiments.common import guards
from experiments.common.errors import Conflict, require_text
from experiments.models import Blob, Experiment, ExperimentData, State, UploadStatus
from experiments.planning.services import related_experiments
from experiments.workflow.services import states

_UPLOAD_STATE = ("outcome", "position", "withdrawn_reason")


def check_open(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the owner or the ILG, and the experiment is published."""
    guards.require_owner_or_ilg(actor, experiment)
    guards.require_state(experiment, State.PUBLISHED)


def open_correction(*, actor: User, experiment: Experiment, reason: str) -> Experiment:
    """Return a published experiment to collecting, and save what `restore` needs to undo that.

    For its owner or the ILG. The published version stays available, and the next one states the
    `reason`. Returns the experiment.
    """
    with guards.locked(experiment):
        check_open(actor, experiment)
        require_text(reason=reason)
        checkpoint = {
            "rows": serializers.serialize("json", [experiment, *_rows_of(experiment)]),
            "uploads": list(experiment.uploads.values("pk", *_UPLOAD_STATE)),
        }
        experiment.before_correction_id = Blob.store_json(checkpoint)
        experiment.correction_reason = reason
        states.move(
            actor, experiment, State.COLLECTING, "correction-opened", "opened a correction", reason
        )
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
    assert experiment.before_correction_id is not None
    checkpoint = Blob.load_json(experiment.before_correction_id)
    saved = list(serializers.deserialize("json", checkpoint["rows"], ignorenonexistent=True))
    kept = {row.object for row in saved}
    for added in reversed(_rows_of(experiment)):
        if added not in kept:
            added.delete()
    for row in saved:
        row.save()
    experiment.refresh_from_db()
    earlier = {state.pop("pk"): state for state in checkpoint["uploads"]}
    experiment.uploads.exclude(pk__in=earlier).update(
        outcome=UploadStatus.WITHDRAWN, position=None, withdrawn_reason=why
    )
    for pk, state in earlier.items():
        # One that had failed then may have been retried since, and must not count now.
        outcome = state["outcome"] or UploadStatus.FAILED
        experiment.uploads.filter(pk=pk).update(**state | {"outcome": outcome})


def _rows_of(experiment: Experiment) -> list[Model]:
    """The experiment's rows in every model that derives from `ExperimentData`."""
    kinds = [model for model in apps.get_models() if issubclass(model, ExperimentData)]
    return [row for kind in kinds for row in kind._default_manager.filter(experiment=experiment)]
