"""The scramble test: would this experiment's screening have caught a random voter?"""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from screening.analysis import Analysis, DimensionResult
from screening.remarks import count

TRIALS = 1000
NEEDS_A_SUBJECT = "It takes a valid subject whom no decision keeps."


@dataclass(frozen=True)
class ScrambleTest:
    """The outcome of a scramble test.

    Attributes:
        rule: The name of the rule that was tested.
        trials: How many trials ran.
        seed: The seed of the random draws.
        caught: The trials in which the scrambled subject was rejected.
        others_changed: The trials in which some other subject became, or ceased to be, rejected.
    """

    rule: str
    trials: int
    seed: int
    caught: int
    others_changed: int

    @property
    def sentence(self) -> str:
        """The outcome in one sentence."""
        trials = count(self.trials, "trial")
        return f"A random voter would have been caught in {self.caught:,} of {trials}."

    def to_json(self) -> dict[str, Any]:
        """Return the fields and the `sentence`."""
        return asdict(self) | {"sentence": self.sentence}


def why_no_scramble_test(analysis: Analysis) -> str | None:
    """Return why `analysis` cannot be put to the scramble test, or None if it can."""
    if analysis.settings.method == "2afc":
        return "No screening rule applies to 2AFC choices, so there is none to test."
    if not _eligible_subjects(analysis):
        return NEEDS_A_SUBJECT
    return None


def scramble_test(
    analysis: Analysis,
    trials: int = TRIALS,
    seed: int = 0,
    progress: Callable[[int], None] = lambda done: None,
) -> ScrambleTest:
    """Measure how often the experiment's screening catches a subject who votes at random.

    Each trial picks a valid subject whom no decision keeps, shuffles their votes in one dimension
    across the PVSs, and screens again. See "A second opinion" in docs/methods.md.

    Args:
        analysis: The experiment as it was screened. Its settings and decisions hold in each trial.
        trials: How many trials to run.
        seed: Fixes the random draws, so that the outcome can be repeated.
        progress: Called after each trial with the number done.

    Raises:
        ValueError: The test does not apply, for the reason that `why_no_scramble_test` gives.
    """
    if obstacle := why_no_scramble_test(analysis):
        raise ValueError(obstacle)
    eligible, random = _eligible_subjects(analysis), np.random.default_rng(seed)
    caught = others_changed = 0
    for trial in range(trials):
        part, subject = eligible[random.integers(len(eligible))]
        before = part.verdicts
        after = before.of_other_votes(before.panel.scrambled(subject, random))
        changed = after.rejected != before.rejected
        caught += int(changed[subject])
        others_changed += int(np.delete(changed, subject).any())
        progress(trial + 1)
    return ScrambleTest(analysis.settings.rule, trials, seed, caught, others_changed)


def _eligible_subjects(analysis: Analysis) -> list[tuple[DimensionResult, int]]:
    """Return the dimension and code of each valid subject whom no decision keeps."""
    return [
        (part, code)
        for part in analysis.parts
        for code in np.flatnonzero(part.verdicts.valid & ~part.verdicts.kept).tolist()
    ]
