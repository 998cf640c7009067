"""A cell that lists all of a PVS's votes, as a data frame of lists is saved."""

import re
from dataclasses import replace

import numpy as np

from screening.formats import limits
from screening.formats.containers.grid import Grid, TextCodes, encode_rows
from screening.formats.headings import role_of

# Two numbers with a bare comma between them are one number with a decimal comma.
_LIST = re.compile(r"\[[-\d.,\s]+\]|[-\d.]+(?:[,; ] ?[-\d.]+){2,}")
_NUMBER = re.compile(r"[-\d.]+")


def with_lists_spread(grid: Grid) -> Grid:
    """Return `grid` with a column of lists of votes, such as "[4, 5, 3]", spread into columns.

    The new columns are headed 1, 2, 3 ... and come last, and the old one is emptied. A grid without
    such a column is returned as it is.
    """
    if len(grid.cells) < 2 or grid.cells.shape[1] > 50:
        return grid
    for column, (heading, first) in enumerate(zip(grid.row(0), grid.row(1), strict=True)):
        if _LIST.fullmatch(first) and role_of(heading) == "vote":
            return _spread(grid, column)
    return grid


def _spread(grid: Grid, column: int) -> Grid:
    cells = grid.decode(grid.cells[1:, column])
    if sum(map(len, cells)) > 8 * limits.VOTES:
        raise limits.too_many_votes(grid.file)
    codes = TextCodes(grid.file)
    old = np.array([codes[text] for text in grid.texts], np.int32)[grid.cells]
    lists = (_NUMBER.findall(text) if _LIST.fullmatch(text) else [text] for text in cells)
    votes, _ = encode_rows(lists, codes, grid.file)
    ids = np.array([codes[str(at + 1)] for at in range(votes.shape[1])], np.int32)
    old[:, column] = 0
    return replace(
        grid, texts=codes.texts, cells=np.hstack([old, np.vstack([ids, votes])]), widths=None
    )
