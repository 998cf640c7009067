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
from experiments.models import Experiment, Phase, Role, RuleRequest, State
from experiments.workflow.access import independent_ilgs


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


def waiting_requests(viewer: Viewer) -> QuerySet[RuleRequest]:
    """The requests for another rule that wait for the viewer as an ILG, the oldest first."""
    as_ilg = campaigns_as(viewer, Role.ILG).exclude(phase=Phase.CLOSED)
    waiting = RuleRequest.objects.filter(
        answer="", ended=False, experiment__state=State.COLLECTING, experiment__campaign__in=as_ilg
    )
    return waiting.select_related("organisation", "experiment__current_analysis").order_by("pk")


def waiting_for(viewer: Viewer) -> QuerySet[Experiment]:
    """The experiments that wait for the viewer to review, publish or submit them.

    A review waits for the independent ILGs, or for every ILG where none is independent. Closed
    campaigns are left out. The experiment that has waited longest comes first.
    """
    own = organisation_id(viewer)
    as_ilg = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    is_independent = Q(Exists(independent_ilgs().filter(organisation=own)))
    may_review = is_independent | ~Q(Exists(independent_ilgs()))
    as_lab = Experiment.labs.through.objects.filter(organisation=own).values("experiment")
    in_team = Q(owner=own) | Q(pk__in=as_lab)
    to_review = as_ilg & Q(state=State.SUBMITTED) & may_review
    to_publish = as_ilg & Q(state=State.APPROVED)
    to_submit = in_team & Q(state=State.COLLECTING, current_analysis__needed=0)
    return (
        workspaces(viewer)
        .filter(to_review | to_publish | to_submit)
        .exclude(campaign__phase=Phase.CLOSED)
        .order_by("updated_at")
    )
