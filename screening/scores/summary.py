"""Mean, SD and 95% interval per PVS, or per group of PVSs."""

from dataclasses import dataclass

import numpy as np

from screening.grouped import ratio, sums
from screening.panel import Panel
from screening.votes import Codes, Floats

NORMAL_95 = 1.96


@dataclass(frozen=True)
class Summary:
    """The statistics of each PVS, or of each group of PVSs, by its code.

    Attributes:
        n: How many subjects rated it.
        mean: Their mean vote; NaN with no subject.
        sd: The SD of their votes; NaN with fewer than two subjects.
        ci95: Half the width of the mean's 95% interval; NaN likewise.
    """

    n: Codes
    mean: Floats
    sd: Floats
    ci95: Floats


def summarise(panel: Panel, weight: Floats | None = None, student_t: bool = False) -> Summary:
    """Compute the mean, SD and 95% interval of the votes on each PVS.

    Source: ITU-R BT.500 for the interval, 1.96 SD / √n.

    Args:
        panel: The votes, or the differential votes.
        weight: Each subject's weight under the subject model. The mean is then weighted, and the SD
            divides by n as the model has it. With None, the SD divides by n - 1.
        student_t: Use Student's t on n - 1 degrees of freedom in place of 1.96.
    """
    n, size = panel.raters, panel.n_stimuli
    deviation = panel.value - panel.mos[panel.stimulus]
    squares = sums(panel.stimulus, deviation * deviation, size)
    if weight is None:
        mean, sd = panel.mos, np.sqrt(ratio(squares, n - 1))
    else:
        row_weight = panel.per_row(weight)
        shift = ratio(
            sums(panel.stimulus, row_weight * deviation, size),
            sums(panel.stimulus, row_weight, size),
        )
        mean = panel.mos + shift
        sd = np.where(n > 1, np.sqrt(ratio(squares, n)), np.nan)
    factor = _student_t_factor(n) if student_t else NORMAL_95
    return Summary(n, mean, sd, factor * ratio(sd, np.sqrt(n)))


def _student_t_factor(n: Codes) -> Floats:
    from scipy.special import stdtrit

    return np.asarray(stdtrit(np.maximum(n - 1, 1), 0.975), np.float64)
