"""Since when an experiment has waited for its step, read from what is on record."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from django.db.models import Q

from experiments.models import Analysis, AuditEvent, Experiment, RuleRequest, State
from experiments.models.planning import CommonSet, Design
from experiments.workflow.services.turn_steps import RETURNS, Step

_EVENTS = (
    Q(action__in=(*RETURNS, "experiment-submitted", "experiment-approved"))
    # Its summary lists the fields that were changed.
    | Q(action="experiment-edited", summary__contains="labs")
)
_CAMPAIGN_EVENTS = Q(action__in=("phase-changed", "common-set-proposed", "common-set-reopened")) | (
    Q(action="role-changed") & (Q(summary__startswith="removed") | Q(summary__endswith="Observer"))
)


class Times(NamedTuple):
    """When a turn began.

    Attributes:
        since: When this step became the one to take.
        handed_over: When the experiment last passed from the ILG to its labs, or the other way.
            None if it has been on this side since it was registered.
    """

    since: datetime
    handed_over: datetime | None


class _Screening(NamedTuple):
    """What matters here of one analysis."""

    pk: int
    at: datetime
    quota_met: bool
    doubt: tuple[str | None, str | None]


@dataclass
class Record:
    """What has happened to one experiment and its campaign. Each list has the oldest first.

    Attributes:
        common_sets: That of its format group, or all of the campaign's while it states none.
    """

    experiment: Experiment
    events: list[AuditEvent] = field(default_factory=list)
    screenings: list[_Screening] = field(default_factory=list)
    requests: list[RuleRequest] = field(default_factory=list)
    common_sets: list[CommonSet] = field(default_factory=list)

    def times(self, step: Step) -> Times:
        """When the wait for `step` began. Time in a closed campaign does not count."""
        handovers, milestones = self._beginnings(step)
        registered = self.experiment.created_at
        handed_over = max((at for at in handovers if at > registered), default=None)
        since = max([registered, *handovers, *milestones, *self._when("phase-changed")])
        return Times(since, handed_over)

    @property
    def unsettled(self) -> list[CommonSet]:
        """The common sets that hold it up."""
        return [common_set for common_set in self.common_sets if not common_set.settled_at]

    def _beginnings(self, step: Step) -> tuple[list[datetime], list[datetime]]:
        """The times at which it changed sides, and the other times that `step` waited for."""
        returns = self._when(*RETURNS)
        if step in (Step.REVIEW, Step.PUBLISH):
            approvals = self._when("experiment-approved") if step == Step.PUBLISH else []
            return self._when("experiment-submitted"), approvals
        if step == Step.DECIDE_RULE:
            return [request.created_at for request in self.requests], returns
        if step == Step.SETTLE_COMMON_SET:
            return [], returns + sorted(map(self._unsettled_since, self.unsettled))[:1]
        if step == Step.NAME_LAB:
            return self._when("role-changed"), returns
        if step == Step.OPEN_TESTING:
            return [], returns
        handovers = [*returns, *self._when("phase-changed", "experiment-edited")]
        handovers += [at for request in self.requests if (at := self._end_of(request))]
        if step == Step.RUN_SUBJECTS:
            handovers += [each.settled_at for each in self.common_sets if each.settled_at]
        if step not in (Step.RUN_SUBJECTS, Step.SUBMIT):
            return handovers, []
        return handovers, [
            now.at for then, now in pairwise(self.screenings) if now.quota_met != then.quota_met
        ]

    def _when(self, *actions: str) -> list[datetime]:
        return [event.at for event in self.events if event.action in actions]

    def _end_of(self, request: RuleRequest) -> datetime | None:
        """When a request was answered, or else when its doubt went."""
        doubts = {screening.pk: screening.doubt for screening in self.screenings}
        later = (one for one in self.screenings if one.pk > request.analysis_id)
        lapsed = (one.at for one in later if one.doubt != doubts.get(request.analysis_id))
        return request.answered_at or next(lapsed, None)

    def _unsettled_since(self, common_set: CommonSet) -> datetime:
        """When it was last reopened, or else first proposed."""
        own = [event for event in self.events if event.summary.endswith(f" the {common_set}")]
        reopened = [event for event in own if event.action == "common-set-reopened"]
        return next((event.at for event in reopened[::-1] + own), self.experiment.created_at)


def records_of(experiments: Sequence[Experiment]) -> dict[int, Record]:
    """Load the record of each of the `experiments`, by its id, in five queries."""
    records = {experiment.pk: Record(experiment) for experiment in experiments}
    of_campaign: dict[int | None, list[Record]] = defaultdict(list)
    for record in records.values():
        of_campaign[record.experiment.campaign_id].append(record)
    for event in _events(records, of_campaign):
        own = event.experiment_id
        for record in [records[own]] if own else of_campaign[event.campaign_id]:
            record.events.append(event)
    collecting = [one.pk for one in experiments if one.state == State.COLLECTING]
    analyses = Analysis.objects.filter(experiment__in=collecting).order_by("pk")
    for experiment, pk, at, needed, code, rule in analyses.values_list(
        "experiment", "pk", "created_at", "needed", "stored_doubt__code", "stored_doubt__rule"
    ):
        records[experiment].screenings.append(_Screening(pk, at, not needed, (code, rule)))
    requests = RuleRequest.objects.filter(experiment__in=collecting).order_by("pk")
    for request in requests:
        records[request.experiment_id].requests.append(request)
    designs = Design.objects.filter(experiment__in=collecting)
    groups = dict(designs.values_list("experiment", "format_group"))
    for common_set in CommonSet.objects.filter(campaign__in=of_campaign).defer("clips"):
        for record in of_campaign[common_set.campaign_id]:
            if groups.get(record.experiment.pk, "") in ("", common_set.format_group):
                record.common_sets.append(common_set)
    return records


def _events(experiments: Iterable[int], campaigns: Iterable[int | None]) -> Iterable[AuditEvent]:
    own = Q(experiment__in=experiments) & _EVENTS
    shared = Q(experiment=None, campaign__in=campaigns) & _CAMPAIGN_EVENTS
    return AuditEvent.objects.filter(own | shared).order_by("pk")
