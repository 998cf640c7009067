"""Screening against the panel's own standard, which suits tests whose clips are close in quality.

The rule is ours.
"""

from functools import cached_property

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
        # x is a vote, and y the mean of the others' votes on its PVS. Sums are per subject.
        # Summing around the middle of the votes keeps the later subtractions well conditioned.
        self._x = panel.value - (panel.value.mean() if len(panel.value) else 0)
        self._totals = sums(panel.stimulus, self._x, panel.n_stimuli)
        self._sum_own_votes()
        self._sum_others_votes()

    def _sum_own_votes(self) -> None:
        """Sum x, a subject's vote, over the PVSs that somebody else rated too."""
        panel = self.panel
        terms = (self._raters > 1).astype(np.float64).take(panel.stimulus)
        self._n = panel.subject_sums(terms)
        terms *= self._x
        self._sx = panel.subject_sums(terms)
        terms *= terms
        self._sxx = panel.subject_sums(terms)

    def _sum_others_votes(self) -> None:
        panel = self.panel
        y = self._totals.take(panel.stimulus)
        y -= self._x
        y *= _per_other(self._raters).take(panel.stimulus)
        self._sy = panel.subject_sums(y)
        self._syy = panel.subject_sums(y * y)
        self._sxy = panel.subject_sums(self._x * y)

    @cached_property
    def _by_stimulus(self) -> tuple[Codes, Floats]:
        """The subjects and x in order of PVS, so that a PVS's votes lie together in memory."""
        panel = self.panel
        subjects = panel.subject.astype(np.min_scalar_type(panel.n_subjects))
        return subjects[panel.rows_by_stimulus], self._x[panel.rows_by_stimulus]

    def _mean_of_others(self, stimuli: Codes, x: Floats) -> Floats:
        """Return y for `x`, which holds all votes on `stimuli`, PVS by PVS."""
        lengths = self.panel.raters[stimuli]
        y: Floats = np.repeat(self._totals[stimuli], lengths) - x
        y *= np.repeat(_per_other(self._raters[stimuli]), lengths)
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
            places = panel.places_of(touched)
            subjects, votes = self._by_stimulus
            who, x = subjects[places].astype(np.intp), votes[places]
            before = self._mean_of_others(touched, x)
            self._take_out(own)
            change = self._mean_of_others(touched, x) - before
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


def _per_other(raters: Codes) -> Floats:
    """Return 1 over the number of other raters; 0 where there is none, so that y is 0 too."""
    weight: Floats = (raters > 1) / np.maximum(raters - 1, 1)
    return weight


def _middle(values: Floats) -> Floats:
    """Return the two middle `values`, whose mean is the median; the same twice if they are odd."""
    places = [(len(values) - 1) // 2, len(values) // 2]
    return np.sort(values)[places]


def fisher_z(r: Floats) -> Floats:
    """Return atanh `r`, on which a correlation's error no longer depends on its size."""
    return np.arctanh(np.clip(r, -LARGEST_R, LARGEST_R))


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
        middle = _middle(r[defined])
        medians.append(float(middle.mean()))
        chance = STANDARD_ERRORS / np.sqrt(np.maximum(n - 3, 1))
        far_below = r < SHARE_OF_MEDIAN * medians[-1] - TOLERANCE
        beyond_chance = fisher_z(r) < fisher_z(middle).mean() - chance - TOLERANCE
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
