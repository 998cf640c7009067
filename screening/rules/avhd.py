"""The AVHD test plan's screening: one pass of r1 against a threshold."""

from screening.panel import Panel
from screening.rules.base import Removal, Rule, Ruling, Thresholds, below, shortfall, worst_first
from screening.rules.correlation import r1_of
from screening.votes import Mask


def run(panel: Panel, removable: Mask, thresholds: Thresholds) -> Ruling:
    """Reject, in one pass, each subject whose r1 is below the threshold.

    Source: the AVHD test plan.

    Args:
        panel: The votes to judge. The MOS includes every subject in it.
        removable: For each subject code, whether that subject may be rejected.
        thresholds: `r1` is the lowest correlation with the MOS per PVS that passes.

    Returns:
        Those who fail, the lowest r1 first.
    """
    r1 = r1_of(panel)
    failing = worst_first(removable & below(r1, thresholds.r1), r1)
    return Ruling(
        [Removal(code, shortfall("r1", r1[code], thresholds.r1)) for code in failing], thresholds
    )


AVHD = Rule(
    "avhd",
    "AVHD correlation, one pass",
    "A subject is rejected when r1, their correlation with the MOS per PVS of all subjects, is "
    "below {r1:g}.",
    run,
    Thresholds(r1=0.7),
)
