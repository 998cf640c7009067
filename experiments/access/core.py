"""Visibility of campaigns, experiments, uploads and datasets. Everything else is denied."""

from django.contrib.auth.models import AnonymousUser
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from experiments.models import (
    AuditEvent,
    Campaign,
    Dataset,
    Experiment,
    Participation,
    Phase,
    Role,
    State,
    Upload,
)
from experiments.models.planning import Purchase
from vqeg_portal.accounts.models import User

Viewer = User | AnonymousUser

_NO_ORGANISATION = -1


def organisation_id(viewer: Viewer) -> int:
    if isinstance(viewer, User) and viewer.is_active and viewer.organisation_id:
        return viewer.organisation_id
    return _NO_ORGANISATION


def role_in(viewer: Viewer, campaign: Campaign) -> str | None:
    own = campaign.participations.filter(organisation=organisation_id(viewer))
    return own.values_list("role", flat=True).first()


def is_ilg(viewer: Viewer, campaign: Campaign) -> bool:
    return role_in(viewer, campaign) == Role.ILG


def campaigns_as(viewer: Viewer, *roles: Role) -> QuerySet[Campaign]:
    return Campaign.objects.filter(
        participations__organisation=organisation_id(viewer), participations__role__in=roles
    )


def campaigns(viewer: Viewer) -> QuerySet[Campaign]:
    return campaigns_as(viewer, *Role)


def secret() -> Q:
    """Selects the experiments or source pools that only the ILG may know of.

    That is whatever no proponent owns, so a secret holds even if its owner leaves the ILG.
    """
    by_proponent = Participation.objects.filter(
        campaign=OuterRef("campaign"), organisation=OuterRef("owner"), role=Role.PROPONENT
    )
    return Q(campaign__phase=Phase.PLANNING) & ~Q(Exists(by_proponent))


def _working_on(viewer: Viewer) -> Q:
    organisation = organisation_id(viewer)
    named_as_lab = Experiment.labs.through.objects.filter(organisation=organisation)
    involved = Q(owner=organisation) | Q(pk__in=named_as_lab.values("experiment"))
    takes_part = Q(campaign__in=campaigns_as(viewer, Role.PROPONENT, Role.LAB))
    return Q(campaign__in=campaigns_as(viewer, Role.ILG)) | (takes_part & involved & ~secret())


def _experiments(condition: Q) -> QuerySet[Experiment]:
    return Experiment.objects.filter(condition).select_related(
        "campaign", "owner", "current_analysis"
    )


def workspaces(viewer: Viewer) -> QuerySet[Experiment]:
    """Experiments whose insides the viewer sees: as the owner, one of the labs, or the ILG."""
    return _experiments(_working_on(viewer))


def experiments(viewer: Viewer) -> QuerySet[Experiment]:
    """The workspaces, and the campaign's experiments whose present release the viewer may have."""
    released = datasets(viewer).filter(
        review__analysis=OuterRef("current_analysis"), withdrawn_at=None
    )
    published = Q(state=State.PUBLISHED, campaign__in=campaigns(viewer)) & Q(Exists(released))
    return _experiments(_working_on(viewer) | published)


def sees_details_of(viewer: Viewer, campaign: Campaign) -> set[str]:
    """Slugs of the organisations whose subjects' own ids and details the viewer may see."""
    if not isinstance(viewer, User) or viewer.organisation is None:
        return set()
    if is_ilg(viewer, campaign):
        senders = Upload.objects.filter(experiment__campaign=campaign).order_by()
        return {
            *senders.values_list("organisation__slug", flat=True).distinct(),
            *campaign.participations.values_list("organisation__slug", flat=True),
        }
    return {viewer.organisation.slug}


def uploads(viewer: Viewer) -> QuerySet[Upload]:
    own = Q(organisation=organisation_id(viewer), experiment__in=workspaces(viewer))
    refereed = Q(experiment__campaign__in=campaigns_as(viewer, Role.ILG))
    return (
        Upload.objects.filter(own | refereed)
        .select_related("job", "organisation", "uploaded_by")
        .prefetch_related("files")
    )


def audit_events(viewer: Viewer) -> QuerySet[AuditEvent]:
    in_reach = Q(experiment__in=workspaces(viewer)) | Q(
        experiment=None, campaign__in=campaigns(viewer)
    )
    shared = Q(private_to=None) | Q(private_to=organisation_id(viewer))
    refereed = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    return AuditEvent.objects.filter(refereed | (in_reach & shared)).select_related("actor")


def datasets(viewer: Viewer) -> QuerySet[Dataset]:
    """Withdrawn versions are included: their tombstones stay where the dataset was."""
    not_bought = Purchase.objects.filter(datasets=OuterRef("pk")).exclude(
        buyers=organisation_id(viewer)
    )
    offered = Q(campaign__in=campaigns(viewer)) | _public()
    refereed = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    return Dataset.objects.filter(refereed | (offered & ~Q(Exists(not_bought)))).select_related(
        "campaign"
    )


def _public() -> Q:
    """A superset is public only while all of its sources are."""
    now = timezone.now()
    sources = Dataset.objects.filter(supersets__dataset=OuterRef("pk"))
    restricted = sources.exclude(public_from__lte=now, withdrawn_at=None)
    return Q(public_from__lte=now) & ~Q(Exists(restricted))
