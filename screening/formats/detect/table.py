"""A sheet's table: its header, its body, and what the lab has said about its columns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np

from screening.findings import Choice, Finding, InputError, Severity
from screening.formats.containers.grid import Cells, Grid, column_letters
from screening.formats.detect.sheet import Profile, Sheet
from screening.formats.keys import distinct
from screening.formats.options import ROW_ROLES
from screening.formats.words import squeezed
from screening.remarks import listing
from screening.votes import Codes, Floats, Mask

_SAMPLED_ROWS = 5_000
_ROW_ROLE_CODES = {role: code for code, role in enumerate(ROW_ROLES)}


@dataclass(frozen=True)
class Block:
    """One of a sheet's several tables: its name, its rows, and the columns that are not its own."""

    name: str
    rows: slice
    foreign: list[int]


@dataclass(eq=False)
class Table:
    """Filled in by `framing`, so that a sheet that raises a question still has its preview.

    `labels` are those of the header rows. `stated` and `denied` hold the lab's word on roles.
    """

    sheet: Sheet
    name: str
    header: list[int] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)
    headings: list[str] = field(default_factory=list)
    body: Codes = field(default_factory=lambda: np.zeros(0, np.intp))
    header_roles: dict[int, str] = field(default_factory=dict)
    stated: dict[int, str] = field(default_factory=dict)
    denied: set[str] = field(default_factory=set)
    filled_down: dict[int, Cells] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.row_roles = np.zeros(len(self.grid.cells), np.uint8)
        self.headings = [""] * self.grid.cells.shape[1]
        self._profile: Profile | None = None
        self._profiled, self._of = self.body, self.sheet

    @property
    def grid(self) -> Grid:
        return self.sheet.grid

    @property
    def method(self) -> str:
        return self.sheet.settings.method

    @property
    def sample(self) -> Codes:
        """Enough rows to judge a column by. A wide table may be sparse, so it is taken whole."""
        if len(self.body) <= _SAMPLED_ROWS or len(self.headings) > 50:
            return self.body
        return self.body[np.linspace(0, len(self.body) - 1, _SAMPLED_ROWS).astype(np.intp)]

    @property
    def profile(self) -> Profile:
        if self._profile is None or self._profiled is not self.body or self._of is not self.sheet:
            self._profiled, self._of = self.body, self.sheet
            self._profile = Profile.of(self.sheet.kinds[self.grid.cells[self.sample]])
        return self._profile

    def codes(self, column: int) -> Cells:
        cells, body = self.filled_down.get(column, self.grid.cells[:, column]), self.body
        unbroken = len(body) and body[-1] - body[0] + 1 == len(body)
        return cells[body[0] : body[-1] + 1] if unbroken else cells[body]

    def levels(self, column: int, most: int = 200) -> list[str]:
        return self.grid.decode(distinct(self.codes(column))[:most])

    def block(self, rows: Codes, columns: Sequence[int]) -> Cells:
        return self.grid.cells[np.ix_(rows, np.array(columns, np.intp))]

    def numbers(self, columns: Sequence[int], most: int = 300) -> Floats:
        return self.sheet.values[self.block(self.body[:most], columns)]

    def said(self, *roles: str) -> list[int]:
        return sorted(at for at, role in self.stated.items() if role in roles)

    def unstated(self) -> list[int]:
        return [at for at in range(len(self.headings)) if at not in self.stated]

    def where(self, column: int, texts: Iterable[str]) -> Mask:
        wanted, codes = set(texts), self.codes(column)
        found = [code for code in distinct(codes).tolist() if self.grid.texts[code] in wanted]
        return np.isin(codes, found)

    def merged_down(self, column: int) -> Cells:
        """The whole column. A cell that is merged over some rows is blank in all but the first."""
        cells, codes = self.grid.cells[:, column], self.codes(column)
        if len(codes) < 2 or not codes[0] or self.profile.filled[column] > 0.6 * len(self.sample):
            return cells
        given = codes[codes > 0]
        if (given[1:] != given[:-1]).all() and len(given) <= 0.6 * len(codes):
            cells = cells.copy()
            cells[self.body] = given[np.cumsum(codes > 0) - 1]
        return cells

    def write(self, column: int, texts: Sequence[str], rows: Codes | None = None) -> None:
        """Put `texts` in the body, or in `rows`, of `column`, which may be a new last one."""
        known = {text: code for code, text in enumerate(self.grid.texts)}
        cells = np.pad(self.grid.cells, ((0, 0), (0, int(column == self.grid.cells.shape[1]))))
        codes = [known.setdefault(text, len(known)) for text in texts]
        cells[self.body if rows is None else rows, column] = codes
        grid = replace(self.grid, texts=list(known), cells=cells)
        self.sheet = Sheet.of(grid, self.sheet.settings, self.sheet.options)

    def append(self, heading: str, texts: Sequence[str]) -> int:
        self.write(len(self.headings), [heading, *texts], np.r_[self.header[-1], self.body])
        self.headings.append(heading)
        return len(self.headings) - 1

    def read_with(self, more: dict[str, Any]) -> None:
        self.sheet = Sheet.of(self.grid, self.sheet.settings, self.sheet.options.merged(more))

    def mark(self, rows: Codes | list[int], role: str) -> None:
        self.row_roles[rows] = _ROW_ROLE_CODES[role]

    def marked(self, role: str) -> Codes:
        return np.flatnonzero(self.row_roles == _ROW_ROLE_CODES[role])

    def leave_out(self, which: Mask, role: str) -> None:
        if which.any():
            self.mark(self.body[which], role)
            self.body = self.body[~which]

    def title(self, column: int) -> str:
        """How a message names a column."""
        heading = self.headings[column]
        return quoted(heading) if heading else f"column {column_letters(column)}"

    def address(self, column: int) -> str:
        """How an option names a column: by a heading of its own, else by letter."""
        heading = self.headings[column]
        plain = heading and not re.search("[=!@]", heading) and heading not in self.labels.values()
        usable = plain and self.headings.count(heading) == 1
        return heading if usable else f"@{column_letters(column)}"

    def assigning(self, label: str, role: str, *columns: int, **more: Any) -> Choice:
        return Choice(label, {"column": [f"{role}={self.address(at)}" for at in columns], **more})

    def filters(self, column: int, values: Iterable[str]) -> list[Choice]:
        name = self.address(column)
        return [Choice(f"Only {quoted(v)}", {"where": [f"{name}={v}"]}) for v in values][:12]

    def find_column(self, name: str) -> int | None:
        if name in self.headings:
            return self.headings.index(name)
        alike = [squeezed(heading) for heading in self.headings]
        if squeezed(name) in alike and squeezed(name) and not name.startswith("@"):
            return alike.index(squeezed(name))
        if re.fullmatch("@[A-Za-z]{1,4}|[A-Z]{1,2}", name):
            number = 0
            for letter in name.removeprefix("@").upper():
                number = number * 26 + ord(letter) - ord("A") + 1
            return number - 1 if number <= len(alike) else None
        return None

    def find_header_row(self, name: str) -> int | None:
        for row in self.header:
            label = squeezed(self.labels.get(row, ""))
            if name == f"@{row + 1}" or (label and label == squeezed(name)):
                return row
        return None

    def unknown_column(self, name: str) -> NoReturn:
        known = listing([quoted(heading) for heading in self.headings if heading]) or "none"
        message = f"No column is headed {quoted(name)}. The headings are {known}."
        self.stop("column-unknown", message, "Name it by its heading, or by its letter, as @C.")

    def note(self, code: str, severity: Severity, message: str, fix: str, **more: Any) -> None:
        self.findings.append(self.grid.finding(code, severity, message, fix, **more))

    def error(self, code: str, message: str, fix: str, **more: Any) -> InputError:
        return InputError(self.grid.finding(code, "error", message, fix, **more))

    def stop(self, code: str, message: str, fix: str, **more: Any) -> NoReturn:
        raise self.error(code, message, fix, **more)


def without_row(row: int) -> Choice:
    return Choice(f"Leave row {row + 1} out", {"skip_rows": [str(row + 1)]})


def quoted(text: str) -> str:
    text = " ".join(text[:200].split())
    return f"“{text[:77]}…”" if len(text) > 80 else f"“{text}”"
