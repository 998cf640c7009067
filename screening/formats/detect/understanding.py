"""From sheets to their layouts: frame each table, propose readings, weigh them, and decide."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from screening.findings import InputError, errors_in
from screening.formats.detect.deciding import Verdict, decide
from screening.formats.detect.framing.steps import frame
from screening.formats.detect.layout import Layout
from screening.formats.detect.layouts import lists, slots, vote_rows, wide
from screening.formats.detect.pooling import pooled
from screening.formats.detect.profile import Columns
from screening.formats.detect.refusals import refuse_choices, refuse_without_votes
from screening.formats.detect.settling.steps import settle
from screening.formats.detect.sheet import Sheet
from screening.formats.detect.table import Block

LAYOUTS = (wide, vote_rows, slots, lists)


def framed(sheet: Sheet, name: str) -> list[Layout]:
    """The sheet's tables, at least one. Each has an error, or is ready for `understand`."""
    whole = _attempted(frame, Layout(sheet, name))
    blocks = [_attempted(frame, Layout(_only(sheet, one), one.name)) for one in whole.blocks]
    return blocks or [whole]


def understand(layouts: Sequence[Layout]) -> None:
    """Give each layout its reading, or an error."""
    alike: dict[object, list[Layout]] = {}
    for layout in layouts:
        if not errors_in(layout.findings):
            numeric = () if any(layout.headings) else layout.profile.numeric.tolist()
            key = (*layout.headings, *layout.stated.items(), *numeric)
            alike.setdefault(key, []).append(layout)
    for group in alike.values():
        shared = _shared_verdict(group)
        for layout in group:
            _attempted(partial(_read, shared=shared), layout)


def _attempted(step: Callable[[Layout], None], layout: Layout) -> Layout:
    try:
        step(layout)
    except InputError as error:
        layout.findings += error.findings
    return layout


def _only(sheet: Sheet, block: Block) -> Sheet:
    """Return `sheet` with the cells outside `block` emptied, so that findings keep their places."""
    cells = np.zeros_like(sheet.grid.cells)
    cells[block.rows] = sheet.grid.cells[block.rows]
    cells[:, block.foreign] = 0
    return replace(sheet, grid=replace(sheet.grid, cells=cells))


def _verdict(columns: Columns) -> Verdict | None:
    return decide(proposal for layout in LAYOUTS for proposal in layout.propose(columns))


def _shared_verdict(group: list[Layout]) -> Verdict | None:
    if len(group) < 2 or len(group[0].headings) > 200:
        return None
    try:
        verdict = _verdict(pooled(group))
    except InputError:  # each file will say so for itself
        return None
    if not verdict or verdict.proposal.kind != "vote-rows" or "pvs" in verdict.proposal.across:
        return None
    return verdict


def _read(layout: Layout, shared: Verdict | None) -> None:
    refuse_choices(layout)
    verdict = shared or _verdict(Columns(layout)) or refuse_without_votes(layout)
    reading = verdict.proposal
    if not shared:
        layout.sheet, layout.headings = reading.columns.table.sheet, reading.columns.table.headings
        layout.body = reading.columns.table.body
    layout.kind, layout.votes, layout.across = reading.kind, [*reading.votes], {**reading.across}
    layout.slots = {role: [*own] for role, own in reading.slots.items()}
    layout.columns = {
        role: [*own] for role, own in reading.roles.items() if role not in ("vote", "ignore")
    }
    file, sheet = layout.grid.file, layout.grid.sheet
    layout.findings += [replace(one, file=file, sheet=sheet) for one in verdict.findings]
    if not errors_in(verdict.findings):
        settle(layout)
        layout.understood = True
