"""Mean, SD and 95% interval per PVS, or per group of PVSs."""

from dataclasses import dataclass

import numpy as np

from screening.grouped import ratio, sums
from screening.panel import Panel
from screening.votes import Codes, Floats

NORMAL_95 = 1.96


@dataclass(frozen=True)
class Summary:
    n: Codes
    mean: Floats
    sd: Floats
    ci95: Floats


def summarise(panel: Panel, weight: Floats | None = None, student_t: bool = False) -> Summary:
    """With a `weight` per subject the mean is weighted, and SD divides by n as the model has it."""
    n, size = panel.raters, panel.n_stimuli
    deviation = panel.value - panel.mos[panel.stimulus]
    squares = sums(panel.stimulus, deviation * deviation, size)
    if weight is None:
        mean, sd = panel.mos, np.sqrt(ratio(squares, n - 1))
    else:
        share = panel.spread(weight)
        shift = ratio(
            sums(panel.stimulus, share * deviation, size), sums(panel.stimulus, share, size)
        )
        mean, sd = panel.mos + shift, np.sqrt(ratio(squares, n * (n > 1)))
    factor = _student(n) if student_t else NORMAL_95
    return Summary(n, mean, sd, factor * ratio(sd, np.sqrt(n)))


def _student(n: Codes) -> Floats:
    from scipy.special import stdtrit

    return np.asarray(stdtrit(np.maximum(n - 1, 1), 0.975), np.float64)
