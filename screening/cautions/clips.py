"""Warnings about single PVSs: a name that hardly anyone used, and a mark that too many gave."""

from collections.abc import Iterator

import numpy as np

from screening.chance import FALSE_ALARM, at_least
from screening.findings import Finding
from screening.grouped import distinct, levels
from screening.panel import Panel
from screening.remarks import count
from screening.rules.verdicts import Verdicts
from screening.votes import Codes, Votes

FEW_VOTES = 2
# The rest have a full panel when nine in ten have this share of their median.
FULL_SHARE = 0.75

FEWEST_UNANIMOUS = 10
LEAST_UNANIMOUS_SHARE = 0.15
# How many times as popular as a typical PVS's most popular mark it must be.
TIMES_TYPICAL = 3
# With no more different marks than this, a scale is used in steps, and many agree by nature.
MOST_STEPS = 11
NEAR_END = 0.05


def hardly_rated(panel: Panel) -> Codes:
    """Return the PVSs with a vote or two, if they are few and the rest have a full panel."""
    few = np.flatnonzero((panel.raters > 0) & (panel.raters <= FEW_VOTES))
    rest = panel.raters[panel.raters > FEW_VOTES]
    if not len(few) or len(few) > len(rest):
        return few[:0]
    low, typical = np.percentile(rest, (10, 50))
    if low < FULL_SHARE * typical:
        return few[:0]
    # Were the gaps at random, how likely would some PVS be to lack so many?
    subjects = int(np.count_nonzero(panel.rated))
    gaps = np.full(subjects, 1 - rest.mean() / subjects)
    counts = [
        raters
        for raters in range(1, FEW_VOTES + 1)
        if 2 * raters < typical and at_least(subjects - raters, gaps) * len(rest) < FALSE_ALARM
    ]
    return few[np.isin(panel.raters[few], counts)]


def few_votes(votes: Votes, verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of each PVS that is `hardly_rated`, naming the one that was probably meant."""
    panel = verdicts.checks.candidates
    found = hardly_rated(panel)
    if not len(found):
        return
    typical = float(np.median(panel.raters[panel.raters > FEW_VOTES]))
    rated_by_most = panel.raters >= FULL_SHARE * np.count_nonzero(panel.rated)
    for code in found.tolist():
        subject = int(panel.subject[panel.rows_on(np.array([code]))[0]])
        skipped = rated_by_most.copy()
        skipped[panel.stimulus[panel.rows_of(subject)]] = False
        clue = f"It was rated by {verdicts.subject_name(subject)}"
        if np.count_nonzero(skipped) == 1:
            clue += f", who has no vote on {votes.stimuli[int(skipped.argmax())].pvs}"
        yield Finding(
            "pvs-few-votes",
            "warning",
            f"{votes.stimuli[code].pvs} has {count(int(panel.raters[code]), 'vote')} where the "
            f"other PVSs have {typical:.0f}. {clue}.",
            "Likely its name, SRC or HRC is mistyped, or it is a training clip. Correct the file "
            "before booking anyone.",
        )


def unanimous_marks(votes: Votes, verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of each PVS on which many subjects gave the very same mark on a continuous scale."""
    panel, scale = verdicts.checks.candidates, verdicts.settings.scale
    if not scale.continuous or panel.raters.max(initial=0) < FEWEST_UNANIMOUS:
        return
    level = levels(panel.value)
    depth = int(level.max()) + 1
    if depth <= MOST_STEPS:
        return
    _, cell = distinct(panel.stimulus * depth + level, panel.n_stimuli * depth)
    agreeing = np.bincount(cell)[cell]
    margin = NEAR_END * (scale.high - scale.low)
    inside = (panel.value > scale.low + margin) & (panel.value < scale.high - margin)
    # On a scale of differences, 0 is where everyone lands who sees none.
    agreeing[~inside | (panel.value == 0)] = 0
    most = np.zeros(panel.n_stimuli, np.intp)
    np.maximum.at(most, panel.stimulus, agreeing)
    share = most / np.maximum(panel.raters, 1)
    usual = float(np.median(share[panel.raters > 0]))
    least = min(max(TIMES_TYPICAL * usual, LEAST_UNANIMOUS_SHARE), 1)
    for code in np.flatnonzero((most >= FEWEST_UNANIMOUS) & (share >= least)).tolist():
        rows = panel.rows_on(np.array([code]))
        mark = panel.value[rows[agreeing[rows].argmax()]]
        yield Finding(
            "votes-unanimous",
            "warning",
            f"{most[code]:,} of {panel.raters[code]:,} subjects gave {votes.stimuli[code].pvs} "
            f"exactly {mark:g}, which people do not do on a continuous scale.",
            "Likely the clip did not play and the slider kept its starting mark, or a cell was "
            "filled across the row. Put in the real marks, or leave those cells empty.",
        )
