"""Plain tables with one header row: designs, source pools, subject sheets and model outputs."""

from dataclasses import dataclass

import numpy as np

from screening.formats import limits
from screening.formats.containers.files import InputFile
from screening.formats.containers.grid import Grid, parse_number
from screening.formats.containers.opening import read_grids
from screening.formats.headings import meaning
from screening.formats.words import squeezed

__all__ = ["PlainTable", "parse_number", "read_table"]

_MOST_ROWS = 500_000


@dataclass(frozen=True)
class PlainTable:
    """A header and the rows under it, as text.

    Attributes:
        header: Each column's heading, or "".
        rows: The rows that are not empty, each as long as the header.
        row_numbers: Each row's number in the file, from 1 as in a spreadsheet.
        file: The file's name.
        sheet: The sheet's name, or None if the file is no workbook.
    """

    header: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    file: str = ""
    sheet: str | None = None

    def column(self, role_or_heading: str) -> int | None:
        """Return the index of the column that `role_or_heading` names, or None.

        An exact heading wins, then one in another case or spacing, then the heading that best names
        the role, as "Scene" does for `src`.
        """
        if role_or_heading in self.header:
            return self.header.index(role_or_heading)
        wanted = squeezed(role_or_heading)
        alike = [at for at, heading in enumerate(self.header) if squeezed(heading) == wanted]
        if wanted and alike:
            return alike[0]
        meanings = [(meaning(heading), at) for at, heading in enumerate(self.header)]
        ranked = [(found[1], at) for found, at in meanings if found and found[0] == role_or_heading]
        return min(ranked)[1] if ranked else None


def read_table(file: InputFile, sheet: str | None = None) -> PlainTable:
    """Read a table with one header row, skipping any title rows above it.

    Args:
        file: Delimited text, a workbook or JSON.
        sheet: The sheet of a workbook to read. By default, the first that holds a table.

    Raises:
        InputError: The file cannot be read, is empty or is too large.
    """
    grids = read_grids(file, sheet)
    grid = next((grid for grid in grids if _holds_a_table(grid)), grids[0])
    used = np.flatnonzero(grid.cells.any(axis=1))
    if len(used) > _MOST_ROWS:
        raise limits.too_large(f"The table has more than {_MOST_ROWS:,} rows.", file.name)
    header, *body = used[_header_position(grid, used[:50].tolist()) :].tolist()
    width = int(np.flatnonzero(grid.cells[header:].any(axis=0))[-1]) + 1
    rows = [grid.row(row)[:width] for row in body]
    return PlainTable(
        grid.row(header)[:width], rows, [row + 1 for row in body], file.name, grid.sheet
    )


def _holds_a_table(grid: Grid) -> bool:
    return bool((np.count_nonzero(grid.cells[:200], axis=1) > 1).sum() > 1)


def _header_position(grid: Grid, rows: list[int]) -> int:
    """Return the header's index in `rows`: the first that fills most of the table's width."""
    filled = np.count_nonzero(grid.cells[rows], axis=1)
    usual = float(np.median(filled[len(filled) // 2 :]))
    return int(np.argmax(filled >= max(min(usual, 2), 0.7 * usual)))
