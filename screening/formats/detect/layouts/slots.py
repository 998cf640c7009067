"""Numbered slots: clip1, clip2 ... beside vote1, vote2 ..., as a crowd's tasks are exported."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from screening.formats import headings as names
from screening.formats.detect import cues
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.layouts.vote_rows import with_subjects
from screening.formats.detect.profile import Columns
from screening.formats.detect.proposal import Proposal, given_roles

Series = dict[int, int]


def propose(columns: Columns) -> Iterator[Proposal]:
    table, found = columns.table, dict[str, Series]()
    for at, heading in enumerate(table.headings[:2000]):
        if len(number := re.findall(r"\d{1,9}", heading)) == 1 and table.stated.get(at) != "ignore":
            found.setdefault(names.shape(heading), {})[int(number[0])] = at
    series = [own for own in found.values() if len(own) > 1 + (table.method in ("ccr", "dscqs"))]
    if table.method == "2afc" or len(series) < 2 or len(series) > 40:
        return
    for votes in series:
        stated = table.said("vote")
        wanted = {*stated} == {*votes.values()} or not stated
        numbered = max(votes) - min(votes) < 2 * len(votes)
        if wanted and numbered and table.profile.fits[[*votes.values()]].mean() > 0.7:
            partners = [own for own in series if own is not votes and own.keys() >= votes.keys()]
            for slots, cue in _stimuli(columns, votes, partners):
                yield from _with_subjects(columns, [*votes.values()], slots, cue)


def _stimuli(
    columns: Columns, votes: Series, partners: list[Series]
) -> Iterator[tuple[dict[str, list[int]], float]]:
    """Each series that may name the clips, and the SRC's and the HRC's together."""
    named: dict[str | None, list[int]] = {}
    for own in ([series[n] for n in votes] for series in partners):
        first, stated = columns[own[0]], columns.table.said("pvs")
        role = names.role_of(re.sub(r"\d+", "", first.heading))
        named[role] = own
        naming = first.worded or role in STIMULUS_ROLES or _are_dealt(columns, own)
        if {*stated} == {*own} or (not stated and naming):
            yield {"pvs": own}, cues.CLEAR if role == "pvs" else cues.as_stimulus(columns, own[0])
    if "src" in named and "hrc" in named and not columns.table.said("pvs"):
        yield {"src": named["src"], "hrc": named["hrc"]}, cues.CLEAR + 1


def _are_dealt(columns: Columns, own: list[int]) -> bool:
    """Numbers are clips' ids if no row holds one twice, and none is much rarer than the rest."""
    cells = np.sort(columns.table.block(columns.rows, own))
    counts = np.unique(cells[cells > 0], return_counts=True)[1]
    twice = (cells[:, 1:] == cells[:, :-1]) & (cells[:, 1:] > 0)
    return len(counts) > 1 and not twice.any() and bool(counts.min() > max(counts.mean() / 4, 1))


def _with_subjects(
    columns: Columns, votes: list[int], slots: dict[str, list[int]], cue: float
) -> Iterator[Proposal]:
    table, stated = columns.table, columns.table.sheet.options.layout
    roles = {role: own for role, own in given_roles(columns).items() if role not in slots}
    said = [f"vote={table.address(at)}" for at in votes]
    said += [f"pvs={table.address(at)}" for at in slots.get("pvs", ())]
    prior = cue + cues.CLEAR + min(cues.as_vote(columns, votes[0]), 0)
    prior += cues.HINT * names.mentions(table.headings[votes[0]], names.VOTE_WORDS)
    base = Proposal(columns, "subject-rows", roles, votes, prior, slots=slots)
    for found in with_subjects(replace(base, stating={"column": said})):
        lone = not found.held_by("subject")
        if stated in (None, "vote-rows", "subject-rows"):
            yield replace(found, prior=found.prior - 4 * lone)
        if lone and stated in (None, "vote-rows", "subject-columns"):
            # With nothing else in a row, each slot is a subject's.
            others = {*columns.open()} - found.used()
            yield replace(found, kind="subject-columns", prior=prior - 8 * bool(others))
