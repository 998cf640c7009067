"""Which organisations stand in which relation to a campaign, an experiment or a dataset."""

from django.db.models import OuterRef, Q, QuerySet

from experiments.models import Campaign, Dataset, Experiment, Participation, Role, Upload
from experiments.models.campaigns import WORKING
from vqeg_portal.accounts.models import Organisation


def members(campaign: Campaign, *roles: Role) -> QuerySet[Organisation]:
    """With no role given, all of them."""
    return Organisation.objects.filter(
        participations__campaign=campaign, participations__role__in=roles or list(Role)
    )


def team(experiment: Experiment) -> QuerySet[Organisation]:
    """The owner and the labs, as far as they still work in the campaign."""
    named = Q(pk=experiment.owner_id) | Q(pk__in=experiment.labs.values("pk"))
    return members(experiment.campaign, *WORKING).filter(named)


def audience(dataset: Dataset) -> set[Organisation]:
    """The members for whom `core.datasets` holds it."""
    buyers = members(dataset.campaign)
    for purchase in dataset.purchases.all():
        buyers = buyers.filter(purchases=purchase)
    return {*buyers, *members(dataset.campaign, Role.ILG)}


def independent_ilgs(experiment: Experiment | None = None) -> QuerySet[Participation]:
    """The ILGs that neither own nor ran the experiment; with none given, the outer query's."""
    own, nested = (experiment.pk,) * 2 if experiment else (OuterRef("pk"), OuterRef(OuterRef("pk")))
    labs = Experiment.labs.through.objects.filter(experiment=nested)
    senders = Upload.objects.filter(experiment=nested, accepted_at__isnull=False)
    return Participation.objects.filter(campaign__experiments=own, role=Role.ILG).exclude(
        Q(organisation=experiment.owner_id if experiment else OuterRef("owner"))
        | Q(organisation__in=labs.values("organisation"))
        | Q(organisation__in=senders.values("organisation"))
    )
