"""A sheet that holds more than one table."""

import re

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats import limits
from screening.formats.detect.layout import Block, Layout
from screening.formats.detect.sheet import OFF_SCALE, TEXT, Profile

_MOST_GAPS = 200
_PAIRED = ("2afc", "ccr", "dscqs")


def find_below(layout: Layout) -> None:
    """Another header under the table begins a summary, or a table of other subjects."""
    if not layout.header or not (starts := _other_headers(layout)):
        return
    below = layout.body[layout.body > starts[0]]
    kinds = layout.sheet.kinds[layout.grid.cells[below]]
    headings = layout.grid.row(starts[0])
    fitting = np.flatnonzero(Profile.of(kinds).fits).tolist()
    if len(starts) == 1 and all(names.names_no_vote(headings[at]) for at in fitting):
        layout.leave_out(layout.body >= starts[0], "summary")
        return
    first, last = layout.header[0], int(layout.body[-1]) + 1
    if layout.sheet.options.overlap:
        spans = zip([first, *starts], [*starts, last], strict=True)
        _split(layout, [Block(layout.name, slice(*span), []) for span in spans])
    layout.stop(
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


def _other_headers(layout: Layout) -> list[int]:
    cells, body, numeric = layout.grid.cells, layout.body, layout.profile.numeric
    found = set()
    for row in (row for row in layout.header if row not in layout.labels):
        for at in np.flatnonzero(layout.sheet.kinds[cells[row]] == TEXT)[:1]:
            again = body[layout.codes(at) == cells[row, at]]
            if names.role_of(layout.grid.text(row, at)) and len(again) < len(body) / 3:
                found.update(again.tolist())
    for row in body[1:][np.diff(body) > 1][:_MOST_GAPS].tolist():
        kinds = layout.sheet.kinds[cells[row]]
        worded = np.count_nonzero(kinds[numeric] == TEXT) > 1 and (kinds < OFF_SCALE).all()
        under = layout.sheet.kinds[cells[row + 1 : row + 2]]
        if worded and (under >= OFF_SCALE).any() and (under != TEXT)[:, kinds == TEXT].any():
            found.add(row)
    return sorted(found)


def find_beside(layout: Layout) -> None:
    """Where votes have several columns of names, each such column and its votes are one table."""
    if not len(layout.body):
        return
    _ignore_side_notes(layout)
    keys = [
        at
        for at in layout.free()
        if 2 * layout.profile.text[at] > len(layout.sample)
        or names.role_of(layout.headings[at]) == "pvs"
    ]
    if len(keys) > 1 and (blocks := _side_by_side(layout, keys) or _slots(layout, keys)):
        _split(layout, blocks)


def _split(layout: Layout, blocks: list[Block]) -> None:
    """Stop reading the sheet as one table, and record `blocks` to be read one by one.

    The error that stops it reaches the lab only if there are too many blocks to record.
    """
    if len(blocks) <= min(limits.TABLES, limits.SHEET_CELLS / layout.grid.cells.size):
        layout.blocks = blocks
    message = f"The sheet holds {len(blocks):,} tables, too many for its size."
    layout.stop("several-tables", message, "Put each table in a sheet or file of its own.")


def _ignore_side_notes(layout: Layout) -> None:
    """A legend or a table of means stands past an empty column, and ends before the votes do."""
    grid, body, fits = layout.grid, layout.body, layout.profile.fits
    for at in np.flatnonzero((layout.profile.filled == 0) & (np.cumsum(fits) > 0))[:10].tolist():
        side = grid.cells[:, at + 1 : at + 10]
        if not side.size or layout.profile.filled[at + 10 :].any():
            continue
        if side[body[len(body) // 2] :].any():
            continue
        side = side[body][side[body].any(axis=1)]
        worded = [set(own[np.isnan(grid.numbers[own])].tolist()) - {0} for own in side.T]
        if max(map(len, worded)) >= max(len(side) - 1, 3):
            layout.stated = dict.fromkeys(range(at, len(layout.headings)), "ignore") | layout.stated
            return


def _side_by_side(layout: Layout, keys: list[int]) -> list[Block]:
    """Video, Score, Video, Score: the columns of names share their heading, or the names."""
    key, heading, clips = keys[0], layout.headings[keys[0]], set(layout.levels(keys[0]))

    def is_alike(at: int) -> bool:
        own = set(layout.levels(at))
        return 2 * len(own & clips) > len(own | clips)

    twins = [at for at in keys if heading and layout.headings[at] == heading]
    if len(twins) < 2 and layout.method not in _PAIRED and len(clips) > 3:
        twins = [at for at in keys if layout.profile.text[at] and is_alike(at)]
    lead = max(key - int(np.argmax(layout.profile.filled > 0)), 0)
    starts, width = [at - lead for at in twins], len(layout.headings)
    spans = list(zip(starts, [*starts[1:], width], strict=False))
    if len(spans) < 2 or not all(layout.profile.fits[start:end].any() for start, end in spans):
        return []
    titles = [_title(layout, start, end) for start, end in spans]
    in_order = all((layout.codes(at) == layout.codes(key)).all() for at in twins)
    if in_order and not (len(spans) > 2 and all(titles)):
        return []
    headings = [layout.headings[at] for at in twins]
    if not any(titles) and len(set(headings)) > 1 and not names.role_of(heading):
        titles = headings
    return [
        Block(
            title or str(number) if is_alike(twins[1]) else layout.name,
            slice(None),
            [*range(start), *range(end, width)],
        )
        for number, (title, (start, end)) in enumerate(zip(titles, spans, strict=True), 1)
    ]


def _title(layout: Layout, start: int, end: int) -> str:
    above = layout.grid.cells[: max(layout.header, default=0), start:end][-1:]
    return " ".join(filter(None, layout.grid.decode(above.ravel())))


def _slots(layout: Layout, keys: list[int]) -> list[Block]:
    """video1, video2 ... with score1, score2 ...: each vote's clip is named in its own row."""
    series: dict[str, dict[str, int]] = {}
    for at in layout.free():
        if len(number := re.findall(r"\d+", layout.headings[at])) == 1:
            series.setdefault(re.sub(r"\d+", "", layout.headings[at]), {})[number[0]] = at
    voted = [own for own in series.values() if layout.profile.fits[[*own.values()]].all()]
    for clips in series.values():
        if len(clips) < 2 or not set(clips.values()) <= set(keys):
            continue
        paired = layout.method in _PAIRED and len(clips) == 2
        if not paired and any(own.keys() == clips.keys() for own in voted):
            slots = [own for own in series.values() if own.keys() == clips.keys()]
            return [
                Block(
                    number,
                    slice(None),
                    [at for own in slots for other, at in own.items() if other != number],
                )
                for number in clips
            ]
    return []
