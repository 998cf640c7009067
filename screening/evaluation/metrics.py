"""How well one model's outputs predict the scores, with 95% intervals (ITU-T P.1401)."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy import special

from screening.evaluation.cubic import Cubic, fit_monotonic_cubic
from screening.labs.lines import pearson
from screening.votes import Floats

FIT_PARAMETERS = 4
FEWEST_CLIPS = FIT_PARAMETERS + 1
_Z95 = 1.96

Interval = tuple[float, float]


@dataclass(frozen=True)
class Metrics:
    """The outlier ratio and RMSE* are None where a clip's own interval is unknown."""

    n: int
    fit: Cubic
    pearson: float | None
    pearson_ci95: Interval | None
    spearman: float | None
    rmse: float
    rmse_ci95: Interval
    outlier_ratio: float | None
    outlier_ratio_ci95: Interval | None
    rmse_star: float | None

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"fit": asdict(self.fit) | {"rising": self.fit.rising}}


def measure(outputs: Floats, scores: Floats, intervals: Floats) -> Metrics:
    """`intervals` are the half-widths of the scores' 95% intervals, NaN where unknown."""
    n = len(scores)
    fit = fit_monotonic_cubic(outputs, scores)
    predicted = fit(outputs)
    errors = np.abs(scores - predicted)
    r = pearson(predicted, scores)
    rmse = _rmse(errors)
    known = bool(np.isfinite(intervals).all())
    outliers = float(np.mean(errors > intervals + 1e-12)) if known else None
    return Metrics(
        n=n,
        fit=fit,
        pearson=r,
        pearson_ci95=None if r is None else _pearson_interval(r, n),
        spearman=pearson(_ranks(outputs if fit.rising else -outputs), _ranks(scores)),
        rmse=rmse,
        rmse_ci95=_rmse_interval(rmse, n),
        outlier_ratio=outliers,
        outlier_ratio_ci95=None if outliers is None else _share_interval(outliers, n),
        rmse_star=_rmse(np.maximum(0, errors - intervals)) if known else None,
    )


def student_interval(sd: Floats, subjects: Floats) -> Floats:
    """Half the width of each mean's 95% interval; NaN for fewer than two subjects."""
    subjects = np.where(subjects > 1, subjects, np.nan)
    return np.asarray(special.stdtrit(subjects - 1, 0.975) * sd / np.sqrt(subjects))


def rmses_differ(first: tuple[float, int], second: tuple[float, int]) -> bool:
    """The F-test at 5% on two (RMSE, number of clips)."""
    (small, small_n), (large, large_n) = sorted((first, second))
    critical = special.fdtri(large_n - FIT_PARAMETERS, small_n - FIT_PARAMETERS, 0.95)
    return bool(large > 1e-12 and large**2 > critical * small**2)


def _rmse(errors: Floats) -> float:
    return math.sqrt(float(errors @ errors) / (len(errors) - FIT_PARAMETERS))


def _ranks(values: Floats) -> Floats:
    _, position, ties = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(ties) - (ties - 1) / 2)[position])


def _pearson_interval(r: float, n: int) -> Interval:
    if abs(r) >= 1:
        return r, r
    z, half = math.atanh(r), _Z95 / math.sqrt(n - 3)
    return math.tanh(z - half), math.tanh(z + half)


def _rmse_interval(rmse: float, n: int) -> Interval:
    freedom = n - FIT_PARAMETERS
    low, high = (rmse * math.sqrt(freedom / special.chdtri(freedom, p)) for p in (0.025, 0.975))
    return low, high


def _share_interval(share: float, n: int) -> Interval:
    half = _Z95 * math.sqrt(share * (1 - share) / n)
    return max(0.0, share - half), min(1.0, share + half)
