"""What a lab and its reviewer should know about a screened panel."""

from collections.abc import Iterator

import numpy as np

from screening.findings import Finding
from screening.remarks import count, first_few, listing, sentence
from screening.rules import patterns
from screening.rules.bt500 import ADVICE, BT500
from screening.rules.lpcc import LPCC_HRC
from screening.rules.verdicts import Verdicts

REVERSED_BELOW = -0.5


def cautions(verdicts: Verdicts) -> list[Finding]:
    """Return the warnings and notes on the subjects and the rule of `verdicts`, a few of each kind.

    They change no verdict. The checks are ours; see "Around the rule" in docs/methods.md.
    """
    checks = (_flat_voters, _reversed_voters, _copies, _missing_votes, _rule_cautions)
    return [finding for check in checks for finding in first_few(list(check(verdicts)))]


def _flat_voters(verdicts: Verdicts) -> Iterator[Finding]:
    panel = verdicts.candidates
    behaviour = (
        "chose the same position in" if verdicts.settings.method == "2afc" else "gave one vote on"
    )
    for code, most in patterns.flat_voters(panel).items():
        yield Finding(
            "flat-voter",
            "warning",
            f"{sentence(verdicts.subject_name(code))} {behaviour} {most} of {panel.rated[code]} "
            f"{_unit(verdicts)}s.",
            "Check that the voting device worked and that the subject understood the task.",
        )


def _reversed_voters(verdicts: Verdicts) -> Iterator[Finding]:
    r1, _ = verdicts.correlations
    for code in np.flatnonzero((r1 < REVERSED_BELOW) & ~verdicts.discarded).tolist():
        yield Finding(
            "reversed-scale",
            "warning",
            f"{sentence(verdicts.subject_name(code))} seems to have read the scale upside down "
            f"(r1 = {r1[code]:.3f}).",
            "If the votes were only typed in reversed, correct the file. Otherwise replace the "
            "subject.",
        )


def _copies(verdicts: Verdicts) -> Iterator[Finding]:
    for copy in verdicts.copies:
        # With only two answers to choose from, honest subjects often agree on a few pairs.
        if verdicts.settings.method != "2afc" or copy.shared >= patterns.COPY_PROOF:
            yield Finding(
                "identical-subjects",
                "warning",
                f"{sentence(verdicts.subject_name(copy.earlier))} and "
                f"{verdicts.subject_name(copy.later)} gave "
                f"the same vote on every {_unit(verdicts)} that both rated ({copy.shared}).",
                "Check whether one subject's votes were pasted twice.",
            )


def _missing_votes(verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of scored subjects who skipped PVSs, under a plan with an exact quota."""
    panel = verdicts.panel
    if not verdicts.settings.exactly or verdicts.settings.method == "2afc":
        return
    incomplete = np.flatnonzero(verdicts.used & (panel.rated < panel.n_stimuli))
    if len(incomplete):
        missing = int((panel.n_stimuli - panel.rated[incomplete]).sum())
        yield Finding(
            "incomplete-votes",
            "warning",
            f"The plan wants every subject to rate every PVS; "
            f"{listing([verdicts.subject_name(code) for code in incomplete.tolist()])} left out "
            f"{count(missing, 'vote')}.",
            "Add the missing votes if they exist. Otherwise this is a deviation from the plan.",
        )


def _rule_cautions(verdicts: Verdicts) -> Iterator[Finding]:
    """Say where the rule does not suit this panel, design or method."""
    rule, judged = verdicts.rule, int(np.count_nonzero(verdicts.judged.rated))
    if 4 * len(verdicts.removals) > judged:
        yield Finding(
            "many-rejected",
            "warning",
            f"The rule {rule.name} rejects {len(verdicts.removals)} of {judged} subjects. When "
            "over a quarter fall, the threshold is likelier at fault than the panel.",
            "Compare the other rules and thresholds before running more subjects.",
        )
    if verdicts.stopped_early:
        yield Finding(
            "screening-stopped",
            "warning",
            f"The rule {rule.name} would reject more subjects, but screening stops at two.",
            "Run more subjects.",
        )
    if rule is LPCC_HRC and judged and verdicts.panel.hrc.max(initial=-1) < 1:
        yield Finding(
            "no-hrc",
            "warning",
            "r2 needs two or more HRCs, so subjects are judged on r1 alone.",
            "Give each PVS its HRC in an HRC column.",
        )
    if rule is BT500 and judged and verdicts.settings.method in ("acr", "acr-hr"):
        yield Finding("bt500-for-acr", "info", ADVICE)


def _unit(verdicts: Verdicts) -> str:
    return "pair" if verdicts.settings.method == "2afc" else "PVS"
