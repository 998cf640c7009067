"""Announcing a display to the campaign, and objecting to one."""

from collections.abc import Iterable
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from accounts.models import Organisation, User
from experiments.common import access, audit, guards, mail, people
from experiments.common.errors import Conflict, NotAllowed, require_text
from experiments.models import Experiment, Role, State
from experiments.models.campaigns import WORKING
from experiments.models.planning import DisplayAnnouncement, LabSetup, Objection
from experiments.planning.services.roles import changing_campaign, lab_for, require_role
from experiments.planning.services.setups import setup_of
from experiments.results.services import analyses
from screening.planning.fields import described_values


def require_announceable(setup: LabSetup) -> None:
    """Refuse unless the plan asks for announcements and the display is stated and unannounced."""
    if setup.experiment.campaign.plan.requirements.objection_days is None:
        raise Conflict("no-announcements", "This campaign's plan asks for no announcement.")
    if not setup.record.model:
        raise Conflict("no-display", "State the display's model first.")
    if setup.announcement():
        raise Conflict("already-announced", "This display has been announced.")


def announce(*, actor: User, experiment: Experiment, lab: str | None = None) -> DisplayAnnouncement:
    """Announce the display of a lab's set-up to the campaign, without naming the experiment.

    Args:
        actor: A user who works on the experiment.
        experiment: An experiment that is collecting.
        lab: The slug of the lab that the ILG acts for; None for the actor's own organisation.

    Returns:
        The announcement, open to objections for as many days as the plan says.
    """
    campaign = experiment.campaign
    with changing_campaign(actor, campaign, *WORKING):
        guards.require_insider(actor, experiment)
        guards.require_state(experiment, State.COLLECTING)
        setup = setup_of(experiment, lab_for(actor, experiment, lab))
        require_announceable(setup)
        now, days = timezone.now(), campaign.plan.requirements.objection_days or 0
        display = campaign.displays.create(
            organisation=setup.organisation,
            values=setup.display_values,
            announced_at=now,
            open_until=now + timedelta(days=days),
        )
        facts = "\n".join(f"{name}: {value}" for name, value in described_values(display.record))
        text = f"{facts}\n\nYou can object until {display.open_until:%d %B %Y, %H:%M} UTC."
        recipients = people.members(campaign, *WORKING)
        _record_and_notify(actor, display, "display-announced", "announced", recipients, text)
    return display


def check_object(actor: User, announcement: DisplayAnnouncement) -> None:
    """Refuse unless the actor may object to this display now.

    The ILG, proponents and labs may, to another's display, while the campaign is open and the time
    for objections runs.
    """
    require_role(actor, announcement.campaign, *WORKING)
    if actor.organisation == announcement.organisation:
        raise NotAllowed("A lab cannot object to its own display.")
    if not announcement.is_open:
        raise Conflict("objections-closed", "The time for objections is over.")


def object_to(*, actor: User, announcement: DisplayAnnouncement, reason: str) -> Objection:
    """Object to a display with a `reason`, and mail its lab and the ILG.

    `check_object` says who may, and when. Returns the new objection.
    """
    campaign = announcement.campaign
    with changing_campaign(actor, campaign, *WORKING) as organisation:
        check_object(actor, announcement)
        require_text(reason=reason)
        objection = announcement.objections.create(organisation=organisation, reason=reason.strip())
        recipients = {announcement.organisation, *people.members(campaign, Role.ILG)}
        _record_and_notify(
            actor,
            announcement,
            "objection-raised",
            "objected to",
            recipients,
            text=reason,
            reason=reason,
        )
    return objection


def may_resolve(actor: User, objection: Objection) -> bool:
    """Whether the actor is the objection's author, or an ILG whose display it is not."""
    display = objection.announcement
    uninvolved_ilg = (
        access.is_ilg(actor, display.campaign) and actor.organisation != display.organisation
    )
    return uninvolved_ilg or actor.organisation == objection.organisation


def check_resolve(actor: User, objection: Objection) -> None:
    """Refuse unless the campaign is open and the actor works in it and `may_resolve`."""
    require_role(actor, objection.campaign, *WORKING)
    if not may_resolve(actor, objection):
        raise NotAllowed("Its author withdraws an objection, or an uninvolved ILG overrules it.")


def resolve(*, actor: User, objection: Objection, reason: str) -> None:
    """End an objection with a `reason`: its author withdraws it, or the ILG overrules it.

    `check_resolve` says who may, and when. It is refused if the objection has ended already.
    """
    display = objection.announcement
    with changing_campaign(actor, display.campaign, *WORKING) as organisation:
        check_resolve(actor, objection)
        require_text(reason=reason)
        verb = "withdrew" if organisation == objection.organisation else "overruled"
        resolution = f"{organisation} {verb} it: {reason.strip()}"
        unresolved = Objection.objects.filter(pk=objection.pk, resolution="")
        if not unresolved.update(resolution=resolution):
            raise Conflict("already-resolved", "This objection no longer stands.")
        objection.resolution = resolution
        recipients = [display.organisation, objection.organisation]
        _record_and_notify(
            actor,
            display,
            "objection-resolved",
            f"{verb} an objection to",
            recipients,
            text=reason,
            reason=reason,
        )


def _record_and_notify(
    actor: User,
    display: DisplayAnnouncement,
    action: str,
    verb: str,
    recipients: Iterable[Organisation],
    text: str,
    reason: str = "",
) -> None:
    """Record what was done, analyse the lab's experiments again, and mail `text`."""
    campaign = display.campaign
    summary = f"{verb} the display {display} of {display.organisation}"
    audit.record(actor, campaign, action, summary, reason=reason)
    analyses.refresh_all(campaign.experiments.filter(labsetups__organisation=display.organisation))
    mail.notify(
        recipients,
        subject=f"{campaign}: {actor.organisation} {verb} the display {display}",
        text=f"{actor.organisation} {summary}.\n\n{text}",
        path=reverse("campaign-planning", args=[campaign.slug]),
        but=actor,
    )
