"""Correlation screening after P.913: remove the worst subject, recompute, repeat."""

import numpy as np

from screening.panel import Panel
from screening.rules.base import Removal, Rule, Ruling, Thresholds, below, shortfall
from screening.rules.correlation import ShrinkingPanel
from screening.votes import Mask


def by_pvs(panel: Panel, removable: Mask, limits: Thresholds) -> Ruling:
    rest = ShrinkingPanel(panel)
    removals = []
    while (failing := removable & below(r1 := rest.r1(), limits.r1)).any():
        worst = int(np.argmin(np.where(failing, r1, np.inf)))
        r2 = rest.r2(np.arange(panel.n_subjects) == worst)
        removals.append(Removal(worst, shortfall("r1", r1[worst], limits.r1), r1[worst], r2[worst]))
        if rest.present.sum() <= 2:
            break
        rest.remove(worst)
    return Ruling(removals, limits)


def by_pvs_and_hrc(panel: Panel, removable: Mask, limits: Thresholds) -> Ruling:
    """A subject who has no r2 is judged on r1 alone."""
    rest = ShrinkingPanel(panel)
    removals = []
    while (suspect := removable & below(r1 := rest.r1(), limits.r1)).any():
        r2 = rest.r2(suspect)
        failing = suspect & (below(r2, limits.r2) | np.isnan(r2))
        if not failing.any():
            break
        short1, short2 = (limits.r1 or 0) - r1, (limits.r2 or 0) - r2
        short = np.where(np.isnan(r2), short1, (short1 + short2) / 2)
        worst = int(np.argmax(np.where(failing, short, -np.inf)))
        second = "r2 is undefined" if np.isnan(r2[worst]) else shortfall("r2", r2[worst], limits.r2)
        reason = f"{shortfall('r1', r1[worst], limits.r1)} and {second}"
        removals.append(Removal(worst, reason, r1[worst], r2[worst]))
        if rest.present.sum() <= 2:
            break
        rest.remove(worst)
    return Ruling(removals, limits)


LPCC = Rule(
    "lpcc",
    "Correlation per PVS",
    "A subject is rejected when r1, their correlation with the MOS per PVS, is below {r1:g}. "
    "The lowest leaves first and every r1 is computed again.",
    by_pvs,
    Thresholds(r1=0.75),
    iterative=True,
)
LPCC_HRC = Rule(
    "lpcc-hrc",
    "Correlation per PVS and per HRC",
    "A subject is rejected when r1, their correlation with the MOS per PVS, is below {r1:g} and "
    "r2, the same per HRC, is below {r2:g}. The worst leaves first and both are computed again.",
    by_pvs_and_hrc,
    Thresholds(r1=0.75, r2=0.8),
    iterative=True,
)
