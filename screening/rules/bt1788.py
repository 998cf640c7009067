"""Screening after BT.1788: the lower of Pearson and Spearman against a panel-made threshold."""

import numpy as np

from screening.panel import Panel
from screening.rules.base import Removal, Rule, Ruling, Thresholds, below, shortfall, worst_first
from screening.rules.correlation import r1_of, spearman_of
from screening.votes import Mask

CAPS = {"samviq": 0.85, "dscqs": 0.85}


def run(panel: Panel, removable: Mask, limits: Thresholds) -> Ruling:
    """`limits.r1` is the cap on the threshold."""
    lower = np.minimum(r1_of(panel), spearman_of(panel))
    defined = lower[~np.isnan(lower)]
    if len(defined) < 2 or limits.r1 is None:
        return Ruling([], limits)
    threshold = min(limits.r1, float(defined.mean() - defined.std(ddof=1)))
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
