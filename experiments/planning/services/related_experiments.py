"""Experiments are checked against each other, so a change to one can change another's list."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from experiments.common import guards
from experiments.models import Experiment, State
from experiments.planning import access as visible
from experiments.planning.services.facts import design_of
from experiments.results.services import analyses


class _Shared(NamedTuple):
    """What the others' checks read of an experiment."""

    sources: frozenset[int] = frozenset()
    format_group: str = ""
    frame_rate: float | None = None


@contextmanager
def locked(experiment: Experiment) -> Iterator[None]:
    """As `guards.locked`. Afterwards, those that the change bears on are analysed again."""
    with guards.locked_campaign(experiment.campaign) as campaign, guards.locked(experiment):
        before = _shared(experiment)
        yield
        if (after := _shared(experiment)) != before:
            told = visible.experiments_knowing_of(experiment.owner, campaign)
            others = told.exclude(pk=experiment.pk)
            groups = {before.format_group, after.format_group} - {""}
            analyses.refresh_all(
                others.filter(sourceuses__source__in=before.sources | after.sources)
                | others.filter(designs__format_group__in=groups)
            )


def _shared(experiment: Experiment) -> _Shared:
    if experiment.state == State.REJECTED:
        return _Shared()
    design, sources = design_of(experiment), experiment.sourceuses.values_list("source", flat=True)
    return _Shared(frozenset(sources), design.format_group, design.frame_rate)
