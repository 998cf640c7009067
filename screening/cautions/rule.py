"""Warnings that the rule in force does not suit this panel, design or method."""

from collections.abc import Iterator

import numpy as np

from screening.findings import Finding
from screening.remarks import count, sentence
from screening.rules import NONE
from screening.rules.bt500 import ADVICE, BT500
from screening.rules.lpcc import LPCC_HRC
from screening.rules.relative import RELATIVE
from screening.rules.verdicts import Verdicts

# A rule is unsuited when it rejects this many subjects, and this share, whom `relative` keeps.
FEWEST_SPARED, SHARE_SPARED = 3, 0.15
LEAST_AGREEMENT = 0.2
FEWEST_TO_DISAGREE = 3


def judged(verdicts: Verdicts) -> int:
    """Return how many subjects the rule judged."""
    return int(np.count_nonzero(verdicts.checks.judged.rated))


def spared_by_relative(verdicts: Verdicts) -> int:
    """Return how many subjects the rule in force rejects and `relative` keeps."""
    return int(np.count_nonzero(verdicts.rejected & verdicts.under_relative.valid))


def is_unsuited(verdicts: Verdicts) -> bool:
    """Return whether the rule rejects many who follow this panel as well as its members do."""
    spared = spared_by_relative(verdicts)
    return spared >= FEWEST_SPARED and spared >= SHARE_SPARED * judged(verdicts)


def rejects_many(verdicts: Verdicts) -> bool:
    """Return whether the rule rejects over a quarter of those whom it judged."""
    return 4 * len(verdicts.removals) > judged(verdicts)


def disagrees(verdicts: Verdicts) -> bool:
    """Return whether even the typical subject hardly correlates with the others."""
    relative = verdicts.under_relative
    return judged(relative) >= FEWEST_TO_DISAGREE and relative.ruling.median_r < LEAST_AGREEMENT


def _disagreement(verdicts: Verdicts) -> Iterator[Finding]:
    if disagrees(verdicts):
        yield Finding(
            "panel-disagrees",
            "warning",
            "The subjects hardly agree on anything: their median correlation with the others is "
            f"{verdicts.under_relative.ruling.median_r:.2f}. No correlation rule can tell careless "
            "from honest here.",
            "Check that each vote stands with its own PVS, and not in the order of presentation. "
            "If it does, the clips are too alike to tell apart, and more subjects will not pass.",
        )


def _rejections(verdicts: Verdicts) -> Iterator[Finding]:
    rule = verdicts.rule
    if is_unsuited(verdicts):
        yield Finding(
            "rule-unsuited",
            "warning",
            f"The rule {rule.name} rejects {count(spared_by_relative(verdicts), 'subject')} of "
            f"{judged(verdicts):,} whom the relative rule keeps. Where clips are close in quality, "
            "or each subject rates only a few, honest subjects fall short of a fixed threshold.",
            "New subjects would fall at the same rate. Ask the ILG for the relative rule before "
            "booking anyone; offline, --rule relative shows its verdicts.",
        )
    if rejects_many(verdicts):
        cause = "a fault in the file or the test is likelier than so many careless people"
        fix = "Look for what the rejected share, such as a lab, a day or a file."
        if rule is not RELATIVE and not rejects_many(verdicts.under_relative):
            cause = "the threshold is likelier at fault than the panel"
            fix = "Compare the other rules and thresholds before running more subjects."
        yield Finding(
            "many-rejected",
            "warning",
            f"The rule {rule.name} rejects {len(verdicts.removals):,} of {judged(verdicts):,} "
            f"subjects. When over a quarter fall, {cause}.",
            fix,
        )
    if verdicts.stopped_early:
        yield Finding(
            "screening-stopped",
            "warning",
            f"The rule {rule.name} would reject more subjects, but screening stops at two.",
            "Run more subjects.",
        )


def _unlike_panel(verdicts: Verdicts) -> Iterator[Finding]:
    rule = verdicts.rule
    lenience = "No rule screens this test" if rule is NONE else f"The rule {rule.name} keeps them"
    for removal in verdicts.under_relative.removals:
        if verdicts.valid[removal.subject]:
            yield Finding(
                "subject-unlike-panel",
                "warning",
                f"{sentence(verdicts.subject_name(removal.subject))} follows the panel far less "
                f"than its typical member: {removal.reason}. {lenience}.",
                "They may have voted carelessly, or their votes may be out of order. Look at them "
                "beside the panel's; then mend the file, discard them, or ask the ILG for the "
                "relative rule.",
            )


def _method_and_design(verdicts: Verdicts) -> Iterator[Finding]:
    if not judged(verdicts):
        return
    if verdicts.rule is LPCC_HRC and verdicts.panel.hrc.max(initial=-1) < 1:
        yield Finding(
            "no-hrc",
            "warning",
            "r2 needs two or more HRCs, so subjects are judged on r1 alone.",
            "Give each PVS its HRC in an HRC column.",
        )
    if verdicts.rule is BT500 and verdicts.settings.method in ("acr", "acr-hr"):
        yield Finding("bt500-for-acr", "info", ADVICE)


CHECKS = (_disagreement, _rejections, _unlike_panel, _method_and_design)
