"""Who may have a dataset."""

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from accounts.models import Organisation
from experiments.common.access import Viewer, campaigns, campaigns_as, organisation_id
from experiments.common.people import members
from experiments.models import Dataset, Role
from experiments.models.planning import Purchase


def visible_datasets(viewer: Viewer) -> QuerySet[Dataset]:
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


def audience(dataset: Dataset) -> set[Organisation]:
    """The members for whom `core.datasets` holds it."""
    buyers = members(dataset.campaign)
    for purchase in dataset.purchases.all():
        buyers = buyers.filter(purchases=purchase)
    return {*buyers, *members(dataset.campaign, Role.ILG)}
