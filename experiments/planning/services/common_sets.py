"""A format group's common set: proposed in secret, discussed in testing, then settled."""

from collections.abc import Sequence

from django.urls import reverse
from django.utils import timezone

from accounts.models import User
from experiments.common import audit, guards, mail, people
from experiments.common.errors import Conflict, Invalid, require_text
from experiments.models import Campaign, Phase, Role, Upload
from experiments.models.campaigns import WORKING
from experiments.models.planning import CommonSet
from experiments.planning.services.conformance import clips_json
from experiments.planning.services.input_errors import refusing_bad_input
from experiments.planning.services.roles import changing_campaign
from experiments.results.services import analyses
from screening.formats.containers.files import InputFile
from screening.planning import designs
from screening.planning.checks import Item, conformance
from screening.planning.facts import Facts, Group
from screening.votes import Stimulus


def require_group(campaign: Campaign, name: str) -> None:
    """Refuse a `name` that is not a format group of the campaign's plan."""
    groups = campaign.plan.requirements.format_groups or ()
    if name not in groups:
        known = f"The plan's are {', '.join(groups)}." if groups else "The plan has none."
        raise Invalid(format_group=f"There is no format group {name}. {known}")


def require_rate(frame_rate: float | None) -> None:
    """Refuse a frame rate outside 1 to 1,000 fps. None, for not stated, passes."""
    if frame_rate is not None and not 1 <= frame_rate <= 1000:
        raise Invalid(frame_rate="A frame rate lies between 1 and 1,000.")


def read_clips(file: InputFile) -> tuple[Stimulus, ...]:
    """Read a common set's clips from a sheet shaped like a design, or raise Invalid."""
    with refusing_bad_input():
        return designs.read_design(file, "common").clips


def propose(
    *,
    actor: User,
    campaign: Campaign,
    format_group: str,
    clips: Sequence[Stimulus],
    frame_rate: float | None = None,
) -> CommonSet:
    """Propose a format group's common set. Only the ILG may, and not once it is settled.

    A further proposal replaces the earlier one, and keeps its comments.

    Args:
        actor: A user of the ILG.
        campaign: A campaign that is not closed.
        format_group: One of the plan's format groups.
        clips: At least one PVS, each with a name, an SRC and an HRC.
        frame_rate: The group's display frame rate in fps, or None if it is not stated.

    Returns:
        The saved proposal.
    """
    with changing_campaign(actor, campaign, Role.ILG) as ilg:
        require_group(campaign, format_group)
        require_rate(frame_rate)
        with refusing_bad_input("clips"):
            clips = designs.checked(clips)
        if not clips:
            raise Invalid(clips="A common set needs at least one clip.")
        common_set, _ = campaign.common_sets.get_or_create(format_group=format_group)
        if common_set.settled_at:
            raise Conflict("common-set-settled", f"The {common_set} is settled. Reopen it first.")
        common_set.clips, common_set.frame_rate = clips_json(clips), frame_rate
        common_set.save()
        summary = f"proposed {len(clips)} clips as the {common_set}"
        private_to = ilg if campaign.phase == Phase.PLANNING else None
        audit.record(actor, campaign, "common-set-proposed", summary, private_to=private_to)
    return common_set


def settle(*, actor: User, common_set: CommonSet) -> None:
    """Settle a proposal, so that its group takes votes. Only the ILG may, in `testing`."""
    with changing_campaign(actor, common_set.campaign, Role.ILG):
        if common_set.campaign.phase == Phase.PLANNING:
            detail = "Open testing first: the proponents have not seen the proposal yet."
            raise Conflict("wrong-phase", detail)
        unsettled = CommonSet.objects.filter(pk=common_set.pk, settled_at=None)
        if not unsettled.update(settled_at=timezone.now()):
            raise Conflict("common-set-settled", f"The {common_set} is settled already.")
        _record_and_notify(
            actor, common_set, "settled", "Each experiment of the group must contain it."
        )


def reopen(*, actor: User, common_set: CommonSet, reason: str) -> None:
    """Turn a settled common set into a proposal again, giving a `reason`.

    Only the ILG may, while the campaign is open and no experiment of the group has votes.
    """
    with changing_campaign(actor, common_set.campaign, Role.ILG):
        require_text(reason=reason)
        guards.hold_experiments(common_set.campaign)
        _require_no_votes(common_set)
        settled = CommonSet.objects.filter(pk=common_set.pk).exclude(settled_at=None)
        if not settled.update(settled_at=None):
            raise Conflict("common-set-open", f"The {common_set} is not settled.")
        _record_and_notify(actor, common_set, "reopened", "The group's viewers must wait.", reason)


def shape_verdict(common_set: CommonSet) -> Item | None:
    """The plan's verdict on the set's number of SRCs and HRCs; None if the plan asks nothing."""
    plan = common_set.campaign.plan
    group = Group(common_set.format_group, None, common_set.stimuli)
    items = conformance(plan, Facts(plan.settings(), group=group))
    return next((item for item in items if item.code == "common-set-shape"), None)


def _require_no_votes(common_set: CommonSet) -> None:
    uploads = Upload.objects.filter(
        experiment__campaign=common_set.campaign,
        experiment__designs__format_group=common_set.format_group,
    )
    if uploads.exclude(position=None).exists():
        raise Conflict("has-votes", f"Viewers have rated the {common_set}, so it is fixed.")


def _record_and_notify(
    actor: User, common_set: CommonSet, verb: str, consequence: str, reason: str = ""
) -> None:
    """Record a settling or reopening, analyse the group again, and mail the campaign."""
    campaign = common_set.campaign
    common_set.refresh_from_db(fields=["settled_at"])
    audit.record(actor, campaign, f"common-set-{verb}", f"{verb} the {common_set}", reason=reason)
    analyses.refresh_all(campaign.experiments.filter(designs__format_group=common_set.format_group))
    mail.notify(
        people.members(campaign, *WORKING),
        subject=f"{campaign}: the {common_set} is {verb}",
        text=f"The ILG has {verb} the {common_set}. {consequence} {reason}",
        path=reverse("campaign-planning", args=[campaign.slug]),
        but=actor,
    )
