"""Where the titles end, which rows are the header, and where the votes begin."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.layout import Layout
from screening.formats.sheet import OFF_SCALE, TEXT, VOTE, Profile, Sheet

_SEARCHED_ROWS = 120
_UNNAMED = re.compile(r"Unnamed: \d+(_level_\d+)?|\.\.\.\d+")
_IDENTITIES = {"experiment", "lab", "subject", "pvs", "src", "hrc", "first", "second"}


@dataclass(frozen=True)
class _Row:
    """`words` counts texts that stand over numbers; `ids` numbers that count the columns."""

    index: int
    filled: int
    numbers: int
    words: int
    ids: int
    roles: frozenset[str]
    keyless: bool
    labelled: bool

    @property
    def is_wordy(self) -> bool:
        return self.words > 0 and self.words >= self.numbers

    @property
    def is_heading(self) -> bool:
        return self.filled > 1 and bool(self.roles or self.ids or self.is_wordy)


class _Top:
    """The first rows of a sheet, each described against the columns below it."""

    def __init__(self, sheet: Sheet, rows: list[int]) -> None:
        self.sheet, self.indexes = sheet, rows
        self.cells = sheet.grid.cells[rows]
        self.kinds = sheet.kinds[self.cells]
        lower = self.kinds[max(len(rows) // 3, min(len(rows) - 1, 1)) :]
        profile = Profile.of(lower)
        self.numeric = profile.numeric
        self.keys = ~self.numeric & (profile.text >= 0.5 * len(lower))
        self.usual = sorted((lower > 0).sum(axis=1).tolist())[len(lower) // 2]

    def describe(self, at: int) -> _Row:
        cells, kinds, texts = self.cells[at], self.kinds[at], self.sheet.grid.texts
        others = self.cells[(self.cells != cells).any(axis=1)]
        # A word that comes again in its column is a value, unless it stands over numbers.
        own = (kinds == TEXT) & (self.numeric | ~(others == cells).any(axis=0))
        own_texts = [texts[code] for code in cells[own][:300].tolist()]
        roles = {names.role_of(text) or names.side_of(text) for text in own_texts}
        if not {"first", "second"} <= roles:
            roles -= {"first", "second"}
        lead = int(np.argmax(kinds > 0))
        keyless = bool(self.keys.any()) and not kinds[self.keys].any()
        return _Row(
            index=self.indexes[at],
            filled=int(np.count_nonzero(kinds)),
            numbers=int((kinds >= OFF_SCALE).sum()),
            words=int(((kinds == TEXT) & self.numeric).sum()),
            ids=self._ids(at, keyless),
            roles=frozenset(role for role in roles if role),
            keyless=keyless,
            labelled=bool(own[lead]) and names.labels_a_row(texts[cells[lead]]),
        )

    def _ids(self, at: int, keyless: bool) -> int:
        is_number = self.kinds[at] >= OFF_SCALE
        values = self.sheet.grid.numbers[self.cells[at][is_number]]
        if not len(values) or (values != np.round(values)).any():
            return 0
        steps = np.diff(values)
        unique = len(set(values.tolist())) == len(values)
        cornered = keyless or (self.kinds[at, 0] == 0 and self.kinds[at + 1 :, 0].all())
        off = (self.kinds[at][is_number] != VOTE).any()
        below = self.kinds[at + 1 :, is_number]
        fits_below = (below == VOTE).sum() > 0.9 * np.count_nonzero(below)
        counts = len(values) > 2 and (steps == 1).all()
        starts = values[1:][steps != 1]
        runs = (starts == values[0]).all() and 2 * len(starts) + 2 <= len(values)
        if (cornered and (unique or off or runs) and len(values) > 1) or (
            counts and len(values) > 5
        ):
            return len(values)
        rises = len(values) > 2 and (steps > 0).all()
        return len(values) if rises and off and fits_below else 0


def find_header(layout: Layout) -> None:
    sheet, rows = layout.sheet, layout.sheet.used_rows
    layout.body = rows
    for low, high in sheet.options.skipped_ranges():
        layout.leave_out((layout.body >= low - 1) & (layout.body < high), "skipped")
    if not len(layout.body):
        return
    top = _Top(sheet, layout.body[:_SEARCHED_ROWS].tolist())
    described = _opening(top)
    anchor = _anchor(layout, top, described)
    if anchor is None:
        _without_header(layout, top, described)
        return
    first = last = anchor
    while last + 1 < len(top.indexes) and _continues(top, top.describe(last + 1)):
        last += 1
    while first and _precedes(top, first - 1, anchor):
        first -= 1
    layout.header = top.indexes[first : last + 1]
    layout.mark(top.indexes[:first], "title")
    layout.mark(layout.header, "header")
    layout.body = layout.body[last + 1 :]
    _restore_corner(layout)
    _read_headings(layout, top.indexes[anchor])


def _opening(top: _Top) -> list[_Row]:
    """The rows down to the first few that are plainly data."""
    described: list[_Row] = []
    run = 0
    for at in range(len(top.indexes)):
        row = top.describe(at)
        solid = not row.is_heading and row.filled >= 0.6 * top.usual and row.filled > 1
        if solid and any(len(earlier.roles) > 1 or earlier.ids for earlier in described):
            break
        run = run + 1 if solid else 0
        described.append(row)
        if run == 3:
            break
    return described


def _anchor(layout: Layout, top: _Top, rows: list[_Row]) -> int | None:
    """The header row that names the most."""
    if (stated := layout.sheet.options.header_row) is not None:
        if int(stated) and int(stated) - 1 not in top.indexes:
            message = f"Row {stated} is empty, skipped, or too far down to be the header."
            layout.stop("header-unclear", message, "Name a row among the first hundred.")
        return top.indexes.index(int(stated) - 1) if int(stated) else None
    if top.usual == 1 and top.kinds.shape[1] == 1:
        words = [at for at, row in enumerate(rows[:3]) if not row.numbers]
        return words[0] if words and "vote" in rows[words[0]].roles else None

    def merit(at: int) -> tuple[bool, int, int]:
        row = rows[at]
        wide = row.filled >= 0.5 * top.usual or len(row.roles) > 1
        return wide, len(row.roles), row.words + row.ids

    data = next((at for at, row in enumerate(rows) if _is_plain_data(top, row)), len(rows))
    candidates = [
        at
        for at, row in enumerate(rows)
        if row.is_heading and merit(at)[0] and (at < data or len(row.roles) > 1)
    ]
    return max(candidates, key=merit, default=None)


def _is_plain_data(top: _Top, row: _Row) -> bool:
    return not row.is_heading and not row.labelled and row.numbers > 0 and row.filled >= top.usual


def _continues(top: _Top, row: _Row) -> bool:
    if top.numeric.sum() < 2 or row.filled < 2:
        return row.filled == 1 and bool(row.roles & {"subject", "pvs"}) and top.usual > 2
    all_words = row.words > 1 and not row.numbers
    return all_words or row.labelled or (row.keyless and (row.ids > 0 or row.is_wordy))


def _precedes(top: _Top, at: int, anchor: int) -> bool:
    if top.indexes[at + 1] - top.indexes[at] > 2 or top.numeric.sum() < 2:
        return False
    if top.sheet.grid.text(top.indexes[at], 0).startswith("#"):
        return False
    row, over = top.describe(at), (top.kinds[at] > 0) & top.numeric
    unheaded = (top.kinds[anchor] == 0) & top.numeric
    return bool(over.sum() > 1 or (over & unheaded).any() or (over.any() and row.keyless))


def _without_header(layout: Layout, top: _Top, rows: list[_Row]) -> None:
    def is_title(row: _Row) -> bool:
        first = layout.grid.text(row.index, 0)
        lead = layout.sheet.kinds[layout.grid.cells[row.index, 0]] == TEXT
        short = lead and row.filled <= 2 and top.usual > 3 and (row.labelled or not top.keys[0])
        return not row.numbers or first.startswith("#") or bool(short)

    blank_votes = [bool((kinds[kinds > 0] < TEXT).all()) for kinds in top.kinds[: len(rows)]]
    start = next((at for at, row in enumerate(rows) if not is_title(row) or blank_votes[at]), 0)
    layout.mark(top.indexes[:start], "title")
    layout.body = layout.body[start:]
    first = layout.grid.numbers[top.cells[start][top.numeric]]
    counts = len(first) > 2 and (first == np.arange(1, len(first) + 1)).all()
    if counts and layout.sheet.options.header_row is None:
        number = top.indexes[start] + 1
        layout.stop(
            "header-unclear",
            f"Row {number} counts from 1 to {len(first)}. Are these subject ids, or votes?",
            "Say which, or give the table a header with words in it.",
            row=number - 1,
            choices=[
                Choice("Subject ids", {"header_row": str(number)}),
                Choice("Votes", {"header_row": "0"}),
            ],
        )


def _restore_corner(layout: Layout) -> None:
    """R writes no heading over its row names, which moves every heading one to the left."""
    grid, row, body = layout.grid, layout.header[0], layout.body
    if grid.widths is None or len(layout.header) > 1 or not len(body):
        return
    if not (grid.widths[body] == grid.widths[row] + 1).all() or not grid.cells[body, -1].any():
        return
    first = grid.cells[body, 0]
    counts = (np.diff(grid.numbers[first]) == 1).all() and len(body) > 1
    named = (layout.sheet.kinds[first] == TEXT).all() and not names.role_of(grid.text(row, 0))
    if counts or named:
        cells, widths = grid.cells.copy(), grid.widths.copy()
        cells[row], widths[row] = np.roll(cells[row], 1), widths[row] + 1
        layout.sheet = replace(layout.sheet, grid=replace(grid, cells=cells, widths=widths))


def header_texts(layout: Layout, row: int) -> list[str]:
    """A header row without its own label, and without the names that tools make up."""
    texts = ["" if _UNNAMED.fullmatch(text) else text for text in layout.grid.row(row)]
    if row in layout.labels:
        texts[texts.index(layout.labels[row])] = ""
    return texts


def _read_headings(layout: Layout, anchor: int) -> None:
    numeric = layout.profile.numeric
    if len(layout.header) > 1:
        main = header_texts(layout, anchor)
        for row in layout.header:
            if label := _label(layout, row, main):
                layout.labels[row] = label
        if list(layout.labels) == [anchor] and names.role_of(layout.labels[anchor]) != "subject":
            layout.labels.clear()
    order = [anchor, *(row for row in reversed(layout.header) if row != anchor)]
    rows = [header_texts(layout, row) for row in order]
    for at, text in enumerate(rows[0] if len(rows) > 1 else []):
        spans = rows[0][at + 1 : at + 3] == ["", ""] and numeric[at : at + 3].all()
        if spans and names.is_banner(text) and any(all(row[at : at + 3]) for row in rows[1:]):
            rows[0][at] = ""
    layout.headings = [next(filter(None, texts), "") for texts in zip(*rows, strict=True)]


def _label(layout: Layout, row: int, main: list[str]) -> str | None:
    """A row's first cell is its label if it says what the other cells are."""
    texts = header_texts(layout, row)
    lead, *rest = [column for column, text in enumerate(texts) if text] or [0]
    label = texts[lead]
    if len(rest) < 2 or layout.sheet.kinds[layout.grid.cells[row, lead]] != TEXT:
        return None
    uses = Counter(texts)
    headed = [text for text in texts[lead + 1 : lead + 8] if uses[text] == 1]
    if uses[label] > 1 or any(names.role_of(text) in _IDENTITIES for text in headed):
        return None
    beside = not layout.profile.numeric[lead] or names.role_of(main[lead]) in _IDENTITIES
    return label if beside or names.labels_a_row(label) else None
