"""Who may act in planning, and for which lab."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import Q

from accounts.models import Organisation, User
from experiments.common import access, guards
from experiments.common.errors import Invalid, NotAllowed
from experiments.models import Campaign, Experiment, Role
from experiments.results.access import sees_details_of


@contextmanager
def changing_campaign(actor: User, campaign: Campaign, *roles: Role) -> Iterator[Organisation]:
    """Lock a campaign for a change, and require that it is open and the actor has one of `roles`.

    Yields:
        The actor's organisation.
    """
    with guards.locked_campaign(campaign):
        require_role(actor, campaign, *roles)
        yield guards.organisation_of(actor)


def require_role(actor: User, campaign: Campaign, *roles: Role) -> None:
    """Refuse unless the actor has one of `roles` in the campaign, and the campaign is open."""
    if access.role_in(actor, campaign) not in roles:
        who = " or ".join("the ILG" if role == Role.ILG else f"a {role}" for role in roles)
        raise NotAllowed(f"Only {who} of this campaign can do this.")
    guards.require_open(campaign)


def running_labs(experiment: Experiment) -> list[Organisation]:
    """The organisations that run viewers: those named as its labs, and any that sent subjects."""
    senders = {member.organisation for member in experiment.analysis.roster}
    named = Q(pk__in=experiment.labs.values("pk"))
    return list(Organisation.objects.filter(named | Q(slug__in=senders)))


def labs_with_hidden_details(viewer: User, experiment: Experiment) -> list[Organisation]:
    """Those of the `running_labs` whose subjects' details the viewer may not see."""
    seen = sees_details_of(viewer, experiment.campaign)
    return [lab for lab in running_labs(experiment) if lab.slug not in seen]


def lab_for(actor: User, experiment: Experiment, slug: str | None) -> Organisation:
    """Find the lab that a set-up or a subject belongs to: the actor's, unless the ILG names one.

    Args:
        actor: A user who works on the experiment.
        experiment: Its labs are those that it names, and any with an upload, a set-up or a
            subject's profile in it.
        slug: The lab to act for. None or blank means the actor's own organisation.

    Raises:
        NotAllowed: The actor names another lab and is not the ILG.
        Invalid: `slug` is none of the experiment's labs.
    """
    own = guards.organisation_of(actor)
    if not slug or slug == own.slug:
        return own
    guards.require_own_or_ilg(actor, experiment, slug)
    labs = set(experiment.labs.all())
    for rows in (experiment.uploads, experiment.labsetups, experiment.subjectprofiles):
        labs |= set(Organisation.objects.filter(pk__in=rows.values_list("organisation", flat=True)))
    for lab in labs:
        if lab.slug == slug:
            return lab
    raise Invalid(lab="This is not one of the experiment's labs.")
