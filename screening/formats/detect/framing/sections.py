"""Titles inside a table, where they tell apart rows that are named alike."""

import numpy as np

from screening.formats import headings as names
from screening.formats.clip_names import is_training, looks_like_clip
from screening.formats.detect.sheet import TEXT
from screening.formats.detect.table import Table
from screening.formats.keys import count_groups

_HEADING = "Section title"
# Sheets with titles are made by hand, and larger ones need not pay for the search.
_MOST_CELLS = 200_000


def add_section_column(table: Table) -> None:
    """Each row gets its title in a new last column, which is then judged like any other."""
    grid, body = table.grid, table.body
    if not table.header or grid.cells.size > _MOST_CELLS or grid.cells.shape[1] < 2:
        return
    lead = int(np.argmax(table.profile.filled > 0))
    titles, in_corner = _titles(table, lead)
    if not titles or any(map(is_training, titles.values())):
        return
    starts, rows = sorted(titles), body[~np.isin(body, [*titles])]
    section, keys = np.searchsorted(starts, rows), grid.cells[rows, lead]
    if not len(rows) or count_groups(section, keys) < 1.5 * count_groups(keys):
        return
    first = grid.text(table.header[-1], lead) if in_corner else _first_title(table)
    texts = [first or "untitled", *map(titles.__getitem__, starts)]
    table.leave_out(np.isin(body, starts), "title")
    table.leave_out((grid.cells[table.body] == grid.cells[table.header[-1]]).all(axis=1), "header")
    table.append(_HEADING, [texts[at] for at in np.searchsorted(starts, table.body).tolist()])


def _titles(table: Table, lead: int) -> tuple[dict[int, str], bool]:
    """A title stands alone in its row, labelled over a repeated header, or in its corner."""
    grid, body = table.grid, table.body
    header = grid.cells[table.header[-1]]
    rows = body[table.sheet.kinds[table.codes(lead)] == TEXT]
    differs = np.count_nonzero(grid.cells[rows] != header, axis=1)
    cornered = (differs == 1) & (grid.cells[rows, lead] != header[lead])
    evident = (table.sheet.kinds[header[lead + 1 :]] == TEXT).sum() > 1
    if cornered.any() and (evident or not np.isin(rows[cornered] - 1, body).any()):
        return {row: grid.text(row, lead) for row in rows[cornered].tolist()}, True
    filled = np.count_nonzero(grid.cells[rows], axis=1)
    alone = rows[
        (filled == 1) & ~np.isin(grid.cells[rows, lead], grid.cells[rows[filled > 1], lead])
    ]
    pairs = rows[(filled == 2) & (differs > 0) & np.isin(rows + 1, rows[differs == 0])].tolist()
    found = alone.tolist() + [row for row in pairs if names.labels_a_row(grid.text(row, lead))]
    titles = {row: _last_text(table, row) for row in found}
    return ({} if any(map(looks_like_clip, titles.values())) else titles), False


def _last_text(table: Table, row: int) -> str:
    return next(filter(None, reversed(table.grid.row(row))))


def _first_title(table: Table) -> str:
    above = table.marked("title")
    return _last_text(table, above[-1]) if len(above) else ""
