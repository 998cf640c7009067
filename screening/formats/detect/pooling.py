"""A file per subject: files that are laid out alike are weighed together, and read alike."""

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from screening.formats.detect.profile import Columns
from screening.formats.detect.sheet import Sheet
from screening.formats.detect.table import Table

_FILES, _ROWS = 24, 2_000


def pooled(tables: Sequence[Table]) -> Columns:
    """The first table's header over the rows of several."""
    first, known = tables[0], {"": 0}
    parts = [first.grid.cells[: first.body[0]]]
    parts += [table.grid.cells[table.body[:_ROWS]] for table in tables[:_FILES]]
    for n, table in enumerate([first, *tables[:_FILES]]):
        used, places = np.unique(parts[n], return_inverse=True)
        codes = [known.setdefault(text, len(known)) for text in table.grid.decode(used)]
        parts[n] = np.array(codes, np.int32)[places].reshape(parts[n].shape)
    grid = replace(first.grid, texts=list(known), cells=np.vstack(parts), widths=None)
    stack = copy.copy(first)
    stack.sheet = Sheet.of(grid, first.sheet.settings, first.sheet.options)
    stack.body = np.arange(first.body[0], len(grid.cells))
    return Columns(stack, origin=np.repeat(np.arange(len(parts)), [*map(len, parts)]))
