"""The history. Call `record` inside the transaction that makes the change."""

import logging

from accounts.models import Organisation, User
from experiments.models import AuditEvent, Campaign, Experiment

logger = logging.getLogger(__name__)


def record(
    actor: User | None,
    about: Experiment | Campaign,
    action: str,
    summary: str,
    *,
    reason: str = "",
    private_to: Organisation | None = None,
) -> None:
    """Add an entry to the history, and log it.

    Args:
        actor: Who acted, or None for the portal itself.
        about: The experiment or campaign in whose history the entry goes.
        action: A stable code of the form noun-participle, such as "upload-accepted".
        summary: The words that follow the actor's name, such as "submitted it for review".
        reason: Why, in the actor's own words.
        private_to: If given, only this organisation and the ILG see the entry.
    """
    experiment = about if isinstance(about, Experiment) else None
    AuditEvent.objects.create(
        campaign_id=experiment.campaign_id if experiment else about.pk,
        experiment=experiment,
        actor=actor,
        action=action,
        summary=summary,
        reason=reason,
        private_to=private_to,
    )
    who = actor.username if actor else "the portal"
    logger.info("%s: %s %s by %s", action, about._meta.model_name, about.pk, who)
