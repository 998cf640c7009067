"""The least-squares cubic that is monotonic over the data, found exactly.

The slope of a cubic is a parabola. At the optimum it either stays clear of zero over the range, or
is zero at one end, at both ends, at one point inside (where it must be a double root), or
everywhere. Each case is a linear fit, so the answer is the best of those that are monotonic.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from screening.votes import Floats

_SLOPE_TOLERANCE = 1e-9
_ONE = (1.0, 0.0, 0.0, 0.0)
# Cubics in t, lowest power first, that span each case on -1 <= t <= 1.
_FREE = (_ONE, (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1))
_FLAT_AT_LOW_END = (_ONE, (0, 2, 1, 0), (0, -3, 0, 1))
_FLAT_AT_HIGH_END = (_ONE, (0, -2, 1, 0), (0, -3, 0, 1))
_FLAT_AT_BOTH_ENDS = (_ONE, (0, -3, 0, 1))
_CONSTANT = (_ONE,)


@dataclass(frozen=True)
class Cubic:
    """A mapping from a model's outputs to predicted scores. Call it with the outputs.

    Attributes:
        coefficients: Lowest power first. They apply to t, the output with `low` to `high` scaled to
            -1 to 1.
        low: The lowest output that it was fitted to.
        high: The highest.
    """

    coefficients: tuple[float, ...]
    low: float
    high: float

    def __call__(self, outputs: Floats) -> Floats:
        """Return the predicted score for each of `outputs`."""
        return np.asarray(Polynomial(self.coefficients)(scaled(outputs, self.low, self.high)))

    @property
    def rising(self) -> bool:
        """Whether the score predicted at `high` is at least that at `low`."""
        return self.coefficients[1] + self.coefficients[3] >= 0


def fit_monotonic_cubic(outputs: Floats, scores: Floats) -> Cubic:
    """Fit the least-squares cubic that never turns between the lowest and highest output.

    It may rise or fall, whichever fits better.

    Source: ITU-T P.1401.

    Args:
        outputs: The model's output for each clip. They must not all be equal.
        scores: The same clips' subjective scores.
    """
    low, high = float(outputs.min()), float(outputs.max())
    powers = np.vander(scaled(outputs, low, high), 4, increasing=True)
    fits = (basis @ np.linalg.lstsq(powers @ basis, scores)[0] for basis in _bases(powers, scores))
    best = min(filter(_is_monotonic, fits), key=lambda fit: np.sum((powers @ fit - scores) ** 2))
    return Cubic(tuple(best.tolist()), low, high)


def scaled(outputs: Floats, low: float, high: float) -> Floats:
    """Return the `outputs` with `low` to `high` scaled to -1 to 1."""
    return (outputs - (low / 2 + high / 2)) / (high / 2 - low / 2)


def _bases(powers: Floats, scores: Floats) -> Iterator[Floats]:
    for case in (_FREE, _FLAT_AT_LOW_END, _FLAT_AT_HIGH_END, _FLAT_AT_BOTH_ENDS, _CONSTANT):
        yield np.array(case, dtype=float).T
    for at in _flat_points(powers, scores):
        yield np.array((_ONE, (0, 3 * at**2, -3 * at, 1))).T


def _flat_points(powers: Floats, scores: Floats) -> list[float]:
    """Return every u at which a + b (t - u)^3 may fit best.

    Those are the ends, and the turning points of covariance^2 / variance as a function of u.
    """
    terms = powers[:, :0:-1] * (1, -3, 3)
    terms = terms - terms.mean(axis=0)
    covariance = Polynomial(terms.T @ scores)
    products = np.fliplr(terms.T @ terms)
    variance = Polynomial([products.trace(offset) for offset in range(2, -3, -1)])
    slope = 2 * covariance.deriv() * variance - covariance * variance.deriv()
    # The fifth powers cancel; left as rounding noise, they would spoil the other roots.
    turns = slope.cutdeg(4).trim(1e-14 * np.abs(slope.coef).max()).roots()
    return [-1.0, 1.0, *np.clip(turns.real, -1, 1).tolist()]


def _is_monotonic(coefficients: Floats) -> bool:
    slope = Polynomial(coefficients).deriv()
    _, _, square, cube = coefficients
    vertex = -square / (3 * cube) if abs(square) < 3 * abs(cube) else 1.0
    slopes = slope(np.array([-1.0, vertex, 1.0]))
    tolerance = _SLOPE_TOLERANCE * np.abs(slopes).max()
    return bool(slopes.min() >= -tolerance or slopes.max() <= tolerance)
