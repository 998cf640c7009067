"""Who sees which planning rows. In the `planning` phase, the ILG's material is secret."""

from django.db.models import Q, QuerySet

from accounts.models import Organisation, User
from experiments.common.access import Viewer, campaigns, role_in, secret, workspaces
from experiments.models import Campaign, Dataset, Experiment, Phase, Role
from experiments.models.experiments import GIVEN_UP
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
    SubjectProfile,
)


def ilg_ids(campaign: Campaign) -> set[int]:
    """The ids of the organisations that are the campaign's ILG."""
    return set(campaign.participations.filter(role=Role.ILG).values_list("organisation", flat=True))


def is_secret(material: Experiment | SourcePool) -> bool:
    """Whether only the ILG may know of it: the rule of `experiments.common.access.secret`."""
    return material.of_ilg and material.campaign.phase == Phase.PLANNING


def experiments_knowing_of(material: Experiment | SourcePool) -> QuerySet[Experiment]:
    """The experiments that a change to `material` may touch without giving it away.

    While it is secret, these are only the secret experiments.
    """
    everything = material.campaign.experiments.all()
    return everything.filter(secret()) if is_secret(material) else everything


def _member_organisation(viewer: Viewer, campaign: Campaign) -> Organisation | None:
    """The viewer's organisation, or None if it takes no part in the campaign."""
    if isinstance(viewer, User) and role_in(viewer, campaign):
        return viewer.organisation
    return None


def _pools_known_to(organisation: Organisation | None, campaign: Campaign) -> QuerySet[SourcePool]:
    ilg, everything = ilg_ids(campaign), campaign.pools.select_related("owner", "campaign")
    if organisation is None:
        return everything.none()
    if organisation.pk in ilg:
        return everything
    known = Q(owner=organisation) | Q(of_ilg=True) | ~Q(status=PoolStatus.DRAFT)
    return everything.filter(known & ~secret())


def pools(viewer: Viewer, campaign: Campaign) -> QuerySet[SourcePool]:
    """The source pools that the viewer sees.

    The ILG sees all. Any other member sees its own, the ILG's and those that are no longer drafts,
    unless they are secret.
    """
    return _pools_known_to(_member_organisation(viewer, campaign), campaign)


def sources_known_to(organisation: Organisation | None, campaign: Campaign) -> QuerySet[Source]:
    """The sources in the pools that `organisation` sees; none if it is None.

    A purchased source stays with its owner and the ILG until an experiment that uses it is
    submitted.
    """
    known = Source.objects.filter(pool__in=_pools_known_to(organisation, campaign))
    if organisation is not None and organisation.pk not in ilg_ids(campaign):
        known = known.filter(Q(purchase=None) | Q(pool__owner=organisation) | Q(revealed=True))
    return known.select_related("pool__owner")


def sources(viewer: Viewer, campaign: Campaign) -> QuerySet[Source]:
    """The sources that the viewer sees, by the rule of `sources_known_to`."""
    return sources_known_to(_member_organisation(viewer, campaign), campaign)


def purchases(viewer: Viewer, campaign: Campaign) -> QuerySet[Purchase]:
    """The purchases in the pools that the viewer sees, even where their sources are hidden.

    Those that restrict a dataset stay, though their sources have changed or gone.
    """
    offered = Source.objects.filter(pool__in=pools(viewer, campaign)).values("purchase")
    restricting = Dataset.objects.filter(campaign__in=campaigns(viewer)).values("purchases")
    return campaign.purchases.filter(Q(pk__in=offered) | Q(pk__in=restricting)).prefetch_related(
        "buyers"
    )


def common_sets_known_to(
    organisation: Organisation | None, campaign: Campaign
) -> QuerySet[CommonSet]:
    """The common sets that `organisation` sees: in `planning`, none unless it is the ILG.

    Pass a member of the campaign, or None, which sees none.
    """
    if organisation and (campaign.phase != Phase.PLANNING or organisation.pk in ilg_ids(campaign)):
        return campaign.common_sets.all()
    return campaign.common_sets.none()


def common_sets(viewer: Viewer, campaign: Campaign) -> QuerySet[CommonSet]:
    """The common sets that the viewer sees, by the rule of `common_sets_known_to`."""
    return common_sets_known_to(_member_organisation(viewer, campaign), campaign)


def other_experiments(experiment: Experiment) -> QuerySet[Experiment]:
    """The campaign's experiments that this one is checked against.

    Those given up are left out, and so are the secret ones, unless this one is secret too.
    """
    others = experiment.campaign.experiments.exclude(pk=experiment.pk).exclude(state__in=GIVEN_UP)
    return others if is_secret(experiment) else others.filter(~secret())


def handed_in_models(viewer: Viewer, campaign: Campaign) -> QuerySet[HandedInModel]:
    """The campaign's handed-in models, which every member sees."""
    models = campaign.handed_in_models.select_related("organisation")
    return models if _member_organisation(viewer, campaign) else models.none()


def displays(viewer: Viewer, campaign: Campaign) -> QuerySet[DisplayAnnouncement]:
    """The campaign's announced displays, which every member sees."""
    announced = campaign.displays.select_related("organisation")
    shown = announced.prefetch_related("objections__organisation")
    return shown if _member_organisation(viewer, campaign) else shown.none()


def objections(viewer: Viewer, campaign: Campaign) -> QuerySet[Objection]:
    """The objections to the campaign's displays, which every member sees."""
    return Objection.objects.filter(announcement__in=displays(viewer, campaign))


def setups(viewer: Viewer, experiment: Experiment) -> QuerySet[LabSetup]:
    """The experiment's stored set-ups, which all who work on it see."""
    return experiment.labsetups.filter(experiment__in=workspaces(viewer))


def _own_or_ilg(viewer: Viewer, experiment: Experiment) -> Q:
    """Select the rows of the viewer's organisation, or for the ILG those of every lab."""
    if role_in(viewer, experiment.campaign) == Role.ILG:
        return Q(experiment=experiment)
    return Q(organisation=_member_organisation(viewer, experiment.campaign))


def subject_profiles(viewer: Viewer, experiment: Experiment) -> QuerySet[SubjectProfile]:
    """The experiment's subject profiles that the viewer sees: its own lab's, or as ILG all."""
    rows = experiment.subjectprofiles.filter(experiment__in=workspaces(viewer))
    return rows.filter(_own_or_ilg(viewer, experiment)).select_related("organisation")


def side_files(viewer: Viewer, experiment: Experiment) -> QuerySet[SideFile]:
    """The experiment's side files that the viewer sees.

    All who work on the experiment see those about an HRC. The rest stay with their lab and the ILG.
    """
    files = experiment.sidefiles.filter(experiment__in=workspaces(viewer))
    return files.filter(_own_or_ilg(viewer, experiment) | ~Q(hrc="")).select_related("organisation")
