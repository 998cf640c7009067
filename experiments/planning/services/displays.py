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
from experiments.planning.services.roles import acting, lab_for, require_role
from experiments.planning.services.setups import setup_of
from experiments.results.services import analyses
from screening.planning.fields import described_values


def require_announceable(setup: LabSetup) -> None:
    if setup.experiment.campaign.plan.requirements.objection_days is None:
        raise Conflict("no-announcements", "This campaign's plan asks for no announcement.")
    if not setup.record.model:
        raise Conflict("no-display", "State the display's model first.")
    if setup.announcement():
        raise Conflict("already-announced", "This display has been announced.")


def announce(*, actor: User, experiment: Experiment, lab: str | None = None) -> DisplayAnnouncement:
    """Announces the display of the lab's set-up. The experiment is not named."""
    campaign = experiment.campaign
    with acting(actor, campaign, *WORKING):
        guards.require_insider(actor, experiment)
        guards.require_state(experiment, State.COLLECTING)
        setup = setup_of(experiment, lab_for(actor, experiment, lab))
        require_announceable(setup)
        now, days = timezone.now(), campaign.plan.requirements.objection_days or 0
        made = campaign.displays.create(
            organisation=setup.organisation,
            values=setup.display_values,
            announced_at=now,
            open_until=now + timedelta(days=days),
        )
        facts = "\n".join(f"{name}: {value}" for name, value in described_values(made.record))
        text = f"{facts}\n\nYou can object until {made.open_until:%d %B %Y, %H:%M} UTC."
        _changed(
            actor, made, "display-announced", "announced", people.members(campaign, *WORKING), text
        )
    return made


def check_object(actor: User, announcement: DisplayAnnouncement) -> None:
    require_role(actor, announcement.campaign, *WORKING)
    if actor.organisation == announcement.organisation:
        raise NotAllowed("A lab cannot object to its own display.")
    if not announcement.is_open:
        raise Conflict("objections-closed", "The time for objections is over.")


def object_to(*, actor: User, announcement: DisplayAnnouncement, reason: str) -> Objection:
    campaign = announcement.campaign
    with acting(actor, campaign, *WORKING) as organisation:
        check_object(actor, announcement)
        require_text(reason=reason)
        objection = announcement.objections.create(organisation=organisation, reason=reason.strip())
        told = {announcement.organisation, *people.members(campaign, Role.ILG)}
        _changed(actor, announcement, "objection-raised", "objected to", told, reason, reason)
    return objection


def may_resolve(actor: User, objection: Objection) -> bool:
    """Its author may, and the ILG, but for an objection to the ILG's own display."""
    display = objection.announcement
    referee = access.is_ilg(actor, display.campaign) and actor.organisation != display.organisation
    return referee or actor.organisation == objection.organisation


def check_resolve(actor: User, objection: Objection) -> None:
    require_role(actor, objection.campaign, *WORKING)
    if not may_resolve(actor, objection):
        raise NotAllowed("Its author withdraws an objection, or an uninvolved ILG overrules it.")


def resolve(*, actor: User, objection: Objection, reason: str) -> None:
    display = objection.announcement
    with acting(actor, display.campaign, *WORKING) as organisation:
        check_resolve(actor, objection)
        require_text(reason=reason)
        verb = "withdrew" if organisation == objection.organisation else "overruled"
        resolution = f"{organisation} {verb} it: {reason.strip()}"
        if not Objection.objects.filter(pk=objection.pk, resolution="").update(
            resolution=resolution
        ):
            raise Conflict("already-resolved", "This objection no longer stands.")
        objection.resolution = resolution
        told = [display.organisation, objection.organisation]
        _changed(
            actor, display, "objection-resolved", f"{verb} an objection to", told, reason, reason
        )


def _changed(
    actor: User,
    display: DisplayAnnouncement,
    action: str,
    verb: str,
    told: Iterable[Organisation],
    text: str,
    reason: str = "",
) -> None:
    campaign, summary = display.campaign, f"{verb} the display {display} of {display.organisation}"
    audit.record(actor, campaign, action, summary, reason=reason)
    analyses.refresh_all(campaign.experiments.filter(labsetups__organisation=display.organisation))
    mail.notify(
        told,
        subject=f"{campaign}: {actor.organisation} {verb} the display {display}",
        text=f"{actor.organisation} {summary}.\n\n{text}",
        path=reverse("campaign-planning", args=[campaign.slug]),
        but=actor,
    )
