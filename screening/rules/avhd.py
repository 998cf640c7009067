"""The AVHD test plan's screening: one pass of r1 against a threshold."""

from screening.panel import Panel
from screening.rules.base import Removal, Rule, Ruling, Thresholds, below, shortfall, worst_first
from screening.rules.correlation import r1_of
from screening.votes import Mask


def run(panel: Panel, removable: Mask, limits: Thresholds) -> Ruling:
    r1 = r1_of(panel)
    failing = worst_first(removable & below(r1, limits.r1), r1)
    return Ruling([Removal(code, shortfall("r1", r1[code], limits.r1)) for code in failing], limits)


AVHD = Rule(
    "avhd",
    "AVHD correlation, one pass",
    "A subject is rejected when r1, their correlation with the MOS per PVS of all subjects, is "
    "below {r1:g}.",
    run,
    Thresholds(r1=0.7),
)
