"""Keeping conformance lists true when a change to one experiment bears on the others.

Experiments are checked against each other, for shared sources and for frame rates.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from experiments.common import guards
from experiments.models import Experiment
from experiments.models.experiments import GIVEN_UP
from experiments.planning import access as visible
from experiments.planning.services.facts import design_of
from experiments.results.services import analyses


class _SharedFacts(NamedTuple):
    """What the other experiments' checks read of an experiment."""

    sources: frozenset[int] = frozenset()
    format_group: str = ""
    frame_rate: float | None = None


@contextmanager
def locked(experiment: Experiment) -> Iterator[None]:
    """Lock the campaign and the experiment for a change that other experiments may depend on.

    If the block changes the experiment's sources, format group or frame rate, those that share a
    source or a group with it are analysed again. One that is given up counts as having none. A
    secret experiment affects only other secret ones.
    """
    with guards.locked_campaign(experiment.campaign), guards.locked(experiment):
        before = _shared_facts(experiment)
        yield
        if (after := _shared_facts(experiment)) != before:
            reachable = visible.experiments_knowing_of(experiment)
            others = reachable.exclude(pk=experiment.pk)
            groups = {before.format_group, after.format_group} - {""}
            analyses.refresh_all(
                others.filter(sourceuses__source__in=before.sources | after.sources)
                | others.filter(designs__format_group__in=groups)
            )


def _shared_facts(experiment: Experiment) -> _SharedFacts:
    if experiment.state in GIVEN_UP:
        return _SharedFacts()
    design, sources = design_of(experiment), experiment.sourceuses.values_list("source", flat=True)
    return _SharedFacts(frozenset(sources), design.format_group, design.frame_rate)
