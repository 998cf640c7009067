"""The purchases that keep a dataset to their buyers. They pass on to whatever holds its scores."""

from collections.abc import Iterable

from experiments.models import Dataset
from experiments.models.planning import Purchase


def inherit(dataset: Dataset, own: Iterable[Purchase], ancestors: Iterable[Dataset]) -> None:
    """Restrict a new dataset by its `own` purchases, and by all those of its `ancestors`."""
    used = set(own)
    inherited = set(Purchase.objects.filter(datasets__in=ancestors)) - used
    dataset.purchases.set(used | inherited)
    dataset.inherited_purchases.set(inherited)


def liftable(dataset: Dataset) -> list[Purchase]:
    """The purchases that the dataset has only inherited, and that none of its sources still has."""
    sources = Dataset.objects.filter(supersets__dataset=dataset)
    return list(dataset.inherited_purchases.exclude(datasets__in=sources))


def lift(dataset: Dataset) -> None:
    """Free the dataset of its `liftable` purchases. Nothing is checked."""
    lifted = liftable(dataset)
    dataset.purchases.remove(*lifted)
    dataset.inherited_purchases.remove(*lifted)
