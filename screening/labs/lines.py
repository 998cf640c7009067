"""The least-squares line between two sets of scores for the same clips."""

from dataclasses import dataclass

import numpy as np

from screening.votes import Floats

_NO_SPREAD = 1e-12


@dataclass(frozen=True)
class Line:
    """A straight line, y = gain x + offset, and how well it fits.

    Attributes:
        gain: Its slope.
        offset: Its y where x is 0.
        r: Pearson's correlation of the points that it was fitted to.
    """

    gain: float
    offset: float
    r: float


def pearson(x: Floats, y: Floats) -> float | None:
    """Return Pearson's r between `x` and `y`, or None where either does not vary."""
    if len(x) < 2 or min(np.ptp(x), np.ptp(y)) < _NO_SPREAD:
        return None
    return float(np.corrcoef(x, y)[0, 1])


def fit_line(x: Floats, y: Floats) -> Line | None:
    """Fit `y` = gain `x` + offset by least squares; return None where either does not vary."""
    r = pearson(x, y)
    if r is None:
        return None
    gain = r * float(y.std() / x.std())
    return Line(gain, float(y.mean() - gain * x.mean()), r)
