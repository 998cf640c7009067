"""How well one model's outputs predict the scores, with 95% intervals (ITU-T P.1401)."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy import special

from screening.evaluation.mappings import CUBIC, MAPPINGS, Fit, fit_to_json
from screening.labs.lines import pearson
from screening.votes import Floats

FIT_PARAMETERS = 4
FEWEST_CLIPS = FIT_PARAMETERS + 1
_Z95 = 1.96

Interval = tuple[float, float]


@dataclass(frozen=True)
class Metrics:
    """One model's figures. Each `_ci95` is the low and high end of a figure's 95% interval.

    Attributes:
        n: The number of clips.
        fit: The mapping from outputs to predicted scores.
        pearson: The correlation of predicted and actual scores, or None if it is undefined.
        pearson_ci95: By Fisher's z.
        spearman: The rank correlation of outputs and scores, with the sign of the fit taken out.
        kendall: Kendall's tau-b, likewise.
        rmse: The root mean squared error of the predicted scores, with n - 4 below the line.
        rmse_ci95: By chi-square.
        outlier_ratio: The share of clips whose error exceeds their own 95% interval. None if any
            clip's interval is unknown.
        outlier_ratio_ci95: By the normal approximation to the binomial.
        rmse_star: RMSE*, the RMSE of the part of each error beyond the clip's interval. None if any
            clip's interval is unknown.
    """

    n: int
    fit: Fit
    pearson: float | None
    pearson_ci95: Interval | None
    spearman: float | None
    kendall: float | None
    rmse: float
    rmse_ci95: Interval
    outlier_ratio: float | None
    outlier_ratio_ci95: Interval | None
    rmse_star: float | None

    def to_json(self) -> dict[str, Any]:
        """Return the fields by name, with `rising` and `mapping` added to the fit."""
        return asdict(self) | {"fit": fit_to_json(self.fit)}


def measure(outputs: Floats, scores: Floats, intervals: Floats, mapping: str = CUBIC) -> Metrics:
    """Map a model's outputs to the scores, and measure how well they agree.

    Source: ITU-T P.1401.

    Args:
        outputs: The model's output for each of at least `FEWEST_CLIPS` clips, not all equal.
        scores: The same clips' subjective scores.
        intervals: Half the width of each score's 95% interval, or NaN where it is unknown.
        mapping: A key of `MAPPINGS`.
    """
    n = len(scores)
    fit = MAPPINGS[mapping](outputs, scores)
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
        spearman=spearman(outputs, scores, fit.rising),
        kendall=_kendall(outputs, scores, fit.rising),
        rmse=rmse,
        rmse_ci95=_rmse_interval(rmse, n),
        outlier_ratio=outliers,
        outlier_ratio_ci95=None if outliers is None else _share_interval(outliers, n),
        rmse_star=_rmse(np.maximum(0, errors - intervals)) if known else None,
    )


def spearman(outputs: Floats, scores: Floats, rising: bool) -> float | None:
    """Return the rank correlation, negated unless the model is `rising`; None if undefined."""
    return pearson(_ranks(outputs if rising else -outputs), _ranks(scores))


def _kendall(outputs: Floats, scores: Floats, rising: bool) -> float | None:
    from scipy.stats import kendalltau

    tau = float(kendalltau(outputs if rising else -outputs, scores, method="asymptotic").statistic)
    return tau if math.isfinite(tau) else None


def student_interval(sd: Floats, subjects: Floats) -> Floats:
    """Return half the width of each mean's 95% interval, by Student's t.

    Args:
        sd: The standard deviation of each clip's votes.
        subjects: How many subjects rated each clip. Fewer than two give NaN.
    """
    subjects = np.where(subjects > 1, subjects, np.nan)
    return np.asarray(special.stdtrit(subjects - 1, 0.975) * sd / np.sqrt(subjects))


def rmses_differ(first: tuple[float, int], second: tuple[float, int]) -> bool:
    """Return whether an F-test at 5% tells two models' squared RMSEs apart.

    Source: ITU-T P.1401.

    Args:
        first: One model's RMSE and its number of clips N, which gives N - 4 degrees of freedom.
        second: The same for the other model. The order does not matter.
    """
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
