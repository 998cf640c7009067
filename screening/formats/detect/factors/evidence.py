"""What says that a column is a factor of the design, and not a session or a stray."""

import math

import numpy as np

from screening.formats import headings as names
from screening.formats.detect import cues
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.profile import FILE
from screening.formats.detect.proposal import ASK, CERTAIN, SURE, WARN, Proposal
from screening.formats.detect.trial import SHOWN, Trial
from screening.formats.vocabulary import COUNTERS

# A normal deviate.
SIGNIFICANT = 3.0
# Hardly any test shows so few clips again and again.
_TOO_FEW_PVSS = 4


def places(base: Proposal, key: list[int]) -> int:
    return base.columns.size([*key, FILE])


def is_design(base: Proposal, trial: Trial, key: list[int], added: list[int], at: int) -> bool:
    """A factor parts all the repeats that it can, or parts them alike for every subject."""
    columns = base.columns
    sizes = np.bincount(columns.key([*key, FILE]))
    splits, repeats = places(base, [*key, at]) - len(sizes), int((sizes - 1).sum())
    possible = int((np.minimum(sizes, columns[at].levels) - 1).sum())
    if not splits or cues.is_factor(columns[at]):
        return splits > 0.1 * possible
    if splits >= 0.95 * possible and repeats >= 0.2 * len(columns.rows):
        return True
    if base.kind != "vote-rows" or not trial.who.any():
        return False
    before, after = (trial.split_by(columns.key(own)) for own in (added, [*added, at]))
    panels = [len(one.meetings[1]) / (one.what.max() + 1) for one in (before, after)]
    return bool(panels[1] > 0.93 * panels[0] > 1.5) or before.explained_by(columns[at].codes) > 6


def lead_of(base: Proposal, trial: Trial, others: list[int], at: int) -> float:
    """How far "it tells PVSs apart" leads "it tells repeats apart"; negative if it trails."""
    columns, column = base.columns, base.columns[at]
    key = [*base.held_by("subject", "lab", *SHOWN), *others]
    times = places(base, [*key, at]) / places(base, key)
    surely = trial.split_by(columns.key(others)).explained_by(column.codes)
    lead = 1.5 * math.log2(max(times, 2)) + 5 * min(max(surely / SIGNIFICANT - 0.5, 0), 1)
    if cues.is_factor(column) and not base.held_by("hrc") and "hrc" not in columns.table.denied:
        return lead + CERTAIN
    if base.kind == "subject-columns" and others and places(base, key) <= _TOO_FEW_PVSS:
        lead += SURE / 2
    named = bool(base.held_by("subject") or base.slots)
    treated = all(cues.is_factor(columns[one]) for one in others) and (named or bool(others))
    if column.worded and treated and not base.held_by("src", "pvs"):  # something was treated
        lead += SURE * (not any(map(names.names_an_occasion, [column.heading, *column.texts[:3]])))
    counts = names.mentions(column.heading, COUNTERS) and (column.numeric or column.levels > 12)
    most = np.bincount(columns.key([*key, FILE])).max()
    noise = column.levels > most and (column.counter or cues.as_stimulus(columns, at) < 0)
    if counts or noise or column.dates:
        return _as_session(surely, crossed=column.levels == most)
    if names.names_an_occasion(column.heading) and times < 1.5 and surely < SIGNIFICANT:
        return -WARN  # a few PVSs were shown again
    return min(lead, ASK) if columns.table.said("pvs", "hrc") or names_files(base) else lead


def _as_session(surely: float, crossed: bool) -> float:
    """A "trial" or a "round" that moves each PVS's votes in its own way may number the sources."""
    if crossed and surely > 2 * SIGNIFICANT:
        return -ASK
    return -WARN if surely > SIGNIFICANT else -CERTAIN


def telling_sessions(base: Proposal, trial: Trial, sessions: list[int]) -> dict[int, float]:
    """The leads of the columns that are headed as sessions, but tell the votes on a PVS apart."""
    columns, repeated = base.columns, len(trial.meetings[1]) < 0.6 * len(trial.row)
    if base.kind != "vote-rows" or not repeated or base.held_by("first", "winner", "order"):
        return {}
    leads = {at: _as_session(trial.explained_by(columns[at].codes), True) for at in sessions}
    return {at: lead for at, lead in leads.items() if lead > -CERTAIN}


def dealt(base: Proposal, trial: Trial, kept: list[int], free: list[int]) -> dict[int, float]:
    """The leads of factors that part no repeats, as each subject sees only some versions."""
    columns, who, leads = base.columns, base.held_by("subject", "lab"), dict[int, float]()
    if base.kind != "vote-rows" or not trial.who.any() or columns.table.method == "2afc":
        return leads
    free = [at for at in free if columns[at].levels <= len(columns.rows) / 8]
    free = [
        at
        for at in free
        if not any(columns.determine(own, at) for own in ([*who, FILE], base.votes))
    ]
    free = [at for at in free if columns[at].balanced or not columns[at].fits]
    before = trial.split_by(columns.key(kept))
    for at in sorted(free, key=lambda at: -before.moved_by(columns[at].codes)):
        column, after = columns[at], before.split_by(columns[at].codes)
        if after.what.max() < 1.3 * before.what.max() or after.shared < 0.7 * before.shared:
            continue
        surely, dealing = before.moved_by(column.codes), any(one > 0 for one in leads.values())
        said = columns.table.said(*STIMULUS_ROLES)
        if cues.is_factor(column) and not (said or names_files(base) or base.held_by("hrc")):
            leads[at] = CERTAIN
        elif said or not column.balanced or names.mentions(column.heading, COUNTERS):
            leads |= {at: -WARN} if surely > 1.5 * SIGNIFICANT else {}
        elif names_files(base):  # each system's folder may hold files of the same names
            lead = ASK if surely > 2 * SIGNIFICANT else -WARN
            leads |= {at: lead} if surely > 1.5 * SIGNIFICANT else {}
        elif surely > SIGNIFICANT or dealing:
            leads[at] = WARN if surely > 2 * SIGNIFICANT else ASK
        before = after if leads.get(at, -1) > 0 else before
    return leads


def names_files(base: Proposal) -> bool:
    """A file is one PVS. What else tells its votes apart is a display, a question or a session."""
    return any(base.columns[at].clips for at in base.held_by("pvs")) and not base.held_by("hrc")
