"""Handing in a model: a proponent commits to a file before it learns the ILG's material."""

import re

from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from experiments.common import audit, mail, people
from experiments.common.errors import Conflict, Invalid, NotAllowed, require_text
from experiments.models import Campaign, Phase, Role
from experiments.models.planning import HandedInModel
from experiments.planning.services.roles import changing_campaign

RULINGS = {
    "grant": "Grant an exception: it is ranked, marked as late and with your reason",
    "decline": "Decline: it is not ranked",
}


def hand_in(*, actor: User, campaign: Campaign, name: str, sha256: str) -> HandedInModel:
    """Commit a proponent to a model's file, by its hash.

    In `planning`, the same name again replaces the hash. After it, the models are frozen: a new one
    is late, and the ILG is asked for an exception.

    Args:
        actor: A user of a proponent.
        campaign: A campaign that is not closed.
        name: Up to 100 characters. Ignoring case, no other proponent's model may have it.
        sha256: The file's SHA-256, as 64 hexadecimal digits.

    Returns:
        The saved model.
    """
    name, sha256 = name.strip(), sha256.strip().lower()
    with changing_campaign(actor, campaign, Role.PROPONENT) as proponent:
        if not 0 < len(name) <= 100:
            raise Invalid(name="Give a name of at most 100 characters.")
        if not re.fullmatch(r"[0-9a-f]{64}", sha256):
            raise Invalid(sha256="A SHA-256 is 64 characters, each 0 to 9 or a to f.")
        late = campaign.phase != Phase.PLANNING
        model = campaign.handed_in_models.filter(name__iexact=name).first()
        if model and model.organisation != proponent:
            raise Invalid(name="Another proponent has a model of this name.")
        if model and late:
            raise _models_frozen()
        model = model or HandedInModel(campaign=campaign, organisation=proponent)
        model.name, model.sha256, model.late, model.exception = name, sha256, late, ""
        model.handed_in_at = timezone.now()
        model.save()
        summary = f"handed in the model {name}{' late' if late else ''}, with SHA-256 {sha256}"
        audit.record(actor, campaign, "model-handed-in", summary)
        if late:
            mail.notify(
                people.members(campaign, Role.ILG),
                subject=f"{campaign}: a late model needs an exception",
                text=f"{proponent} {summary}. It is ranked only if the ILG grants an exception.",
                path=reverse("campaign-planning", args=[campaign.slug]),
                but=actor,
            )
    return model


def withdraw(*, actor: User, model: HandedInModel) -> None:
    """Delete a handed-in model. Only its proponent may, and only in `planning`."""
    with changing_campaign(actor, model.campaign, Role.PROPONENT) as proponent:
        if model.organisation != proponent:
            raise NotAllowed("Only its proponent can withdraw a model.")
        if model.campaign.phase != Phase.PLANNING:
            raise _models_frozen()
        audit.record(actor, model.campaign, "model-withdrawn", f"withdrew the model {model}")
        model.delete()


def decide_exception(
    *, actor: User, model: HandedInModel, reason: str, ruling: str = "grant"
) -> HandedInModel:
    """Grant or decline the exception that a late model needs to be ranked.

    A declined exception can still be granted. A granted one stays, as rankings rest on it.

    Args:
        actor: A user of the ILG.
        model: A late model without an exception, in a campaign that is not closed.
        reason: Why. It is kept with the model.
        ruling: A key of `RULINGS`.

    Returns:
        `model`, brought up to date.
    """
    with changing_campaign(actor, model.campaign, Role.ILG):
        require_text(reason=reason)
        if ruling == "grant":
            change = {"exception": reason.strip(), "declined": ""}
            action, summary = "model-excepted", f"granted the late model {model} an exception"
        else:
            change = {"declined": reason.strip()}
            action, summary = "model-declined", f"declined an exception for the late model {model}"
        if not HandedInModel.objects.filter(pk=model.pk, late=True, exception="").update(**change):
            raise Conflict("not-late", f"{model} needs no exception.")
        audit.record(actor, model.campaign, action, summary, reason=reason)
        model.refresh_from_db()
    return model


def _models_frozen() -> Conflict:
    detail = "Models are frozen. A new version is a late model, under a name of its own."
    return Conflict("wrong-phase", detail)
