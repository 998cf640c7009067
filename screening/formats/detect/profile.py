"""What each column is like, and which columns determine it. Worked out once, on a sample."""

import re
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from screening.formats import headings as names
from screening.formats.clip_names import are_composed, looks_like_clip
from screening.formats.detect.sheet import TEXT
from screening.formats.detect.table import Table
from screening.formats.keys import group
from screening.votes import Codes, Floats

# Stands for a column that names each row's file.
FILE = -1
_ROWS = 8_000
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}(?!\d)")


class Column:
    def __init__(self, table: Table, at: int, rows: Codes) -> None:
        self.at, self.heading, self.title = at, table.headings[at], table.title(at)
        self.role = names.role_of(self.heading)
        self.fits, self.numeric = bool(table.profile.fits[at]), bool(table.profile.numeric[at])
        cells = table.merged_down(at)[rows]
        self.codes, firsts = group([cells], len(rows))
        self.levels = len(firsts)
        self.texts = table.grid.decode(cells[firsts[:40]])
        self.filled = np.count_nonzero(cells) / len(rows)
        self.worded = bool(table.profile.text[at] > table.profile.numbers[at])
        self.values: Floats = table.sheet.values[table.grid.cells[rows, at]]

    @cached_property
    def clips(self) -> bool:
        return self.worded and names.mostly(looks_like_clip, self.texts)

    @cached_property
    def composed(self) -> bool:
        return self.worded and are_composed(self.texts) and not self.dates

    @cached_property
    def people(self) -> bool:
        return self.worded and names.mostly(names.looks_like_subject, self.texts)

    @cached_property
    def dates(self) -> bool:
        return self.worded and names.mostly(_DATE.match, self.texts)

    @cached_property
    def broken(self) -> bool:
        """Numbers with decimals, such as times or scores, are the last to be taken for ids."""
        return bool(np.mean(np.abs(self.values - np.round(self.values)) > 0) > 0.4)

    @cached_property
    def orderly(self) -> bool:
        """Each value comes about as often as the others, or all its rows stand together."""
        counts = np.bincount(self.codes)
        together = np.count_nonzero(np.diff(self.codes)) == self.levels - 1
        return together or bool(counts.min() >= max(0.85 * counts.max(), 2))

    @cached_property
    def balanced(self) -> bool:
        """As a design deals out its conditions, and as subjects' answers seldom fall."""
        counts = np.bincount(self.codes)
        return bool(counts.min() >= 0.55 * counts.max())

    @cached_property
    def counter(self) -> bool:
        """1, 2, 3 and so on, perhaps starting again."""
        return self.levels > 3 and bool(np.mean(np.diff(self.values) == 1) > 0.7)


class Columns:
    """`origin` gives each row of the sheet its file, where several files were stacked."""

    def __init__(self, table: Table, rows: Codes | None = None, origin: Codes | None = None):
        self.table, self.origin = table, origin
        self.rows = _sample(table) if rows is None else rows
        self._columns: dict[int, Column] = {}
        self._keys: dict[frozenset[int], Codes] = {}

    def __getitem__(self, at: int) -> Column:
        if at not in self._columns:
            self._columns[at] = Column(self.table, at, self.rows)
        return self._columns[at]

    def open(self) -> list[int]:
        """The columns that hold anything, and of which the lab has said nothing."""
        return [at for at in self.table.unstated() if self.table.profile.filled[at]]

    @cached_property
    def headed(self) -> dict[str, int]:
        """The column whose heading best names each role that the lab has left open."""
        table, ranked = self.table, []
        for at in self.open():
            found = names.meaning(heading := table.headings[at])
            if found and not (table.profile.fits[at] and table.headings.count(heading) > 1):
                ranked.append((found[1], at, found[0]))
        settled = table.denied | set(table.stated.values())
        return {role: at for _, at, role in sorted(ranked, reverse=True) if role not in settled}

    @cached_property
    def panel(self) -> set[int]:
        """Many columns that fit the scale and follow no pattern are votes, and name nothing."""
        fitting = [at for at in self.open() if self.table.profile.fits[at]]
        loose = {at for at in fitting[:12] if not self[at].orderly} | {*fitting[12:]}
        bare = not self.table.header and len(self.rows) < 100 and len(fitting) == len(self.open())
        return loose if len(loose) > 4 or bare else set()

    def key(self, columns: Iterable[int]) -> Codes:
        """Number the rows by what they hold in `columns`."""
        own = frozenset(columns)
        if own not in self._keys:
            codes = [self[at].codes for at in own - {FILE}]
            codes += [self.origin[self.rows]] if FILE in own and self.origin is not None else []
            self._keys[own] = group(codes, len(self.rows))[0]
        return self._keys[own]

    def size(self, columns: Iterable[int]) -> int:
        return int(self.key(columns).max()) + 1

    def determine(self, columns: Iterable[int], at: int) -> bool:
        """Whether `columns` settle the column `at`, but for a slip or two."""
        own = [*columns]
        return self.size([*own, at]) <= 1.02 * self.size(own)

    def voted_in(self, votes: Iterable[int]) -> "Columns":
        """The same for the rows with a vote, since a log has rows for other events too."""
        kinds = self.table.sheet.kinds[self.table.block(self.rows, [*votes])]
        voted = (kinds >= TEXT).any(axis=1)
        if not 0 < voted.mean() < 0.9:
            return self
        return Columns(self.table, self.rows[voted], self.origin)


def _sample(table: Table) -> Codes:
    """The first rows, and rows from all over that share a cell with one, so that ids cross."""
    body, width = table.body, len(table.headings)
    if len(body) <= _ROWS or width > 40:
        return body[:_ROWS]
    taken = [np.arange(_ROWS // 4)]
    for at in range(width):
        codes = table.codes(at)
        found = np.flatnonzero((codes == codes[0]) | (codes == codes[len(codes) // 3]))
        taken += [found[: _ROWS // width]] * (5 * len(found) <= len(codes))
    return body[sorted({*np.concatenate(taken).tolist()})]
