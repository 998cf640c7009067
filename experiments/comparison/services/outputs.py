"""Taking in a model's outputs, and noting what their sender could know."""

from collections.abc import Sequence

from django.core.files import File

from accounts.models import User
from experiments.common import access, audit, guards, jobs
from experiments.common.errors import Conflict, Invalid, NotAllowed, require_text
from experiments.common.sent_files import name_of
from experiments.comparison import access as visible
from experiments.datasets.access import visible_datasets
from experiments.models import Blob, Campaign, Experiment, Phase, Role
from experiments.models.comparison import ModelOutputs, OutputsStatus
from experiments.models.planning import HandedInModel
from screening.formats import limits


def check_sender(actor: User, campaign: Campaign) -> None:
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
    """`experiment` is the code of the one that the rows belong to, where the file does not say."""
    if file.size > limits.FILE_BYTES:
        raise Invalid(file=f"A file may have {limits.FILE_BYTES // limits.MEGABYTE} MB. Split it.")
    options = {"experiment": experiment, "column": column, "sheet": sheet}
    with guards.locked_campaign(model.campaign):
        check_sender(actor, model.campaign)
        if not visible.own_models(actor).filter(pk=model.pk).exists():
            raise NotAllowed(f"{model} is another proponent's model.")
        job = jobs.enqueue("evaluate", model_id=model.pk)
        outputs = ModelOutputs.objects.create(
            model=model,
            name=name_of(file),
            blob_id=Blob.store(b"".join(file.chunks())),
            options={name: value.strip() for name, value in options.items() if value.strip()},
            sent_by=actor,
            by_ilg=access.is_ilg(actor, model.campaign)
            and actor.organisation != model.organisation,
            job=job,
        )
        outputs.seen.set(_scores_in_reach(actor, model))
        _record(actor, outputs, "outputs-sent", "sent")
    return outputs


def withdraw(*, actor: User, outputs: ModelOutputs, reason: str) -> None:
    """For the ILG alone: a proponent could send several files and keep the one that did best."""
    with guards.locked_campaign(outputs.model.campaign) as campaign:
        guards.require_ilg(actor, campaign)
        guards.require_open(campaign)
        require_text(reason=reason)
        outputs.refresh_from_db()
        if outputs.status != OutputsStatus.ACCEPTED:
            raise Conflict("wrong-state", f"{outputs} is {outputs.status}, so it does not count.")
        outputs.outcome, outputs.withdrawn_reason = OutputsStatus.WITHDRAWN, reason.strip()
        outputs.save()
        jobs.enqueue("evaluate", model_id=outputs.model_id)
        _record(actor, outputs, "outputs-withdrawn", "withdrew", reason)


def _scores_in_reach(actor: User, model: HandedInModel) -> Sequence[Experiment]:
    """A withdrawn release counts too: it may have been fetched before."""
    inside = access.workspaces(actor).filter(campaign=model.campaign)
    released = model.campaign.experiments.filter(datasets__in=visible_datasets(actor))
    return [*inside, *released]


def _record(actor: User, outputs: ModelOutputs, action: str, verb: str, reason: str = "") -> None:
    model = outputs.model
    summary = f"{verb} {outputs}, the outputs of {model}"
    audit.record(
        actor, model.campaign, action, summary, reason=reason, private_to=model.organisation
    )
