"""What a screening rule is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from screening.grouped import TOLERANCE
from screening.panel import Panel
from screening.votes import Floats, Mask


@dataclass(frozen=True)
class Thresholds:
    r1: float | None = None
    r2: float | None = None


@dataclass(frozen=True)
class Removal:
    """A rule that recomputes the MOS gives `r1` and `r2` as they were at this moment."""

    subject: int
    reason: str
    r1: float = np.nan
    r2: float = np.nan


@dataclass(frozen=True)
class Ruling:
    """Those who fail, worst first, and the thresholds that they were held to."""

    removals: list[Removal]
    thresholds: Thresholds


@dataclass(frozen=True)
class Rule:
    """`run` takes the panel, the subjects who may be removed, and the thresholds.

    `criteria` is a sentence with places for `r1` and `r2`.
    """

    name: str
    title: str
    criteria: str
    run: Callable[[Panel, Mask, Thresholds], Ruling]
    thresholds: Thresholds = Thresholds()
    iterative: bool = False


def below(values: Floats, threshold: float | None) -> Mask:
    """A correlation that is undefined is below nothing."""
    if threshold is None:
        return np.zeros(len(values), np.bool_)
    return values < threshold - TOLERANCE


def worst_first(failing: Mask, merit: Floats) -> list[int]:
    codes = np.flatnonzero(failing)
    ordered: list[int] = codes[np.argsort(merit[codes], kind="stable")].tolist()
    return ordered


def shortfall(name: str, value: float, threshold: float | None) -> str:
    """With as many digits as it takes for the value to look lower than the threshold."""
    limit = threshold or 0.0
    digits = next((n for n in range(3, 10) if round(value, n) < round(limit, n)), 10)
    return f"{name} = {value:.{digits}f} is below {round(limit, digits):.10g}"
