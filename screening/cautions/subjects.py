"""Warnings about single subjects: a stuck, reversed or foreign scale, copies and gaps."""

from collections.abc import Iterator

import numpy as np

from screening.chance import FALSE_ALARM, at_least
from screening.findings import Finding
from screening.panel import Panel
from screening.remarks import count, listing, sentence
from screening.rules import patterns
from screening.rules.patterns import Copy
from screening.rules.verdicts import Verdicts
from screening.votes import Floats

REVERSED_BELOW = -0.5
# One vote on this many PVSs is worth a look, however the others voted.
LONG_RUN = 20
# Another scale is looked for where the top is at least this, in its lowest tenth.
WIDE_SCALE = 50
FEWEST_FOR_SCALE = 5
# How many times as large as the subject's votes the others' must be.
OTHER_SCALE_RATIO = 5


def flat_voters(verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of each subject who gave one vote to nearly everything."""
    panel = verdicts.checks.candidates
    level = FALSE_ALARM / max(int(np.count_nonzero(panel.rated)), 1)
    for code, most in patterns.flat_voters(panel).items():
        if panel.rated[code] < LONG_RUN and at_least(most, _others_vote_so(panel, code)) >= level:
            continue
        yield Finding(
            "flat-voter",
            "warning",
            f"{_name(verdicts, code)} gave one vote on {most} of {panel.rated[code]} PVSs.",
            "Check that the voting device worked and that the subject understood the task.",
        )


def _others_vote_so(panel: Panel, subject: int) -> Floats:
    """Return, for each PVS of a flat voter, how likely another subject is to give it that vote."""
    own = panel.rows_of(subject)
    stimuli, vote = panel.stimulus[own], np.median(panel.value[own])
    rows = panel.rows_on(stimuli)
    alike = (panel.value[rows] == vote) & (panel.subject[rows] != subject)
    raters = panel.raters[stimuli]
    # In the subject's place stands one who takes each of five levels alike.
    chances: Floats = (np.add.reduceat(alike, np.cumsum(raters) - raters, dtype=int) + 0.2) / raters
    return chances


def reversed_voters(verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of each subject whose votes run against the panel's."""
    r1, _ = verdicts.correlations
    for code in np.flatnonzero((r1 < REVERSED_BELOW) & ~verdicts.discarded).tolist():
        yield Finding(
            "reversed-scale",
            "warning",
            f"{_name(verdicts, code)} seems to have read the scale upside down "
            f"(r1 = {r1[code]:.3f}).",
            "If the votes were only typed in reversed, correct the file. Otherwise replace the "
            "subject.",
        )


def other_scales(verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of each subject whose marks all lie near 0, where the others' reach far beyond.

    No correlation sees this, since it does not depend on the size of the votes.
    """
    panel, scale = verdicts.checks.candidates, verdicts.settings.scale
    top = scale.high
    if top < WIDE_SCALE:
        return
    beyond_corner = panel.subject_sums((np.abs(panel.value) > top / 10).astype(np.float64))
    suspects = (beyond_corner == 0) & (panel.rated >= FEWEST_FOR_SCALE)
    if not suspects.any():
        return
    mean_of_others = panel.only(beyond_corner > 0).mos
    for code in np.flatnonzero(suspects).tolist():
        rows = panel.rows_of(code)
        own, others = panel.value[rows], mean_of_others[panel.stimulus[rows]]
        own, others = own[~np.isnan(others)], others[~np.isnan(others)]
        if len(own) < FEWEST_FOR_SCALE or own.min() == own.max() or np.abs(others).max() < top / 4:
            continue
        # A harsh subject in a test of bad clips also stays low, but runs into the scale's end.
        harsh = others.mean() < top / 4 and 3 * np.count_nonzero(own == scale.low) > len(own)
        if np.linalg.norm(others) >= OTHER_SCALE_RATIO * np.linalg.norm(own) and not harsh:
            yield Finding(
                "subject-other-scale",
                "warning",
                f"{_name(verdicts, code)} seems to have used another scale: every vote lies "
                f"between {own.min():g} and {own.max():g}, where the others' means run from "
                f"{others.min():.0f} to {others.max():.0f}.",
                "Such votes pull every score toward 0. If they were stored on another scale, "
                "convert them in the file. Otherwise discard the subject.",
            )


def exact_copies(verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of identical subjects, unless they share so little that honest ones could be."""
    beyond_chance = {copy.later for copy in verdicts.checks.too_alike}
    # With only two answers to choose from, honest subjects can agree on many pairs.
    has_proof = verdicts.settings.method != "2afc"
    varies = ~patterns.constant_voters(verdicts.checks.candidates)
    for copy in verdicts.checks.copies:
        proven = has_proof and copy.shared >= patterns.COPY_PROOF and varies[copy.later]
        if proven or copy.later in beyond_chance:
            yield Finding(
                "identical-subjects",
                "warning",
                f"{_both(verdicts, copy)} gave the same vote on every {_unit(verdicts)} that both "
                f"rated ({copy.shared}).",
                "Check whether one subject's votes were pasted twice.",
            )


def near_copies(verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of subjects who differ from an earlier one in a vote or two only."""
    exact = {copy.later for copy in verdicts.checks.copies}
    for copy in verdicts.checks.too_alike:
        if not copy.is_exact and copy.later not in exact:
            yield Finding(
                "near-copies",
                "warning",
                f"{_both(verdicts, copy)} gave the same vote on {copy.same} of {copy.shared} "
                f"{_unit(verdicts)}s, far more often than the others agree.",
                "Likely one subject's votes were pasted twice and then edited. Check both against "
                "the original records, and remove the copy.",
            )


def missing_votes(verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of scored subjects who skipped PVSs, under a plan with an exact quota."""
    panel = verdicts.panel
    if not verdicts.settings.exactly:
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


def _name(verdicts: Verdicts, code: int) -> str:
    return sentence(verdicts.subject_name(code))


def _both(verdicts: Verdicts, copy: Copy) -> str:
    return f"{_name(verdicts, copy.earlier)} and {verdicts.subject_name(copy.later)}"


def _unit(verdicts: Verdicts) -> str:
    return "pair" if verdicts.settings.method == "2afc" else "PVS"


CHECKS = (flat_voters, reversed_voters, other_scales, exact_copies, near_copies, missing_votes)
