"""Counts that are open to a whole campaign, and the experiments that wait for a viewer."""

from collections import Counter

from django.db.models import Count, Exists, Q, QuerySet

from experiments.common.access import (
    Viewer,
    campaigns,
    campaigns_as,
    organisation_id,
    secret,
    workspaces,
)
from experiments.models import Experiment, Phase, Role, State
from experiments.workflow.access import independent_ilgs


def counts_by_state(viewer: Viewer) -> dict[int, Counter[str]]:
    """For each of the viewer's campaigns. The ILG's secrets are not even counted."""
    counted = Experiment.objects.filter(campaign__in=campaigns(viewer)).filter(
        Q(campaign__in=campaigns_as(viewer, Role.ILG)) | ~secret()
    )
    found: dict[int, Counter[str]] = {}
    for campaign, state, count in (
        counted.order_by().values_list("campaign", "state").annotate(count=Count("pk"))
    ):
        found.setdefault(campaign, Counter())[state] = count
    return found


def waiting_for(viewer: Viewer) -> QuerySet[Experiment]:
    """To review, to publish or to submit; the longest waiting first."""
    own = organisation_id(viewer)
    refereed = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    mine = Q(Exists(independent_ilgs().filter(organisation=own))) | ~Q(Exists(independent_ilgs()))
    as_lab = Experiment.labs.through.objects.filter(organisation=own).values("experiment")
    in_team = Q(owner=own) | Q(pk__in=as_lab)
    return (
        workspaces(viewer)
        .filter(
            (refereed & Q(state=State.SUBMITTED) & mine)
            | (refereed & Q(state=State.APPROVED))
            | (in_team & Q(state=State.COLLECTING, current_analysis__needed=0))
        )
        .exclude(campaign__phase=Phase.CLOSED)
        .order_by("updated_at")
    )
