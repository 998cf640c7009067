"""Taking in a model's outputs, and noting what their sender could know."""

from collections.abc import Sequence

from django.core.files import File

from accounts.models import User
from experiments.common import access, audit, guards, jobs
from experiments.common.errors import Conflict, Invalid, NotAllowed, require_text
from experiments.common.sent_files import name_of
from experiments.comparison import access as visible
from experiments.models import Blob, Campaign, Phase, Role
from experiments.models.comparison import ModelOutputs, OutputsStatus
from experiments.models.planning import HandedInModel
from experiments.results.services import involvements
from screening.formats import limits
from screening.remarks import listing


def check_sender(actor: User, campaign: Campaign) -> None:
    """Refuse unless the actor is a proponent or the ILG, in an open campaign past its planning."""
    if access.role_in(actor, campaign) not in (Role.ILG, Role.PROPONENT):
        raise NotAllowed("Only a model's proponent and the ILG can send its outputs.")
    guards.require_open(campaign)
    if campaign.phase == Phase.PLANNING:
        raise Conflict("wrong-phase", "Outputs are taken once the models are frozen, in testing.")


def send(
    *,
    actor: User,
    model: HandedInModel,
    file: "File[bytes]",
    experiment: str = "",
    column: str = "",
    sheet: str = "",
) -> ModelOutputs:
    """Store a file of one model's outputs, and queue the job that reads and evaluates it.

    It also notes whose scores the sender could see by now, which decides whether a result is blind.

    Args:
        actor: The model's proponent or the ILG, in an open campaign past its planning.
        model: The model that gave the outputs.
        file: A text table or workbook, with a row per PVS.
        experiment: The code of the experiment that the rows belong to, where the file does not say.
        column: The heading of the outputs. If empty: the only column, or the model's name.
        sheet: The workbook's sheet, if it is not the first.

    Returns:
        The file's record, not yet read.
    """
    if file.size > limits.FILE_BYTES:
        raise Invalid(file=f"A file may have {limits.FILE_BYTES // limits.MEGABYTE} MB. Split it.")
    options = {"experiment": experiment, "column": column, "sheet": sheet}
    with guards.locked_campaign(model.campaign):
        check_sender(actor, model.campaign)
        if not visible.own_models(actor).filter(pk=model.pk).exists():
            raise NotAllowed(f"{model} is another proponent's model.")
        job = jobs.enqueue("evaluate", model_id=model.pk)
        for_own_model = actor.organisation == model.organisation
        outputs = ModelOutputs.objects.create(
            model=model,
            name=name_of(file),
            blob_id=Blob.store(b"".join(file.chunks())),
            options={name: value.strip() for name, value in options.items() if value.strip()},
            sent_by=actor,
            by_ilg=access.is_ilg(actor, model.campaign) and not for_own_model,
            job=job,
        )
        outputs.seen.set(involvements.scores_seen(actor, model.campaign))
        _record(actor, outputs, "outputs-sent", "sent")
    return outputs


def read_as_missing(*, actor: User, outputs: ModelOutputs, missing: Sequence[str]) -> None:
    """Accept a warning's offer to read values as no output, and queue the model's evaluation.

    The file is the same, so its results stay as blind as they were. Only the values on offer are
    taken, or a proponent could drop the clips that it did badly on.

    Args:
        actor: The model's proponent or the ILG, in an open campaign.
        outputs: An accepted file that the actor may see.
        missing: Some of the values in the `choices` of its findings.
    """
    with guards.locked_campaign(outputs.model.campaign) as campaign:
        check_sender(actor, campaign)
        _require_accepted(outputs)
        earlier = outputs.options.get("missing", [])
        offered = {*earlier, *outputs.values_on_offer}
        if not missing or not offered.issuperset(missing):
            raise Invalid(missing="Give values that a warning on this file offers to leave out.")
        if new := [value for value in dict.fromkeys(missing) if value not in earlier]:
            outputs.options["missing"] = [*earlier, *new]
            outputs.save(update_fields=["options"])
            jobs.enqueue("evaluate", model_id=outputs.model_id)
            _record(actor, outputs, "outputs-reread", f"read {listing(new)} as no output in")


def withdraw(*, actor: User, outputs: ModelOutputs, reason: str) -> None:
    """Withdraw an accepted file for a `reason`, and queue the model's evaluation without it.

    For the ILG alone, in an open campaign: a proponent could send several files and keep the one
    that did best.
    """
    with guards.locked_campaign(outputs.model.campaign) as campaign:
        guards.require_ilg(actor, campaign)
        guards.require_open(campaign)
        require_text(reason=reason)
        _require_accepted(outputs)
        outputs.outcome, outputs.withdrawn_reason = OutputsStatus.WITHDRAWN, reason.strip()
        outputs.save()
        jobs.enqueue("evaluate", model_id=outputs.model_id)
        _record(actor, outputs, "outputs-withdrawn", "withdrew", reason)


def _require_accepted(outputs: ModelOutputs) -> None:
    outputs.refresh_from_db()
    if outputs.status != OutputsStatus.ACCEPTED:
        raise Conflict("wrong-state", f"{outputs} is {outputs.status}, so it does not count.")


def _record(actor: User, outputs: ModelOutputs, action: str, verb: str, reason: str = "") -> None:
    model = outputs.model
    summary = f"{verb} {outputs}, the outputs of {model}"
    audit.record(
        actor, model.campaign, action, summary, reason=reason, private_to=model.organisation
    )
