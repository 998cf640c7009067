"""A row lists its votes in one cell. Another list may name their subjects, or their PVSs."""

import copy
from collections.abc import Iterator
from dataclasses import replace

from screening.formats import headings as names
from screening.formats.containers.vote_lists import entries, is_list, spread
from screening.formats.detect import cues
from screening.formats.detect.factors.choosing import with_stimuli
from screening.formats.detect.layouts.vote_rows import with_subjects
from screening.formats.detect.profile import Columns
from screening.formats.detect.proposal import Proposal, given_roles
from screening.formats.detect.sheet import Sheet
from screening.formats.detect.table import Table

_KINDS = {"subject": "subject-columns", "pvs": "subject-rows"}


def propose(columns: Columns) -> Iterator[Proposal]:
    table, stated = columns.table, columns.table.sheet.options.layout
    worded = [at for at in range(len(table.headings))[:50] if table.profile.text[at]]
    lists = [at for at in worded if names.mostly(is_list, columns[at].texts)][:8]
    if columns.origin is not None:
        return
    for votes in [at for at in table.said("vote") or table.unstated() if at in lists]:
        named = [
            (role, at)
            for role, kind in _KINDS.items()
            for at in lists
            if at != votes and table.stated.get(at, role) == role and role not in table.denied
            if stated in (None, "vote-rows", kind) and _lists_ids(table, at, votes, role)
        ]
        for role, at in named:
            yield from _spread(columns, votes, role, [at])
        by_position = all(role == "pvs" for role, _ in named) and stated != "subject-rows"
        names_others = any(_lists_ids(table, votes, at, "subject") for at in lists if at != votes)
        if by_position and (votes in table.stated or not names_others):
            yield from _spread(columns, votes, "subject", [])


def _lists_ids(table: Table, column: int, votes: int, role: str) -> bool:
    """As many entries as there are votes, few twice, and the same ones from row to row."""
    rows = table.body[:50].tolist()
    ids, given = ([entries(table.grid.text(row, at)) for row in rows] for at in (column, votes))
    distinct = sum(len({*own}) for own in ids)
    unique = distinct >= (1 if role == "subject" else 0.6) * sum(map(len, ids))
    recurring = (2 if role == "subject" else 1.3) * len(set().union(*ids)) <= distinct
    return [*map(len, ids)] == [*map(len, given)] and unique and recurring


def _spread(columns: Columns, votes: int, role: str, ids: list[int]) -> Iterator[Proposal]:
    old, table = columns.table, copy.copy(columns.table)
    grid, runs = old.grid, []
    for at in (votes, *ids):
        width, grid = grid.cells.shape[1], spread(grid, at, old.body)
        runs.append(list(range(width, grid.cells.shape[1])))
    table.sheet = Sheet.of(grid, old.sheet.settings, old.sheet.options)
    table.headings = [*old.headings, *(str(n + 1) for n in range(len(runs[0])))]
    table.headings += [old.headings[at] for at in ids for _ in runs[1]]
    table.stated = {at: one for at, one in old.stated.items() if at not in (votes, *ids)}
    if not 1 < len(runs[0]) == len(runs[-1]) or table.profile.fits[runs[0]].mean() < 0.5:
        return
    said = [f"vote={old.address(votes)}", *(f"{role}={old.address(at)}" for at in ids)]
    cue = cues.as_subject if role == "subject" else cues.as_stimulus
    prior = cues.CLEAR + cues.as_vote(columns, votes) + sum(cue(columns, at) for at in ids)
    table.stated |= dict.fromkeys(runs[1] if ids else (), "ignore")
    own, slots = Columns(table), {role: runs[1]} if ids else {}
    base = Proposal(own, _KINDS[role], given_roles(own), runs[0], prior, slots=slots)
    base = replace(base, stating={"column": said})
    if role == "subject":
        yield from with_stimuli(base)
    else:  # a row per PVS is the usual way round
        yield from with_subjects(replace(base, prior=prior - cues.HINT))
