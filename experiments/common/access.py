"""Roles in a campaign, and who works on an experiment. What no query selects is denied."""

from django.contrib.auth.models import AnonymousUser
from django.db.models import Q, QuerySet

from accounts.models import User
from experiments.models import (
    AuditEvent,
    Campaign,
    Experiment,
    Phase,
    Role,
)

Viewer = User | AnonymousUser

_NO_ROW = -1


def organisation_id(viewer: Viewer) -> int:
    """The id of the viewer's organisation, for use in a query.

    A viewer who is anonymous, inactive or in no organisation gets an id that matches no row.
    """
    if isinstance(viewer, User) and viewer.is_active and viewer.organisation_id:
        return viewer.organisation_id
    return _NO_ROW


def user_id(viewer: Viewer) -> int:
    """The viewer's id, for use in a query. An anonymous or inactive one's matches no row."""
    return viewer.pk if isinstance(viewer, User) and viewer.is_active else _NO_ROW


def role_in(viewer: Viewer, campaign: Campaign) -> str | None:
    """The role of the viewer's organisation in the campaign, or None if it takes no part."""
    own = campaign.participations.filter(organisation=organisation_id(viewer))
    return own.values_list("role", flat=True).first()


def is_ilg(viewer: Viewer, campaign: Campaign) -> bool:
    """Whether the viewer's organisation is an ILG of the campaign.

    A private analysis has no referee but its owner, who so decides all that an ILG would.
    """
    if campaign.is_private:
        return campaign.private_to_id == user_id(viewer)
    return role_in(viewer, campaign) == Role.ILG


def campaigns_as(viewer: Viewer, *roles: Role) -> QuerySet[Campaign]:
    """The campaigns in which the viewer's organisation has one of these roles."""
    return Campaign.objects.filter(
        participations__organisation=organisation_id(viewer), participations__role__in=roles
    )


def campaigns(viewer: Viewer) -> QuerySet[Campaign]:
    """The campaigns in which the viewer's organisation has any role."""
    return campaigns_as(viewer, *Role)


def secret() -> Q:
    """A filter for the experiments or source pools that only the ILG may know of.

    During planning, that is what was made for the ILG, whatever its owner's role is now.
    """
    return Q(campaign__phase=Phase.PLANNING, of_ilg=True)


def worked_on_by(viewer: Viewer) -> Q:
    """A filter for the experiments that the viewer works on.

    An ILG works on all those of its campaign. A proponent or a lab works on those that it owns or
    is a lab of, unless they are secret.
    """
    organisation = organisation_id(viewer)
    named_as_lab = Experiment.labs.through.objects.filter(organisation=organisation)
    involved = Q(owner=organisation) | Q(pk__in=named_as_lab.values("experiment"))
    takes_part = Q(campaign__in=campaigns_as(viewer, Role.PROPONENT, Role.LAB))
    return Q(campaign__in=campaigns_as(viewer, Role.ILG)) | (takes_part & involved & ~secret())


def experiments_where(condition: Q) -> QuerySet[Experiment]:
    """The experiments that meet `condition`, with their campaign, owner and analysis loaded."""
    return Experiment.objects.filter(condition).select_related(
        "campaign", "owner", "current_analysis"
    )


def workspaces(viewer: Viewer) -> QuerySet[Experiment]:
    """The experiments that the viewer sees in full: as the owner, one of the labs, or the ILG."""
    return experiments_where(worked_on_by(viewer))


def private_analyses(viewer: Viewer) -> QuerySet[Experiment]:
    """The viewer's private analyses. No role shows another person's."""
    return experiments_where(Q(campaign__private_to=user_id(viewer)))


def workspaces_or_private(viewer: Viewer) -> QuerySet[Experiment]:
    """The workspaces and the private analyses, for the pages of votes and results, which suit both.

    Everything else goes by `workspaces`, and so knows nothing of private analyses.
    """
    return experiments_where(worked_on_by(viewer) | Q(campaign__private_to=user_id(viewer)))


def audit_events(viewer: Viewer) -> QuerySet[AuditEvent]:
    """The history entries that the viewer may read.

    An ILG reads all those of its campaign. Others read those of the campaign itself and of their
    workspaces, except what is private to another organisation.
    """
    in_reach = Q(experiment__in=workspaces(viewer)) | Q(
        experiment=None, campaign__in=campaigns(viewer)
    )
    shared = Q(private_to=None) | Q(private_to=organisation_id(viewer))
    as_ilg = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    return AuditEvent.objects.filter(as_ilg | (in_reach & shared)).select_related("actor")
