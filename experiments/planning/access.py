"""Visibility of what is planned. In `planning`, the ILG's material is the ILG's secret."""

from django.db.models import Q, QuerySet

from accounts.models import Organisation, User
from experiments.common.access import Viewer, role_in, secret, workspaces
from experiments.models import Campaign, Experiment, Phase, Role, State
from experiments.models.planning import (
    CommonSet,
    DisplayAnnouncement,
    HandedInModel,
    LabSetup,
    Objection,
    PoolStatus,
    Purchase,
    SideFile,
    Source,
    SourcePool,
    SourceUse,
    SubjectProfile,
)


def ilg_ids(campaign: Campaign) -> set[int]:
    return set(campaign.participations.filter(role=Role.ILG).values_list("organisation", flat=True))


def is_secret(campaign: Campaign, owner: Organisation) -> bool:
    """Whether `core.secret` selects what this organisation owns."""
    proponents = campaign.participations.filter(role=Role.PROPONENT)
    return campaign.phase == Phase.PLANNING and not proponents.filter(organisation=owner).exists()


def experiments_knowing_of(owner: Organisation, campaign: Campaign) -> QuerySet[Experiment]:
    """Those that a change to this organisation's material may touch without giving it away."""
    everything = campaign.experiments.all()
    return everything.filter(secret()) if is_secret(campaign, owner) else everything


def _member(viewer: Viewer, campaign: Campaign) -> Organisation | None:
    takes_part = isinstance(viewer, User) and role_in(viewer, campaign)
    return viewer.organisation if isinstance(viewer, User) and takes_part else None


def _pools_of(organisation: Organisation | None, campaign: Campaign) -> QuerySet[SourcePool]:
    ilg, everything = ilg_ids(campaign), campaign.pools.select_related("owner", "campaign")
    if organisation is None:
        return everything.none()
    if organisation.pk in ilg:
        return everything
    opened = ~Q(status=PoolStatus.DRAFT) | Q(owner__in=ilg)
    return everything.filter(Q(owner=organisation) | (opened & ~secret()))


def pools(viewer: Viewer, campaign: Campaign) -> QuerySet[SourcePool]:
    return _pools_of(_member(viewer, campaign), campaign)


def sources_known_to(organisation: Organisation | None, campaign: Campaign) -> QuerySet[Source]:
    """A purchased source stays with its owner and the ILG until its votes are submitted."""
    known = Source.objects.filter(pool__in=_pools_of(organisation, campaign))
    if organisation is not None and organisation.pk not in ilg_ids(campaign):
        out = Q(experiment__state__in=(State.SUBMITTED, State.APPROVED))
        revealed = SourceUse.objects.filter(out | Q(experiment__datasets__isnull=False))
        known = known.filter(
            Q(purchase=None) | Q(pool__owner=organisation) | Q(pk__in=revealed.values("source"))
        )
    return known.select_related("pool__owner")


def sources(viewer: Viewer, campaign: Campaign) -> QuerySet[Source]:
    return sources_known_to(_member(viewer, campaign), campaign)


def purchases(viewer: Viewer, campaign: Campaign) -> QuerySet[Purchase]:
    offered = Source.objects.filter(pool__in=pools(viewer, campaign)).values("purchase")
    return campaign.purchases.filter(pk__in=offered).prefetch_related("buyers")


def common_sets_known_to(
    organisation: Organisation | None, campaign: Campaign
) -> QuerySet[CommonSet]:
    if organisation and (campaign.phase != Phase.PLANNING or organisation.pk in ilg_ids(campaign)):
        return campaign.common_sets.all()
    return campaign.common_sets.none()


def common_sets(viewer: Viewer, campaign: Campaign) -> QuerySet[CommonSet]:
    return common_sets_known_to(_member(viewer, campaign), campaign)


def neighbours(experiment: Experiment) -> QuerySet[Experiment]:
    """The experiments that this one is checked against: none that is a secret to its owner."""
    campaign = experiment.campaign
    others = campaign.experiments.exclude(pk=experiment.pk).exclude(state=State.REJECTED)
    return others if is_secret(campaign, experiment.owner) else others.filter(~secret())


def handed_in_models(viewer: Viewer, campaign: Campaign) -> QuerySet[HandedInModel]:
    models = campaign.handed_in_models.select_related("organisation")
    return models if _member(viewer, campaign) else models.none()


def displays(viewer: Viewer, campaign: Campaign) -> QuerySet[DisplayAnnouncement]:
    announced = campaign.displays.select_related("organisation")
    shown = announced.prefetch_related("objections__organisation")
    return shown if _member(viewer, campaign) else shown.none()


def objections(viewer: Viewer, campaign: Campaign) -> QuerySet[Objection]:
    return Objection.objects.filter(announcement__in=displays(viewer, campaign))


def setups(viewer: Viewer, experiment: Experiment) -> QuerySet[LabSetup]:
    return experiment.labsetups.filter(experiment__in=workspaces(viewer))


def _private(viewer: Viewer, experiment: Experiment) -> Q:
    if role_in(viewer, experiment.campaign) == Role.ILG:
        return Q(experiment=experiment)
    return Q(organisation=_member(viewer, experiment.campaign))


def subject_profiles(viewer: Viewer, experiment: Experiment) -> QuerySet[SubjectProfile]:
    rows = experiment.subjectprofiles.filter(experiment__in=workspaces(viewer))
    return rows.filter(_private(viewer, experiment)).select_related("organisation")


def side_files(viewer: Viewer, experiment: Experiment) -> QuerySet[SideFile]:
    files = experiment.sidefiles.filter(experiment__in=workspaces(viewer))
    return files.filter(_private(viewer, experiment) | ~Q(hrc="")).select_related("organisation")
