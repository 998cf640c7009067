"""Screening after BT.1788: the lower of Pearson and Spearman against a panel-made threshold."""

import numpy as np

from screening.panel import Panel
from screening.rules.base import Removal, Rule, Ruling, Thresholds, below, shortfall, worst_first
from screening.rules.correlation import r1_of, spearman_of
from screening.votes import Mask

CAPS = {"samviq": 0.85, "dscqs": 0.85}


def run(panel: Panel, removable: Mask, thresholds: Thresholds) -> Ruling:
    """Reject, in one pass, each subject whose lower correlation is below the panel's threshold.

    A subject's figure is the lower of their Pearson and Spearman correlations with the MOS. The
    threshold is the mean of those figures minus their SD, or the cap if that is lower.

    Source: ITU-R BT.1788.

    Args:
        panel: The votes to judge.
        removable: For each subject code, whether that subject may be rejected.
        thresholds: `r1` is the cap on the threshold.

    Returns:
        Those who fail, lowest first, and the threshold applied. If fewer than two subjects have a
        figure, nobody fails.
    """
    lower = np.minimum(r1_of(panel), spearman_of(panel))
    defined = lower[~np.isnan(lower)]
    if len(defined) < 2 or thresholds.r1 is None:
        return Ruling([], thresholds)
    threshold = min(thresholds.r1, float(defined.mean() - defined.std(ddof=1)))
    removals = [
        Removal(code, shortfall("min(Pearson, Spearman)", lower[code], threshold))
        for code in worst_first(removable & below(lower, threshold), lower)
    ]
    return Ruling(removals, Thresholds(r1=threshold))


BT1788 = Rule(
    "bt1788",
    "BT.1788 correlation",
    "A subject is rejected when the lower of their Pearson and Spearman correlations with the MOS "
    "is below both {r1:g} and the panel's mean of that value minus its SD.",
    run,
    Thresholds(r1=0.7),
)
