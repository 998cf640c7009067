"""The administrator's part in a campaign: creating it, naming it, and saying who takes part."""

from collections.abc import Mapping

from django.db import transaction
from django.db.models import QuerySet
from django.utils.text import slugify

from accounts import names
from accounts.models import Organisation, User
from experiments.common import audit, guards
from experiments.common.errors import Invalid, NotAllowed
from experiments.models import Campaign, Phase, Role
from experiments.results.services import analyses, involvements
from screening.plans import PLANS


def administered() -> QuerySet[Campaign]:
    """The campaigns that the administrator's pages list and open."""
    return Campaign.objects.all()


def called(title: str) -> Campaign | None:
    """The campaign that has this title, apart from capitals and spaces, if there is one."""
    words = title.casefold().split()
    return next((each for each in administered() if each.title.casefold().split() == words), None)


def create(
    *,
    actor: User,
    title: str,
    preset: str,
    slug: str = "",
    description: str = "",
    phase: str = Phase.PLANNING,
) -> Campaign:
    """Create a campaign with no members. Only the administrator may.

    Args:
        actor: The portal's administrator.
        title: The name that pages show.
        preset: A key of `PLANS`. The campaign gets a copy of that plan, which its ILG may then
            edit.
        slug: The short name in addresses. If blank, it is made from the title.
        description: Free text about the campaign.
        phase: The phase that it starts in.

    Raises:
        Invalid: The short name is taken, or there is none and the title is taken. So a form that is
            sent twice makes one campaign.
    """
    require_administrator(actor)
    slug = slugify(slug)[: names.LONGEST_SLUG]
    if not slug:
        # Before the title's check: a twin that commits in between then clashes with one of the two.
        taken = set(Campaign._base_manager.values_list("slug", flat=True))
        slug = names.free_slug(title, taken=taken, otherwise="campaign")
        if namesake := called(title):
            raise Invalid(title=f"The campaign “{namesake}” exists already. Choose another title.")
    plan = PLANS[preset]
    values = {"title": title, "description": description, "phase": phase}
    with transaction.atomic():
        campaign, is_new = Campaign._base_manager.get_or_create(
            slug=slug, defaults=values | {"plan_values": plan.to_json()}
        )
        if not is_new:
            raise Invalid(slug=f"The campaign “{campaign}” already has the short name {slug}.")
        audit.record(
            actor, campaign, "campaign-created", f"created the campaign on the plan {plan.title}"
        )
    return campaign


def edit_description(*, actor: User, campaign: Campaign, title: str, description: str) -> None:
    """Change a campaign's title and description. Only the administrator may, in any phase."""
    require_administrator(actor)
    with guards.locked_campaign(campaign):
        if (title, description) != (campaign.title, campaign.description):
            campaign.title, campaign.description = title, description
            campaign.save(update_fields=["title", "description"])
            audit.record(actor, campaign, "campaign-edited", "changed the title or the description")


def set_roles(*, actor: User, campaign: Campaign, roles: Mapping[Organisation, str]) -> None:
    """Give organisations their roles in a campaign. Only the administrator may.

    This is possible in a closed campaign too, as access must always be endable. If a member's role
    changes or ends, the experiments that are collecting are analysed again.

    Args:
        actor: The portal's administrator.
        campaign: The campaign, in any phase.
        roles: The new role of each organisation named. A blank one removes it from the campaign.
            Organisations that are not named keep their roles.
    """
    require_administrator(actor)
    with guards.locked_campaign(campaign):
        guards.hold_experiments(campaign)
        current = dict(campaign.participations.values_list("organisation", "role"))
        changed = {who: role for who, role in roles.items() if role != current.get(who.pk, "")}
        for organisation, role in changed.items():
            involvements.record_scores_seen(organisation, campaign)
            if role == Role.ILG:
                # From now on its designs and checks may hold the ILG's secrets.
                campaign.experiments.filter(owner=organisation).update(of_ilg=True)
            campaign.participations.filter(organisation=organisation).delete()
            summary = f"removed {organisation} from the campaign"
            if role:
                campaign.participations.create(organisation=organisation, role=role)
                summary = f"gave {organisation} the role {Role(role).label}"
            audit.record(actor, campaign, "role-changed", summary)
        if any(organisation.pk in current for organisation in changed):
            analyses.refresh_all(campaign.experiments.all())


def require_administrator(actor: User) -> None:
    """Refuse anyone but the portal's administrator."""
    if not actor.is_superuser:
        raise NotAllowed("Only the portal's administrator can do this.")
