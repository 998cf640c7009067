"""Which of an experiment's factors are kept, and so reach its exports and its release."""

from collections.abc import Collection
from typing import NamedTuple

from accounts.models import User
from experiments.common import audit, guards
from experiments.common.errors import Invalid
from experiments.models import Experiment, State
from experiments.results.services import analyses
from screening.conclusions.matching import distinct_levels
from screening.factors import factor_names, levels_of
from screening.remarks import listing
from screening.votes import Level


class Factor(NamedTuple):
    """A factor's name and its levels. One that is dropped has none."""

    name: str
    levels: list[Level]
    dropped: bool = False


def factors_of(experiment: Experiment) -> list[Factor]:
    """The factors of the present analysis, which a release would hold; then the dropped ones."""
    clips = experiment.analysis.clips
    kept = [Factor(name, distinct_levels(levels_of(clips, name))) for name in factor_names(clips)]
    return kept + [Factor(name, [], dropped=True) for name in experiment.dropped_factors]


def check_drop(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor works on the experiment, and it is collecting."""
    guards.require_insider(actor, experiment)
    guards.require_state(experiment, State.COLLECTING)


def drop(*, actor: User, experiment: Experiment, dropped: Collection[str]) -> None:
    """Leave the factors `dropped` out from now on, take any others back, and analyse again.

    For the owner, the labs and the ILG, while it is collecting. The uploads keep their factors.
    """
    with analyses.changing(actor, experiment):
        before = set(experiment.dropped_factors)
        known = {factor.name for factor in factors_of(experiment)}
        if unknown := sorted(set(dropped) - known):
            raise Invalid(dropped=f"The experiment has no factor {listing(unknown)}.")
        experiment.dropped_factors = sorted(set(dropped))
        for verb, names in (
            ("dropped", set(dropped) - before),
            ("restored", before - set(dropped)),
        ):
            if names:
                summary = f"{verb} the factor{'s' * (len(names) > 1)} {listing(sorted(names))}"
                audit.record(actor, experiment, f"factors-{verb}", summary)
