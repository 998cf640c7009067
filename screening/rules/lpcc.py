"""Correlation screening after P.913: remove the worst subject, recompute, repeat."""

import numpy as np

from screening.panel import Panel
from screening.rules.base import Removal, Rule, Ruling, Thresholds, below, shortfall
from screening.rules.correlation import ShrinkingPanel
from screening.votes import Mask


def by_pvs(panel: Panel, removable: Mask, thresholds: Thresholds) -> Ruling:
    """Remove the subject with the lowest r1 and recompute, until nobody is below the threshold.

    Source: ITU-T P.913. Stopping at two subjects is ours.

    Args:
        panel: The votes to judge.
        removable: For each subject code, whether that subject may be rejected.
        thresholds: `r1` is the lowest correlation with the MOS per PVS that passes.

    Returns:
        The removals in order. If one of the last two subjects fails, they end the list, so that
        `Verdicts`, which spares them, can tell that screening stopped early.
    """
    remaining = ShrinkingPanel(panel)
    removals = []
    while True:
        r1 = remaining.r1()
        failing = removable & below(r1, thresholds.r1)
        if not failing.any():
            break
        worst = int(np.argmin(np.where(failing, r1, np.inf)))
        r2 = remaining.r2(np.arange(panel.n_subjects) == worst)
        reason = shortfall("r1", r1[worst], thresholds.r1)
        removals.append(Removal(worst, reason, r1[worst], r2[worst]))
        if remaining.present.sum() <= 2:
            break
        remaining.remove(worst)
    return Ruling(removals, thresholds)


def by_pvs_and_hrc(panel: Panel, removable: Mask, thresholds: Thresholds) -> Ruling:
    """Remove the worst subject who fails on both r1 and r2 and recompute, until nobody does.

    The worst is the one furthest below the two thresholds, on average.

    Source: ITU-T P.913. Ours: a subject who has no r2 is judged on r1 alone.

    Args:
        panel: The votes to judge.
        removable: For each subject code, whether that subject may be rejected.
        thresholds: The lowest correlations that pass: `r1` per PVS and `r2` per HRC.

    Returns:
        The removals in order, ending as those of `by_pvs` do.
    """
    remaining = ShrinkingPanel(panel)
    removals = []
    while True:
        r1 = remaining.r1()
        suspect = removable & below(r1, thresholds.r1)
        if not suspect.any():
            break
        r2 = remaining.r2(suspect)
        failing = suspect & (below(r2, thresholds.r2) | np.isnan(r2))
        if not failing.any():
            break
        r1_gap, r2_gap = (thresholds.r1 or 0) - r1, (thresholds.r2 or 0) - r2
        gap = np.where(np.isnan(r2), r1_gap, (r1_gap + r2_gap) / 2)
        worst = int(np.argmax(np.where(failing, gap, -np.inf)))
        r2_reason = (
            "r2 is undefined" if np.isnan(r2[worst]) else shortfall("r2", r2[worst], thresholds.r2)
        )
        reason = f"{shortfall('r1', r1[worst], thresholds.r1)} and {r2_reason}"
        removals.append(Removal(worst, reason, r1[worst], r2[worst]))
        if remaining.present.sum() <= 2:
            break
        remaining.remove(worst)
    return Ruling(removals, thresholds)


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
