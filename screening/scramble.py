"""The scramble test: would this experiment's screening have caught a random voter?"""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from screening.analysis import Analysis, Part
from screening.remarks import count
from screening.rules.verdicts import Verdicts

TRIALS = 1000
NEEDS_A_SUBJECT = "It takes a valid subject whom no decision keeps."


@dataclass(frozen=True)
class ScrambleTest:
    """`others_changed` counts the trials in which some other subject's verdict changed."""

    rule: str
    trials: int
    seed: int
    caught: int
    others_changed: int

    @property
    def sentence(self) -> str:
        trials = count(self.trials, "trial")
        return f"A random voter would have been caught in {self.caught:,} of {trials}."

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"sentence": self.sentence}


def why_no_scramble_test(analysis: Analysis) -> str | None:
    if analysis.settings.method == "2afc":
        return "No screening rule applies to 2AFC choices, so there is none to test."
    if not _victims(analysis):
        return NEEDS_A_SUBJECT
    return None


def scramble_test(
    analysis: Analysis,
    trials: int = TRIALS,
    seed: int = 0,
    progress: Callable[[int], None] = lambda done: None,
) -> ScrambleTest:
    """Each trial shuffles one valid subject's votes in one dimension, and screens again."""
    if obstacle := why_no_scramble_test(analysis):
        raise ValueError(obstacle)
    victims, random = _victims(analysis), np.random.default_rng(seed)
    caught = others_changed = 0
    for trial in range(trials):
        part, victim = victims[random.integers(len(victims))]
        before = part.verdicts
        panel = before.panel.scrambled(victim, random)
        after = Verdicts(panel, before.settings, list(before.decisions.values()))
        changed = after.rejected != before.rejected
        caught += int(changed[victim])
        others_changed += int(changed.sum() > changed[victim])
        progress(trial + 1)
    return ScrambleTest(analysis.settings.rule, trials, seed, caught, others_changed)


def _victims(analysis: Analysis) -> list[tuple[Part, int]]:
    return [
        (part, code)
        for part in analysis.parts
        for code in np.flatnonzero(part.verdicts.valid & ~part.verdicts.kept).tolist()
    ]
