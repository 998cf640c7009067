"""Cells that each list several votes or ids, as a data frame of lists is saved."""

import re
from dataclasses import replace

import numpy as np

from screening.formats import limits
from screening.formats.containers.grid import Grid, TextCodes, encode_rows, parse_number
from screening.votes import Codes

# Two numbers with a bare comma between them are one number with a decimal comma.
_LIST = re.compile(r"\[[^\[\]]*\]|\([^()]*,[^()]*\)|[-\d.]+(?:[,;| ] ?[-\d.]+){2,}")
_ENTRY = re.compile(r"""(?<=')[^',]+(?=')|(?<=")[^",]+(?=")|[^\s,;|'"\[\]()]+""")


def is_list(text: str) -> bool:
    """Return whether `text` is a list, such as "[4, 5, 3]" or "4;5;3"."""
    return bool(_LIST.fullmatch(text))


def entries(text: str) -> list[str]:
    """Return the entries of the list `text`. Any other text is its own only entry."""
    return _ENTRY.findall(text) if is_list(text) else [text]


def lists_numbers(text: str) -> bool:
    """Return whether `text` is a list of three numbers or more, which names nothing."""
    own = entries(text)
    return len(own) > 2 and all(parse_number(one) is not None for one in own[:3])


def spread(grid: Grid, column: int, rows: Codes) -> Grid:
    """Return `grid` with the lists in `rows` of `column` spread into new last columns.

    The old column is emptied.
    """
    cells = grid.decode(grid.cells[rows, column])
    # A workbook stores a repeated text once, so its lists can be far longer than the file.
    if sum(map(len, cells)) > limits.FILE_BYTES:
        message = f"Written out, the lists have over {limits.FILE_BYTES // limits.MEGABYTE} MB."
        raise limits.too_large(message, grid.file)
    codes = TextCodes(grid.file)
    old = np.array([codes[text] for text in grid.texts], np.int32)[grid.cells]
    listed, _ = encode_rows(map(entries, cells), codes, grid.file)
    new = np.zeros((len(old), listed.shape[1]), np.int32)
    new[rows], old[:, column] = listed, 0
    return replace(grid, texts=codes.texts, cells=np.hstack([old, new]), widths=None)
