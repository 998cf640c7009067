"""Counts that are open to a whole campaign."""

from collections import Counter

from django.db.models import Count, Q, QuerySet

from experiments.common.access import Viewer, campaigns, campaigns_as, secret
from experiments.models import Campaign, Experiment, Role


def counts_by_state(viewer: Viewer) -> dict[int, Counter[str]]:
    """Count the experiments in each state, by the id of each of the viewer's campaigns.

    Secret experiments are counted only for the ILG. A campaign with none to count is left out.
    """
    counts: dict[int, Counter[str]] = {}
    for campaign, state, count in (
        _counted(viewer).order_by().values_list("campaign", "state").annotate(count=Count("pk"))
    ):
        counts.setdefault(campaign, Counter())[state] = count
    return counts


def count_corrections(viewer: Viewer, campaign: Campaign) -> int:
    """Count the campaign's published experiments whose state is that of an open correction."""
    return _counted(viewer).filter(campaign=campaign).exclude(before_correction=None).count()


def _counted(viewer: Viewer) -> QuerySet[Experiment]:
    return Experiment.objects.filter(campaign__in=campaigns(viewer)).filter(
        Q(campaign__in=campaigns_as(viewer, Role.ILG)) | ~secret()
    )
