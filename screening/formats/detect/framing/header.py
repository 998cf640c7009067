"""Where the titles end, which rows are the header, and where the votes begin."""

from dataclasses import dataclass

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.containers.vote_lists import lists_numbers
from screening.formats.detect.framing.header_texts import read_headings
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.sheet import OFF_SCALE, TEXT, VOTE, Profile, Sheet
from screening.formats.detect.table import Table

_SEARCHED_ROWS = 120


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
        texts = {*self.cells[:, :50][self.kinds[:, :50] == TEXT].tolist()}
        lists = [code for code in texts if lists_numbers(sheet.grid.texts[code])]
        self.kinds[np.isin(self.cells, lists)] = OFF_SCALE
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
        if self.lists_facts(at):
            own[:] = False
            kinds = np.where(np.arange(len(kinds)) == np.argmax(kinds > 0), kinds, 0)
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

    def lists_facts(self, at: int) -> bool:
        """A title such as: Experiment, 4, Viewers, 24."""
        kinds = self.kinds[at][self.kinds[at] > 0]
        turns = (kinds[::2] == TEXT).all() and (kinds[1::2] >= OFF_SCALE).all()
        alone = not ((self.kinds[at + 1 :] == TEXT) == (self.kinds[at] == TEXT)).all(axis=1).any()
        return len(kinds) > 3 and len(kinds) % 2 == 0 and bool(turns) and alone and at < 10

    def names_each_column(self, at: int) -> bool:
        cells, kinds = self.cells[at][self.numeric], self.kinds[at][self.numeric]
        return len(set(cells.tolist())) == len(cells) > 2 and bool((kinds == TEXT).all())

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
        headed = values[0] == 1 and ((self.kinds[at] == TEXT) & self.numeric).any()
        if cornered and (unique or off or runs) and len(values) > 1:
            return len(values)
        if counts and (len(values) > 5 or headed):
            return len(values)
        rises = len(values) > 2 and (steps > 0).all()
        return len(values) if rises and off and fits_below else 0


def find_header(table: Table) -> None:
    sheet, rows = table.sheet, table.sheet.used_rows
    table.body = rows
    for low, high in sheet.options.skipped_ranges():
        table.leave_out((table.body >= low - 1) & (table.body < high), "skipped")
    if not len(table.body):
        return
    top = _Top(sheet, table.body[:_SEARCHED_ROWS].tolist())
    described = _opening(top)
    anchor = _anchor(table, top, described)
    if anchor is None:
        _without_header(table, top, described)
        return
    first = last = anchor
    while last + 1 < len(top.indexes) and _continues(top, top.describe(last + 1)):
        last += 1
    while first and _precedes(top, first - 1, anchor):
        first -= 1
    table.header = top.indexes[first : last + 1]
    table.mark(top.indexes[:first], "title")
    table.mark(table.header, "header")
    table.body = table.body[last + 1 :]
    read_headings(table, top.indexes[anchor])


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


def _anchor(table: Table, top: _Top, rows: list[_Row]) -> int | None:
    """The header row that names the most."""
    if (stated := table.sheet.options.header_row) is not None:
        if int(stated) and int(stated) - 1 not in top.indexes:
            message = f"Row {stated} is empty, skipped, or too far down to be the header."
            table.stop("header-unclear", message, "Name a row among the first hundred.")
        return top.indexes.index(int(stated) - 1) if int(stated) else None
    if top.usual == 1 and top.kinds.shape[1] == 1:
        words = [at for at, row in enumerate(rows[:3]) if not row.numbers]
        return words[0] if words and "vote" in rows[words[0]].roles else None

    def merit(at: int) -> tuple[bool, int, int]:
        row = rows[at]
        last = at < data and all(lower.labelled for lower in rows[at + 1 : data])
        over_keys = last and not row.numbers and bool(row.roles & {*STIMULUS_ROLES})
        wide = row.filled >= 0.5 * top.usual or len(row.roles) > 1 or over_keys
        return wide, len(row.roles), row.words + row.ids

    data = next((at for at, row in enumerate(rows) if _is_plain_data(top, row)), len(rows))
    candidates = [
        at
        for at, row in enumerate(rows)
        if row.is_heading
        and merit(at)[0]
        and (at < data or len(row.roles) > 1 or top.names_each_column(at))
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
    if top.sheet.grid.text(top.indexes[at], 0).startswith("#") or top.lists_facts(at):
        return False
    row, over = top.describe(at), (top.kinds[at] > 0) & top.numeric
    unheaded = (top.kinds[anchor] == 0) & top.numeric
    return bool(over.sum() > 1 or (over & unheaded).any() or (over.any() and row.keyless))


def _without_header(table: Table, top: _Top, rows: list[_Row]) -> None:
    def is_title(row: _Row) -> bool:
        first = table.grid.text(row.index, 0)
        lead = table.sheet.kinds[table.grid.cells[row.index, 0]] == TEXT
        short = lead and row.filled <= 2 and top.usual > 3 and (row.labelled or not top.keys[0])
        return not row.numbers or first.startswith("#") or bool(short)

    blank_votes = [bool((kinds[kinds > 0] < TEXT).all()) for kinds in top.kinds[: len(rows)]]
    start = next((at for at, row in enumerate(rows) if not is_title(row) or blank_votes[at]), 0)
    table.mark(top.indexes[:start], "title")
    table.body = table.body[start:]
    first = table.grid.numbers[top.cells[start][top.numeric]]
    counts = len(first) > 2 and (first == np.arange(1, len(first) + 1)).all()
    if counts and table.sheet.options.header_row is None:
        number = top.indexes[start] + 1
        table.stop(
            "header-unclear",
            f"Row {number} counts from 1 to {len(first)}. Are these subject ids, or votes?",
            "Say which, or give the table a header with words in it.",
            row=number - 1,
            choices=[
                Choice("Subject ids", {"header_row": str(number)}),
                Choice("Votes", {"header_row": "0"}),
            ],
        )
