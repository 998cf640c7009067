"""Warnings that the rule in force does not suit this panel, design or method."""

from collections.abc import Iterator

import numpy as np

from screening.findings import Finding
from screening.grouped import median
from screening.remarks import count, listing, sentence
from screening.rules import NONE
from screening.rules.bt500 import ADVICE, BT500
from screening.rules.correlation import correlate
from screening.rules.lpcc import LPCC_HRC
from screening.rules.relative import AgainstOthers, fisher_z
from screening.rules.verdicts import Verdicts

# A rule is unsuited when it rejects this many subjects, and this share, whom `relative` keeps.
FEWEST_SPARED, SHARE_SPARED = 3, 0.15
LEAST_AGREEMENT = 0.2
FEWEST_TO_DISAGREE = 3
# The rejected are a camp when they correlate with each other this well, and by this much more in
# atanh r than with the valid subjects.
FEWEST_IN_CAMP, CAMP_AGREEMENT, CAMP_LEAD = 3, 0.5, 0.55
FEWEST_CAMP_PVSS = 10


def judged(verdicts: Verdicts) -> int:
    """Return how many subjects the rule judged."""
    return int(np.count_nonzero(verdicts.checks.judged.rated))


def spared_by_relative(verdicts: Verdicts) -> int:
    """Return how many subjects the rule in force rejects and `relative` keeps."""
    return int(np.count_nonzero(verdicts.rejected & verdicts.under_relative.valid))


def is_unsuited(verdicts: Verdicts) -> bool:
    """Return whether the rule rejects many who follow this panel as well as its members do."""
    spared = spared_by_relative(verdicts)
    many = spared >= FEWEST_SPARED and spared >= SHARE_SPARED * judged(verdicts)
    return many and not second_camp(verdicts)


def second_camp(verdicts: Verdicts) -> tuple[float, float] | None:
    """Tell whether the rejected follow each other rather than the rest, as a slipped file's do.

    They widen the panel's spread until `relative` keeps them, so this is no fault of the threshold.

    Returns:
        If so, their median correlation with each other, and with the scored subjects' MOS.
    """
    if len(verdicts.removals) < FEWEST_IN_CAMP:
        return None
    panel, mos = verdicts.checks.judged, verdicts.scored.mos
    rejected = panel.only(panel.marking([removal.subject for removal in verdicts.removals]))
    rejected = rejected.take(~np.isnan(mos)[rejected.stimulus])
    among, shared = AgainstOthers(rejected).correlations()
    r = np.array([among, correlate(rejected, rejected.value, mos[rejected.stimulus])])
    comparable = ~np.isnan(r).any(axis=0) & (shared >= FEWEST_CAMP_PVSS)
    if comparable.sum() < FEWEST_IN_CAMP:
        return None
    own, with_rest = medians = np.array([median(row) for row in r[:, comparable]])
    lead = float(np.subtract(*fisher_z(medians)))
    # On a few clips, subjects who were rejected for the same slips resemble each other by chance.
    chance = 2 / np.sqrt(median(shared[comparable]) - 3)
    return (own, with_rest) if own >= CAMP_AGREEMENT and lead > max(CAMP_LEAD, chance) else None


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
    rule, camp = verdicts.rule, second_camp(verdicts)
    if camp:
        names = listing([verdicts.subject_name(removal.subject) for removal in verdicts.removals])
        yield Finding(
            "rejected-agree",
            "warning",
            f"The rejected agree with each other (r = {camp[0]:.2f}) more than with the rest "
            f"(r = {camp[1]:.2f}), so they were not careless. They are {names}.",
            "Likely one group's votes have slipped against the rows or are reversed, or it saw "
            "other clips. Find the lab, day or file that sets them apart, and check both groups.",
        )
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
        if not camp and not rejects_many(verdicts.under_relative):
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
