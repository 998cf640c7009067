"""How closely each subject follows the panel: r1 per PVS and r2 per HRC."""

import numpy as np

from screening.grouped import levels, means, ranks, ratio, sums
from screening.panel import Panel
from screening.votes import Codes, Floats, Mask

# A variance under this is rounding error, and the correlation is undefined.
_NO_VARIANCE = 1e-11


def pearson(xx: Floats, yy: Floats, xy: Floats, n: Codes | Floats) -> Floats:
    """Return Pearson's r from centred sums of squares and products over `n` rows, or NaN."""
    varies = np.minimum(xx, yy) > _NO_VARIANCE * n
    return np.clip(ratio(xy, np.sqrt(np.where(varies, xx * yy, 0))), -1, 1)


def correlate(panel: Panel, x: Floats, y: Floats) -> Floats:
    """Return each subject's Pearson r between `x` and `y`, which have a number per `panel` row.

    It is NaN for a subject whose `x` or `y` does not vary.
    """
    x, y = panel.centred(x), panel.centred(y)
    total = panel.subject_sums
    return pearson(total(x * x), total(y * y), total(x * y), panel.rated)


def r1_of(panel: Panel) -> Floats:
    """Return each subject's r1: the Pearson correlation of their votes with the MOS of `panel`.

    That MOS includes the subject. r1 is NaN where it is undefined.
    """
    return correlate(panel, panel.value, panel.mos[panel.stimulus])


def r2_of(panel: Panel, mos: Floats | None = None, subjects: Mask | None = None) -> Floats:
    """Compute r2: the correlation of a subject's mean vote per HRC with the mean MOS per HRC.

    Args:
        panel: The votes. PVSs with no HRC are left out.
        mos: The MOS per PVS to compare with; None for the panel's own.
        subjects: Marks the subjects to compute it for; None for all.

    Returns:
        r2 by subject code. It is NaN where it is undefined or was not asked for.
    """
    mos = panel.mos if mos is None else mos
    own = panel.by_hrc if subjects is None else panel.by_hrc.only(subjects)
    scored = (panel.hrc >= 0) & ~np.isnan(mos)
    per_hrc = means(panel.hrc[scored], mos[scored], own.n_stimuli)
    return correlate(own, own.value, per_hrc[own.stimulus])


def spearman_of(panel: Panel) -> Floats:
    """Return each subject's Spearman correlation with the MOS of `panel`; NaN if undefined.

    Ties get their average rank.
    """
    mos_level = levels(np.nan_to_num(panel.mos))[panel.stimulus]
    own = ranks(panel.subject, levels(panel.value), panel.n_subjects)
    return correlate(panel, own, ranks(panel.subject, mos_level, panel.n_subjects))


class ShrinkingPanel:
    """A panel that keeps its MOS and every r1 up to date while subjects leave one by one.

    A removal touches only the votes on the PVSs that this subject rated, so in a sparse test its
    cost does not grow with the size of the whole table.

    Attributes:
        panel: The votes at the start, which do not change.
        present: For each subject code, whether that subject has votes and has not been removed.
        mos: Each PVS's mean vote among those present.
    """

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.present: Mask = panel.rated > 0
        self.mos = panel.mos.copy()
        self._raters = panel.raters.copy()
        self._totals = sums(panel.stimulus, panel.value, panel.n_stimuli)
        # x is a vote less its subject's mean, and y the MOS less that subject's `_origin`.
        # `_x` is per row; `_y`, `_xx`, `_yy` and `_xy` are sums per subject.
        self._x = panel.centred(panel.value)
        self._xx = panel.subject_sums(self._x * self._x)
        self._recompute_sums()

    def _recompute_sums(self) -> None:
        panel = self.panel
        y = self.mos[panel.stimulus]
        # Summing around each subject's own mean keeps the later subtractions well conditioned.
        self._origin = panel.subject_means(y)
        y -= panel.per_row(self._origin)
        self._y = np.zeros(panel.n_subjects)
        self._yy = panel.subject_sums(y * y)
        self._xy = panel.subject_sums(self._x * y)

    def r1(self) -> Floats:
        """Return each subject's r1 against the current MOS; NaN for those who are not present."""
        n = self.panel.rated
        r1 = pearson(self._xx, self._yy - self._y**2 / np.maximum(n, 1), self._xy, n)
        return np.where(self.present, r1, np.nan)

    def r2(self, subjects: Mask) -> Floats:
        """Return r2 against the current MOS for the marked `subjects`, and NaN for the others."""
        return r2_of(self.panel, self.mos, subjects)

    def remove(self, subject: int) -> None:
        """Take the votes of `subject`, who must be present, out of the MOS."""
        panel = self.panel
        own = panel.rows_of(subject)
        touched = panel.stimulus[own]
        before = self.mos[touched]
        self.present[subject] = False
        self._totals[touched] -= panel.value[own]
        self._raters[touched] -= 1
        self.mos[touched] = ratio(self._totals[touched], self._raters[touched])
        affected_rows = panel.raters[touched].sum()
        if 4 * affected_rows > len(panel.value):
            self._recompute_sums()
        else:
            self._update_sums(touched, before)

    def _update_sums(self, touched: Codes, before: Floats) -> None:
        """Correct each subject's sums for the `touched` PVSs, whose MOS was `before`."""
        panel = self.panel
        lengths = panel.raters[touched]
        rows = panel.rows_on(touched)
        subject = panel.subject[rows]
        old = np.repeat(before, lengths) - self._origin[subject]
        change = np.repeat(self.mos[touched] - before, lengths)
        self._y += sums(subject, change, panel.n_subjects)
        self._yy += sums(subject, change * (2 * old + change), panel.n_subjects)
        self._xy += sums(subject, change * self._x[rows], panel.n_subjects)
