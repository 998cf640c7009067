"""What a screening rule takes and gives, and the helpers that the rules share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from screening.grouped import TOLERANCE
from screening.panel import Panel
from screening.votes import Floats, Mask


@dataclass(frozen=True)
class Thresholds:
    """The correlations that a rule holds subjects to; None where it has no such threshold.

    Attributes:
        r1: The threshold for the correlation with the MOS per PVS.
        r2: The threshold for the correlation per HRC.
    """

    r1: float | None = None
    r2: float | None = None


@dataclass(frozen=True)
class Removal:
    """One subject whom a rule rejects.

    Attributes:
        subject: The subject's code.
        reason: Why, with the figures, such as "r1 = 0.743 is below 0.75".
        r1: Their r1 at the moment of removal, from a rule that recomputes it. Otherwise NaN.
        r2: Their r2 at that moment, likewise.
    """

    subject: int
    reason: str
    r1: float = np.nan
    r2: float = np.nan


@dataclass(frozen=True)
class Ruling:
    """What a rule makes of a panel.

    Attributes:
        removals: Those who fail, worst first. `Verdicts` cuts the list so that two subjects stay.
        thresholds: Those that they were held to, which `bt1788` derives from the panel.
        median_r: From `relative`, the whole panel's median correlation with the others.
    """

    removals: list[Removal]
    thresholds: Thresholds
    median_r: float = np.nan


@dataclass(frozen=True)
class Rule:
    """A screening rule.

    Attributes:
        name: Its key in `RULES`, such as `lpcc`.
        title: Its name for people.
        criteria: A text that says when it rejects, with format fields for `r1` and `r2`.
        run: Applies it. Takes the panel, a mask of the subjects who may be removed, and the
            thresholds.
        thresholds: Its default thresholds.
        iterative: Whether it recomputes r1 after each removal.
    """

    name: str
    title: str
    criteria: str
    run: Callable[[Panel, Mask, Thresholds], Ruling]
    thresholds: Thresholds = Thresholds()
    iterative: bool = False


def below(values: Floats, threshold: float | None) -> Mask:
    """Mark the `values` that lie below `threshold` by more than rounding error.

    An undefined correlation (NaN) is below nothing, and nothing is below a threshold of None.
    """
    if threshold is None:
        return np.zeros(len(values), np.bool_)
    return values < threshold - TOLERANCE


def worst_first(failing: Mask, merit: Floats) -> list[int]:
    """Return the codes of the `failing` subjects, lowest `merit` first and tied ones in order."""
    codes = np.flatnonzero(failing)
    ordered: list[int] = codes[np.argsort(merit[codes], kind="stable")].tolist()
    return ordered


def shortfall(name: str, value: float, threshold: float | None) -> str:
    """Word a reason from a figure's `name`, `value` and `threshold`: "r1 = 0.743 is below 0.75".

    It has as many digits as it takes for the value to look lower than the threshold.
    """
    limit = threshold or 0.0
    digits = next((n for n in range(3, 10) if round(value, n) < round(limit, n)), 10)
    return f"{name} = {value:.{digits}f} is below {round(limit, digits):.10g}"
