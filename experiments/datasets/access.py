"""Who may have a dataset."""

from django.db.models import Exists, OuterRef, Q, QuerySet, Value
from django.utils import timezone

from accounts.models import Organisation
from experiments.common.access import Viewer, campaigns, campaigns_as, organisation_id
from experiments.common.people import members
from experiments.models import Dataset, Role
from experiments.models.datasets import with_status
from experiments.models.planning import Purchase


def visible_datasets(viewer: Viewer) -> QuerySet[Dataset]:
    """The datasets that the viewer may have.

    The ILG has all of its campaign's. Anyone else has those of their campaigns and the public ones,
    unless a dataset uses purchased sources that their organisation did not buy. Withdrawn versions
    are included, because their pages stay, with the reason.
    """
    not_bought = Purchase.objects.filter(datasets=OuterRef("pk")).exclude(
        buyers=organisation_id(viewer)
    )
    offered = Q(campaign__in=campaigns(viewer)) | _is_public()
    as_ilg = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    return Dataset.objects.filter(as_ilg | (offered & ~Q(Exists(not_bought)))).select_related(
        "campaign"
    )


def find_dataset(viewer: Viewer, pk: int) -> Dataset | None:
    """The dataset with its `status`, if the viewer may have it.

    To the public, a superset goes with its first withdrawn source. They get it back as withdrawn
    for that reason, which is not stored: the campaign's members may still have it.
    """
    if dataset := with_status(visible_datasets(viewer)).filter(pk=pk).first():
        return dataset
    once_public = Dataset.objects.filter(pk=pk, public_from__lte=timezone.now(), purchases=None)
    superset = once_public.annotate(status=Value("withdrawn")).first()
    source = superset and superset.withdrawn_source
    if not (source and superset):
        return None
    if superset.withdrawn_at is None:
        superset.withdrawn_at = source.withdrawn_at
        superset.withdrawn_reason = f"Its source {source} is withdrawn: {source.withdrawn_reason}"
    return superset


def _is_public() -> Q:
    """Selects the datasets that are public now. A superset is so only while all its sources are."""
    now = timezone.now()
    sources = Dataset.objects.filter(supersets__dataset=OuterRef("pk"))
    non_public_sources = sources.exclude(public_from__lte=now, withdrawn_at=None)
    return Q(public_from__lte=now) & ~Q(Exists(non_public_sources))


def audience(dataset: Dataset) -> set[Organisation]:
    """The campaign's members who may have the dataset, as `visible_datasets` decides it."""
    buyers = members(dataset.campaign)
    for purchase in dataset.purchases.all():
        buyers = buyers.filter(purchases=purchase)
    return {*buyers, *members(dataset.campaign, Role.ILG)}
