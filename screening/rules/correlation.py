"""How closely each subject follows the panel: r1 per PVS and r2 per HRC."""

from functools import cached_property

import numpy as np

from screening.grouped import levels, means, ranks, ratio, spans, sums
from screening.panel import Panel
from screening.votes import Codes, Floats, Mask

# A variance under this is rounding error, and the correlation is undefined.
_NO_VARIANCE = 1e-11


def _pearson(xx: Floats, yy: Floats, xy: Floats, n: Codes) -> Floats:
    varies = np.minimum(xx, yy) > _NO_VARIANCE * n
    return np.clip(ratio(xy, np.sqrt(np.where(varies, xx * yy, 0))), -1, 1)


def correlate(panel: Panel, x: Floats, y: Floats) -> Floats:
    """Pearson's r between two numbers per row, for each subject; NaN where it is undefined."""
    x, y = panel.centred(x), panel.centred(y)
    total = panel.subject_sums
    return _pearson(total(x * x), total(y * y), total(x * y), panel.rated)


def r1_of(panel: Panel) -> Floats:
    return correlate(panel, panel.value, panel.mos[panel.stimulus])


def r2_of(panel: Panel, mos: Floats | None = None, subjects: Mask | None = None) -> Floats:
    mos = panel.mos if mos is None else mos
    own = panel.by_hrc if subjects is None else panel.by_hrc.only(subjects)
    scored = (panel.hrc >= 0) & ~np.isnan(mos)
    per_hrc = means(panel.hrc[scored], mos[scored], own.n_stimuli)
    return correlate(own, own.value, per_hrc[own.stimulus])


def spearman_of(panel: Panel) -> Floats:
    mos_level = levels(np.nan_to_num(panel.mos))[panel.stimulus]
    own = ranks(panel.subject, levels(panel.value), panel.n_subjects)
    return correlate(panel, own, ranks(panel.subject, mos_level, panel.n_subjects))


class ShrinkingPanel:
    """The MOS and every r1 while subjects leave one by one.

    A removal touches only the votes on the PVSs that this subject rated, so in a sparse test
    its cost does not grow with the size of the whole table.
    """

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.present: Mask = panel.rated > 0
        self.mos = panel.mos.copy()
        self._raters = panel.raters.copy()
        self._totals = sums(panel.stimulus, panel.value, panel.n_stimuli)
        self._x = panel.centred(panel.value)
        self._xx = panel.subject_sums(self._x * self._x)
        self._sum_afresh()

    def _sum_afresh(self) -> None:
        panel = self.panel
        y = self.mos[panel.stimulus]
        # Summing around each subject's own mean keeps the later subtractions well conditioned.
        self._origin = panel.subject_means(y)
        y -= panel.spread(self._origin)
        self._y = np.zeros(panel.n_subjects)
        self._yy = panel.subject_sums(y * y)
        self._xy = panel.subject_sums(self._x * y)

    @cached_property
    def _rows_by_stimulus(self) -> Codes:
        narrow = self.panel.stimulus.astype(np.min_scalar_type(self.panel.n_stimuli))
        return np.argsort(narrow, kind="stable")

    def r1(self) -> Floats:
        n = self.panel.rated
        r1 = _pearson(self._xx, self._yy - self._y**2 / np.maximum(n, 1), self._xy, n)
        return np.where(self.present, r1, np.nan)

    def r2(self, subjects: Mask) -> Floats:
        return r2_of(self.panel, self.mos, subjects)

    def remove(self, subject: int) -> None:
        panel = self.panel
        own = panel.rows_of(subject)
        touched = panel.stimulus[own]
        before = self.mos[touched]
        self.present[subject] = False
        self._totals[touched] -= panel.value[own]
        self._raters[touched] -= 1
        self.mos[touched] = ratio(self._totals[touched], self._raters[touched])
        if 4 * panel.raters[touched].sum() > len(panel.value):
            self._sum_afresh()
        else:
            self._update(touched, before)

    def _update(self, touched: Codes, before: Floats) -> None:
        panel = self.panel
        lengths = panel.raters[touched]
        rows = self._rows_by_stimulus[spans(np.cumsum(panel.raters)[touched] - lengths, lengths)]
        who = panel.subject[rows]
        old = np.repeat(before, lengths) - self._origin[who]
        change = np.repeat(self.mos[touched] - before, lengths)
        self._y += sums(who, change, panel.n_subjects)
        self._yy += sums(who, change * (2 * old + change), panel.n_subjects)
        self._xy += sums(who, change * self._x[rows], panel.n_subjects)
