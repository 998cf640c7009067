"""Counts that are open to a whole campaign."""

from collections import Counter

from django.db.models import Count, Q

from experiments.common.access import Viewer, campaigns, campaigns_as, secret
from experiments.models import Experiment, Role


def counts_by_state(viewer: Viewer) -> dict[int, Counter[str]]:
    """Count the experiments in each state, by the id of each of the viewer's campaigns.

    Secret experiments are counted only for the ILG. A campaign with none to count is left out.
    """
    counted = Experiment.objects.filter(campaign__in=campaigns(viewer)).filter(
        Q(campaign__in=campaigns_as(viewer, Role.ILG)) | ~secret()
    )
    counts: dict[int, Counter[str]] = {}
    for campaign, state, count in (
        counted.order_by().values_list("campaign", "state").annotate(count=Count("pk"))
    ):
        counts.setdefault(campaign, Counter())[state] = count
    return counts
