"""Screening against the panel's own standard, which suits tests whose clips are close in quality.

The rule is ours.
"""

import numpy as np

from screening.grouped import TOLERANCE, sums
from screening.panel import Panel
from screening.rules.base import Removal, Rule, Ruling, Thresholds
from screening.rules.correlation import pearson
from screening.votes import Codes, Floats, Mask

SHARE_OF_MEDIAN = 2 / 3
STANDARD_ERRORS = 2
# Keeps atanh finite.
LARGEST_R = 0.999


class AgainstOthers:
    """Each subject's correlation with the mean of the others, kept up to date as subjects leave.

    A removal touches only the votes on the PVSs that this subject rated.

    Attributes:
        panel: The votes at the start, which do not change.
        present: For each subject code, whether that subject has votes and has not been removed.
    """

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.present: Mask = panel.rated > 0
        self._raters = panel.raters.copy()
        # Summing around the middle of the votes keeps the later subtractions well conditioned.
        self._x = panel.value - (panel.value.mean() if len(panel.value) else 0)
        self._totals = sums(panel.stimulus, self._x, panel.n_stimuli)
        self._sum_own_votes()
        self._sum_others_votes()

    def _sum_own_votes(self) -> None:
        """Sum x, a subject's vote, over the PVSs that somebody else rated too."""
        panel = self.panel
        counts = (self._raters > 1)[panel.stimulus].astype(np.float64)
        x = self._x * counts
        self._n, self._sx, self._sxx = map(panel.subject_sums, (counts, x, x * x))

    def _sum_others_votes(self) -> None:
        y = self._mean_of_others(self.panel.stimulus, self._x)
        self._sy, self._syy, self._sxy = map(self.panel.subject_sums, (y, y * y, self._x * y))

    def _mean_of_others(self, stimulus: Codes, x: Floats) -> Floats:
        """Return y for the votes `x` on `stimulus`; 0 where nobody else rated it."""
        per_other = (self._raters > 1) / np.maximum(self._raters - 1, 1)
        y: Floats = (self._totals[stimulus] - x) * per_other[stimulus]
        return y

    def correlations(self) -> tuple[Floats, Floats]:
        """Return each subject's r, NaN if undefined or removed, and how many PVSs it rests on."""
        n = np.maximum(self._n, 1)
        xx, yy = self._sxx - self._sx**2 / n, self._syy - self._sy**2 / n
        r = pearson(xx, yy, self._sxy - self._sx * self._sy / n, n)
        return np.where(self.present, r, np.nan), self._n

    def remove(self, subject: int) -> None:
        """Take the votes of `subject`, who must be present, out of the others' means."""
        panel = self.panel
        own = panel.rows_of(subject)
        touched = panel.stimulus[own]
        self.present[subject] = False
        if 4 * panel.raters[touched].sum() > len(panel.value):
            self._take_out(own)
            self._sum_others_votes()
        else:
            rows = panel.rows_on(touched)
            who, stimulus, x = panel.subject[rows], panel.stimulus[rows], self._x[rows]
            before = self._mean_of_others(stimulus, x)
            self._take_out(own)
            change = self._mean_of_others(stimulus, x) - before
            self._sy += sums(who, change, panel.n_subjects)
            self._syy += sums(who, change * (2 * before + change), panel.n_subjects)
            self._sxy += sums(who, change * x, panel.n_subjects)
        self._forget_lone_votes(touched[self._raters[touched] == 1])

    def _take_out(self, rows: slice) -> None:
        touched = self.panel.stimulus[rows]
        self._totals[touched] -= self._x[rows]
        self._raters[touched] -= 1

    def _forget_lone_votes(self, stimuli: Codes) -> None:
        """Take the votes on `stimuli`, which have one rater left, out of their subjects' sums."""
        if len(stimuli):
            rows = self.panel.rows_on(stimuli)
            who, x, size = self.panel.subject[rows], self._x[rows], self.panel.n_subjects
            self._n -= np.bincount(who, minlength=size)
            self._sx -= sums(who, x, size)
            self._sxx -= sums(who, x * x, size)


def run(panel: Panel, removable: Mask, thresholds: Thresholds) -> Ruling:
    """Remove the failing subject with the lowest r and recompute, until nobody fails.

    r is a subject's Pearson correlation with the mean of the other subjects' votes, over the n PVSs
    that they and somebody else rated. A subject fails when r is under two thirds of the panel's
    median r, and atanh r lies more than 2 / √(n - 3) under the panel's median of that.

    Args:
        panel: The votes to judge.
        removable: For each subject code, whether that subject may be rejected.
        thresholds: Only passed on to the result, since this rule has none to set.

    Returns:
        The removals in order, and the median r of the whole panel.
    """
    remaining = AgainstOthers(panel)
    removals, medians = [], []
    while True:
        r, n = remaining.correlations()
        defined = ~np.isnan(r)
        if not defined.any():
            break
        z = np.arctanh(np.clip(r, -LARGEST_R, LARGEST_R))
        medians.append(float(np.median(r[defined])))
        chance = STANDARD_ERRORS / np.sqrt(np.maximum(n - 3, 1))
        far_below = r < SHARE_OF_MEDIAN * medians[-1] - TOLERANCE
        beyond_chance = z < np.median(z[defined]) - chance - TOLERANCE
        failing = removable & far_below & beyond_chance
        if not failing.any():
            break
        worst = int(np.argmin(np.where(failing, r, np.inf)))
        reason = (
            f"r = {r[worst]:.3f} with the others is under two thirds of the panel's "
            f"median, {medians[-1]:.3f}"
        )
        removals.append(Removal(worst, reason))
        remaining.remove(worst)
    return Ruling(removals, thresholds, median_r=medians[0] if medians else np.nan)


RELATIVE = Rule(
    "relative",
    "Correlation relative to the panel",
    "A subject is rejected when r, their correlation with the mean of the other subjects, is under "
    "two thirds of the panel's median r, and lower than chance explains. The lowest leaves first "
    "and every r is computed again.",
    run,
)
