"""The least-squares logistic with four parameters, a + (b - a) / (1 + exp(-c (t - d)))."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import expit

from screening.evaluation.cubic import scaled
from screening.votes import Floats

_STEEPNESSES = np.geomspace(0.5, 500, 7)
_MIDDLES = np.linspace(0, 1, 9)
_SEARCHES = 4
# Of ln c and d. Beyond them the curve is a line, a step or an exponential to within rounding.
_BOUNDS = ((-7.0, -20.0), (14.0, 20.0))


@dataclass(frozen=True)
class Logistic:
    """A mapping from a model's outputs to predicted scores. Call it with the outputs.

    Attributes:
        coefficients: a, b, c and d, where c is positive. They apply to t, the output with `low` to
            `high` scaled to -1 to 1.
        low: The lowest output that it was fitted to.
        high: The highest.
    """

    coefficients: tuple[float, ...]
    low: float
    high: float

    def __call__(self, outputs: Floats) -> Floats:
        """Return the predicted score for each of `outputs`."""
        a, b, c, d = self.coefficients
        z = c * (scaled(outputs, self.low, self.high) - d)
        # Unlike a + (b - a) s, this keeps its digits where one end lies very far off.
        return np.asarray(a * expit(-z) + b * expit(z))

    @property
    def rising(self) -> bool:
        """Whether the score predicted at `high` is at least that at `low`."""
        return self.coefficients[1] >= self.coefficients[0]


def fit_logistic(outputs: Floats, scores: Floats) -> Logistic:
    """Fit the logistic by least squares. It may rise or fall.

    For any steepness c and middle d, the best ends a and b follow from a straight line. So only
    those two are searched, from the best few places on a grid, as the error has local minima.

    Args:
        outputs: The model's output for each clip. They must not all be equal.
        scores: The same clips' subjective scores.
    """
    from scipy.optimize import least_squares

    low, high = float(outputs.min()), float(outputs.max())
    t = scaled(outputs, low, high)

    def errors(shape: Floats) -> Floats:
        return _best_ends(np.exp(shape[0]) * (t - shape[1]), scores)[2]

    grid = map(np.array, product(np.log(_STEEPNESSES), np.unique(np.quantile(t, _MIDDLES))))
    starts = sorted(grid, key=lambda shape: float(np.sum(errors(shape) ** 2)))[:_SEARCHES]
    searches = (least_squares(errors, start, bounds=_BOUNDS, max_nfev=60) for start in starts)
    log_c, d = min(searches, key=lambda search: search.cost).x.tolist()
    c = float(np.exp(log_c))
    a, b, _ = _best_ends(c * (t - d), scores)
    return Logistic((a, b, c, d), low, high)


def _best_ends(z: Floats, scores: Floats) -> tuple[float, float, Floats]:
    """Return the least-squares a and b of a + (b - a) / (1 + exp(-z)), and the errors."""
    # A curve that is nearly 1 throughout has lost its digits; its mirror image has not.
    mirrored = z.mean() > 0
    curve = expit(-z if mirrored else z)
    centred = curve - curve.mean()
    squares = float(centred @ centred)
    span = float(centred @ scores) / squares if squares > 1e-200 else 0.0
    near = float(scores.mean() - span * curve.mean())
    errors = scores - near - span * curve
    return (near + span, near, errors) if mirrored else (near, near + span, errors)
