"""The one measure by which readings are compared, in points."""

import math
from dataclasses import dataclass

import numpy as np

from screening.formats.detect import cues
from screening.formats.detect.proposal import Proposal
from screening.formats.detect.trial import Trial
from screening.formats.keys import count_groups
from screening.methods import Scale

# One subject's votes and 2AFC's choices have no agreement to measure, and get a middling one.
_UNMEASURED = 5.0
# One subject seldom casts many more votes.
_LONG_SESSION = 150


@dataclass(frozen=True)
class Weighed:
    """Proposals with one `outcome` give the same scores."""

    proposal: Proposal
    points: float
    sound: bool
    outcome: int


def weigh(proposal: Proposal) -> Weighed:
    trial, table = Trial.of(proposal), proposal.columns.table
    choosing = table.method == "2afc"
    points = proposal.prior - _left_over(proposal) - 8 * (1 - trial.fit) * (not choosing)
    points += cues.CONTRARY * _misses_a_dimension(proposal)
    if not len(trial.row):
        return Weighed(proposal, points, False, hash((*proposal.votes,)))
    alone, columns = not trial.who.any(), proposal.columns
    keys = [at for at in proposal.held_by(*proposal.roles) if at not in proposal.votes]
    if columns.origin is not None and not choosing and 4 * columns.size(keys) < len(columns.rows):
        points -= 12 * columns.determine(keys, proposal.votes[0])  # the same in every file
    points += _crossing(proposal, trial)
    points += _UNMEASURED if alone or choosing else _agreement(trial, table.sheet.settings.scale)
    if alone and not choosing:
        points -= min(4 * math.log2(max(len(trial.row) / _LONG_SESSION, 1)), _UNMEASURED)
    sound = (choosing or trial.fit > 0.7) and trial.shared > 0.5
    parts = (trial.who, trial.what, np.nan_to_num(trial.value))
    outcome = hash((*(part.tobytes() for part in parts), "dimension" in proposal.across))
    return Weighed(proposal, points, sound, outcome)


def _crossing(proposal: Proposal, trial: Trial) -> float:
    """Most PVSs have many subjects, and a subject meets a PVS once or equally often."""
    meeting, firsts = trial.meetings
    subjects = trial.who[firsts]
    points = 3 * trial.shared + float(np.mean(np.bincount(subjects)[subjects] > 1))
    if {"repeat", "mark"} & {*proposal.across}:
        return points
    occasion = proposal.columns.key(proposal.held_by("repeat", "order"))[trial.row]
    once = count_groups(meeting, occasion) / len(meeting)
    times, what = np.bincount(meeting), trial.what[firsts]
    usual = np.rint(np.bincount(what, times) / np.bincount(what))[what]
    return points - (1 - once) * 5 - 4 * min(25 * float(np.mean(times != usual)), 1) * (once < 1)


def _agreement(trial: Trial, scale: Scale) -> float:
    """Other subjects' votes predict a vote, the PVSs span the scale, and little is left to chance.

    Subjects differ in strictness too, but seldom by as much as a fifth of the scale.
    """
    variance, (squares, free) = float(trial.value.var()), trial.scatter(trial.value)
    by_subject = count_groups(trial.who, np.unique(trial.value, return_inverse=True)[1])
    if free > 8 and (squares < 1e-9 or by_subject == trial.who.max() + 1 < len(trial.row) / 2):
        return -6.0  # a fact about the PVS or the subject, and no vote
    free -= int(trial.who.max())
    if free < 4 or not variance:
        return _UNMEASURED * trial.shared
    common, chance = max(trial.common, 0), trial.scatter(trial.unbiased)[0] / free / variance
    span = min(common / (0.2 * (scale.high - scale.low)) ** 2, 1) ** 2
    return 2 * common / variance + 3 * span - 3 * math.log(min(max(chance, 0.1), 1)) * trial.shared


def _misses_a_dimension(proposal: Proposal) -> bool:
    """A column that is headed as a dimension of the test holds votes, however faulty."""
    table = proposal.columns.table
    declared = table.sheet.settings.dimensions
    named = [at for at in proposal.unused() if table.headings[at] in declared]
    return len(proposal.votes) == 1 and bool(table.profile.numeric[named].any())


def _left_over(proposal: Proposal) -> float:
    """A column that is headed as the subject, the PVS or the vote, and says more, is unused."""
    columns, used = proposal.columns, proposal.used()
    keys = {*proposal.held_by(*proposal.roles.keys() - {"repeat"})} - {*proposal.votes}
    unused = [
        at
        for role, at in columns.headed.items()
        if role in ("subject", "pvs", "src", "hrc", "vote") and at not in used
    ]
    # Numbers under "video" or "user" may only count the rows.
    lost = [at for at in unused if columns[at].role in ("src", "hrc") or not columns[at].counter]
    lost = [at for at in lost if columns[at].levels > 1]
    return 4.0 * sum(
        columns[at].role == "subject" or not columns.determine(keys, at) for at in lost
    )
