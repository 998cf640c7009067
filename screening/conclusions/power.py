"""How many subjects a test needs to show a difference; see docs/methods.md."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from screening.dimensions import split
from screening.findings import Finding, InputError
from screening.ids import plain_id
from screening.panel import Panel
from screening.remarks import count
from screening.settings import Settings
from screening.votes import Votes

ALPHA = 0.05
POWER = 0.8
MOST_SUBJECTS = 1_000_000
MOST_COMPARISONS = 1_000_000_000
BETWEEN = {"clips": "two clips", "hrcs": "two HRCs, each over all its SRCs"}
# Far more than two subjects need; beyond it the non-central t loses its digits.
_LARGEST_EFFECT = 1000
_FEW_DEGREES_OF_FREEDOM = 30
_MOST_ROUNDS = 200


@dataclass(frozen=True)
class PanelSize:
    """How many valid subjects a test needs, with the question that it answers.

    Attributes:
        subjects: The fewest with which the test has the `power`.
        difference: The true difference to be shown, in points of the scale.
        sd: The SD, over subjects, of that difference.
        comparisons: How many tests share the 5% of false alarms.
        power: The chance of showing the difference that was asked for.
        achieved_power: That chance with `subjects`.
        findings: Doubts about the SD.
    """

    subjects: int
    difference: float
    sd: float
    comparisons: int
    power: float
    achieved_power: float
    findings: tuple[Finding, ...] = ()

    @property
    def summary(self) -> str:
        """The answer as a sentence."""
        among = f", as one of {self.comparisons:,} comparisons" if self.comparisons > 1 else ""
        return (
            f"{self.subjects:,} valid subjects show a difference of {self.difference:g} in "
            f"{100 * self.power:g}% of tests{among}, if the differences have an SD of "
            f"{self.sd:.3g}."
        )

    def to_json(self) -> dict[str, Any]:
        """Return the `summary`, and every field under its own name."""
        findings = [finding.to_json() for finding in self.findings]
        return {"summary": self.summary, **asdict(self), "findings": findings}


@dataclass(frozen=True)
class Spread:
    """The `sd` of a subject's differences, as some votes show it, and the `findings` on it."""

    sd: float
    findings: tuple[Finding, ...] = ()


def subjects_needed(
    difference: float, spread: Spread, comparisons: int = 1, power: float = POWER
) -> PanelSize:
    """Find the fewest subjects with which a two-sided paired t-test shows a difference.

    Source: VQEG's published numbers of subjects, which come from the non-central t.

    Args:
        difference: The true difference, in points of the scale.
        spread: The SD of the subjects' differences. It is not that of their votes.
        comparisons: How many tests are planned. Each runs at 5% divided by this.
        power: The chance of showing the difference, between 0.05 and 1.

    Raises:
        InputError: A number is out of range, or more than `MOST_SUBJECTS` would be needed.
    """
    if faults := list(_faults(difference, spread.sd, comparisons, power)):
        raise InputError(*faults)
    effect, alpha = min(difference / spread.sd, _LARGEST_EFFECT), ALPHA / comparisons
    sizes = range(MOST_SUBJECTS + 1)
    subjects = bisect_left(sizes, power, lo=2, key=lambda n: _power(n, effect, alpha))
    if subjects > MOST_SUBJECTS:
        message = (
            f"A difference of {difference:g} at an SD of {spread.sd:.3g} needs more than "
            f"{MOST_SUBJECTS:,} subjects."
        )
        raise InputError(Finding("too-many-subjects", "error", message, "Give both on one scale."))
    achieved = _power(subjects, effect, alpha)
    return PanelSize(subjects, difference, spread.sd, comparisons, power, achieved, spread.findings)


def _power(subjects: int, effect: float, alpha: float) -> float:
    from scipy import stats

    freedom, shift = subjects - 1, effect * math.sqrt(subjects)
    critical = stats.t.isf(alpha / 2, freedom)
    # The lower tail is the upper one mirrored, since scipy's `cdf` is NaN that far out.
    return min(float(np.sum(stats.nct.sf(critical, freedom, (shift, -shift)))), 1.0)


def _faults(difference: float, sd: float, comparisons: int, power: float) -> Iterator[Finding]:
    rules = (
        ("difference", difference, 0 < difference < math.inf, "a number above 0"),
        ("SD", sd, 0 < sd < math.inf, "a number above 0"),
        ("comparisons", comparisons, 1 <= comparisons <= MOST_COMPARISONS, "1 to a billion"),
        ("power", power, ALPHA < power < 1, f"between {ALPHA} and 1, such as {POWER}"),
    )
    for name, given, holds, wanted in rules:
        if not holds:
            message = f"The {name} must be {wanted}, not {given}."
            yield Finding(f"bad-{name.lower()}", "error", message)


def spread_in(votes: Votes, settings: Settings, between: str = "clips") -> Spread:
    """Estimate the SD of a subject's difference between two clips, or two HRCs, from earlier votes.

    Ours: it is √2 times the SD that is left once each clip's mean and each subject's bias are taken
    out. In a complete test, that is the root mean square of the SDs of all pairs. Of several
    dimensions, the widest counts.

    Args:
        votes: The valid subjects' ratings.
        settings: Gives the method, and the common set, whose HRCs are left out.
        between: A key of `BETWEEN`.

    Raises:
        InputError: The votes are choices, too few, or without any scatter.
    """
    if settings.method == "2afc":
        raise _no_sd("2AFC choices are not ratings, so they give no SD.")
    panels = [dimension.panel for dimension in split(votes, settings)]
    if between == "hrcs":
        common = set(map(plain_id, settings.common_src))
        own = np.array([plain_id(one.src) not in common for one in votes.stimuli], np.bool_)
        panels = [panel.pooled(np.where(own, panel.hrc, -1)) for panel in panels]
    estimates = [estimate for panel in panels if (estimate := _residual_variance(panel))]
    if not estimates:
        unit = "HRCs" if between == "hrcs" else "clips"
        raise _no_sd(f"An SD needs two valid subjects who rated the same two {unit}.")
    variance, freedom = max(estimates)
    if variance < 1e-18:
        raise _no_sd("All subjects gave the same differences, so their SD is 0.")
    message = f"The SD rests on {count(freedom, 'degree')} of freedom, and may be far off."
    doubt = Finding("sd-uncertain", "warning", message, "Try a larger SD too.")
    return Spread(math.sqrt(2 * variance), (doubt,) if freedom < _FEW_DEGREES_OF_FREEDOM else ())


def _residual_variance(panel: Panel) -> tuple[float, int] | None:
    """Fit vote = score + bias. Return the variance left and its degrees of freedom, if any."""
    fitted = np.count_nonzero(panel.rated) + np.count_nonzero(panel.raters) - 1
    freedom = int(len(panel.value) - fitted)
    if freedom < 1 or not len(panel.value):
        return None
    residual = panel.value
    for _ in range(_MOST_ROUNDS):
        means = panel.with_values(residual).mos[panel.stimulus]
        residual = panel.centred(residual - means)
        if np.abs(means).max() < 1e-6:
            break
    return float(residual @ residual) / freedom, freedom


def _no_sd(message: str) -> InputError:
    return InputError(Finding("no-sd", "error", message, "State the SD, or use other votes."))
