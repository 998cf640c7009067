"""A sheet that holds more than one table."""

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats import limits
from screening.formats.detect.sheet import OFF_SCALE, TEXT, Profile
from screening.formats.detect.table import Block, Table
from screening.votes import Codes

_MOST_GAPS = 200
_PAIRED = ("2afc", "ccr", "dscqs")


def find_below(table: Table) -> None:
    """Another header under the table begins a summary, or a table of other subjects."""
    if not table.header and table.sheet.options.overlap == "repeats" and (runs := stacked(table)):
        _split(table, [Block(table.name, slice(run[0], run[-1] + 1), []) for run in runs])
    if not table.header or not (starts := _other_headers(table)):
        return
    below = table.body[table.body > starts[0]]
    kinds = table.sheet.kinds[table.grid.cells[below]]
    headings = table.grid.row(starts[0])
    fitting = np.flatnonzero(Profile.of(kinds).fits).tolist()
    if len(starts) == 1 and all(names.names_no_vote(headings[at]) for at in fitting):
        table.leave_out(table.body >= starts[0], "summary")
        return
    first, last = table.header[0], int(table.body[-1]) + 1
    if table.sheet.options.overlap:
        spans = zip([first, *starts], [*starts, last], strict=True)
        _split(table, [Block(table.name, slice(*span), []) for span in spans])
    table.stop(
        "several-tables",
        f"Row {starts[0] + 1} begins another table, with other headings.",
        "Pick one, or put each table in a sheet or file of its own.",
        row=starts[0],
        choices=[
            Choice("The first table", {"skip_rows": [f"{starts[0] + 1}-{last}"]}),
            Choice("The second table", {"skip_rows": [f"{first + 1}-{starts[0]}"]}),
            Choice("All: they hold different subjects", {"overlap": "different-subjects"}),
        ],
    )


def stacked(table: Table) -> list[Codes]:
    """The rows between blank rows, if they make several runs of one length."""
    runs = np.split(table.body, np.flatnonzero(np.diff(table.body) > 1)[:_MOST_GAPS] + 1)
    return runs if len(runs) > 1 and {*map(len, runs)} == {len(runs[0])} != {1} else []


def _other_headers(table: Table) -> list[int]:
    cells, body, numeric = table.grid.cells, table.body, table.profile.numeric
    found = set()
    for row in (row for row in table.header if row not in table.labels):
        for at in np.flatnonzero(table.sheet.kinds[cells[row]] == TEXT)[:1]:
            again = body[table.codes(at) == cells[row, at]]
            if names.role_of(table.grid.text(row, at)) and len(again) < len(body) / 3:
                found.update(again.tolist())
    for row in body[1:][np.diff(body) > 1][:_MOST_GAPS].tolist():
        kinds = table.sheet.kinds[cells[row]]
        worded = np.count_nonzero(kinds[numeric] == TEXT) > 1 and (kinds < OFF_SCALE).all()
        under = table.sheet.kinds[cells[row + 1 : row + 2]]
        if worded and (under >= OFF_SCALE).any() and (under != TEXT)[:, kinds == TEXT].any():
            found.add(row)
    return sorted(found)


def find_beside(table: Table) -> None:
    """Where votes have several columns of names, each such column and its votes are one table."""
    if not len(table.body):
        return
    _ignore_side_notes(table)
    keys = [
        at
        for at in table.unstated()
        if 2 * table.profile.text[at] > len(table.sample)
        or names.role_of(table.headings[at]) == "pvs"
    ]
    if len(keys) > 1 and (blocks := _side_by_side(table, keys)):
        _split(table, blocks)


def _split(table: Table, blocks: list[Block]) -> None:
    """Stop reading the sheet as one table, and record `blocks` to be read one by one.

    The error that stops it reaches the lab only if there are too many blocks to record.
    """
    if len(blocks) <= min(limits.TABLES, limits.SHEET_CELLS / table.grid.cells.size):
        table.blocks = blocks
    message = f"The sheet holds {len(blocks):,} tables, too many for its size."
    table.stop("several-tables", message, "Put each table in a sheet or file of its own.")


def _ignore_side_notes(table: Table) -> None:
    """A legend or a table of means stands past an empty column, and ends before the votes do."""
    grid, body, fits = table.grid, table.body, table.profile.fits
    for at in np.flatnonzero((table.profile.filled == 0) & (np.cumsum(fits) > 0))[:10].tolist():
        side = grid.cells[:, at + 1 : at + 10]
        if not side.size or table.profile.filled[at + 10 :].any():
            continue
        if side[body[len(body) // 2] :].any():
            continue
        side = side[body][side[body].any(axis=1)]
        worded = [set(own[np.isnan(grid.numbers[own])].tolist()) - {0} for own in side.T]
        if max(map(len, worded)) >= max(len(side) - 1, 3):
            table.stated = dict.fromkeys(range(at, len(table.headings)), "ignore") | table.stated
            return


def _side_by_side(table: Table, keys: list[int]) -> list[Block]:
    """Video, Score, Video, Score: the columns of names share their heading, or the names."""
    key, heading, clips = keys[0], table.headings[keys[0]], set(table.levels(keys[0]))

    def is_alike(at: int) -> bool:
        own = set(table.levels(at))
        return 2 * len(own & clips) > len(own | clips)

    twins = [at for at in keys if heading and table.headings[at] == heading]
    if len(twins) < 2 and table.method not in _PAIRED and len(clips) > 3:
        twins = [at for at in keys if table.profile.text[at] and is_alike(at)]
    lead = max(key - int(np.argmax(table.profile.filled > 0)), 0)
    starts, width = [at - lead for at in twins], len(table.headings)
    spans = list(zip(starts, [*starts[1:], width], strict=False))
    if len(spans) < 2 or not all(table.profile.fits[start:end].any() for start, end in spans):
        return []
    titles = [_title(table, start, end) for start, end in spans]
    in_order = all((table.codes(at) == table.codes(key)).all() for at in twins)
    if in_order and not (len(spans) > 2 and all(titles)):
        return []
    headings = [table.headings[at] for at in twins]
    if len(set(headings)) > 1 == len(set(map(names.shape, headings))) and not any(titles):
        return []  # numbered slots
    if not any(titles) and len(set(headings)) > 1 and not names.role_of(heading):
        titles = headings
    return [
        Block(
            title or str(number) if is_alike(twins[1]) else table.name,
            slice(None),
            [*range(start), *range(end, width)],
        )
        for number, (title, (start, end)) in enumerate(zip(titles, spans, strict=True), 1)
    ]


def _title(table: Table, start: int, end: int) -> str:
    above = table.grid.cells[: max(table.header, default=0), start:end][-1:]
    return " ".join(filter(None, table.grid.decode(above.ravel())))
