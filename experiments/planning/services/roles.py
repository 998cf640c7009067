"""Who may act in planning, and for which lab."""

from collections.abc import Iterator
from contextlib import contextmanager

from accounts.models import Organisation, User
from experiments.common import access, guards
from experiments.common.errors import Invalid, NotAllowed
from experiments.models import Campaign, Experiment, Role


@contextmanager
def acting(actor: User, campaign: Campaign, *roles: Role) -> Iterator[Organisation]:
    """The frame of a change to an open campaign by one of these roles. Yields who acts."""
    with guards.locked_campaign(campaign):
        require_role(actor, campaign, *roles)
        yield guards.organisation_of(actor)


def require_role(actor: User, campaign: Campaign, *roles: Role) -> None:
    if access.role_in(actor, campaign) not in roles:
        who = " or ".join("the ILG" if role == Role.ILG else f"a {role}" for role in roles)
        raise NotAllowed(f"Only {who} of this campaign can do this.")
    guards.require_open(campaign)


def lab_for(actor: User, experiment: Experiment, slug: str | None) -> Organisation:
    """The lab that a set-up or a subject belongs to: the actor's own, unless the ILG names one."""
    own = guards.organisation_of(actor)
    if not slug or slug == own.slug:
        return own
    guards.require_own_or_ilg(actor, experiment, slug)
    labs = set(experiment.labs.all())
    for rows in (experiment.uploads, experiment.labsetups, experiment.subjectprofiles):
        labs |= set(Organisation.objects.filter(pk__in=rows.values_list("organisation", flat=True)))
    if lab := next((lab for lab in labs if lab.slug == slug), None):
        return lab
    raise Invalid(lab="This is not one of the experiment's labs.")
