"""A MAT-file of version 4 to 7, whose matrices and tables are sheets."""

from typing import Any

import numpy as np

from .matlab_tables import sheets_of, single
from .matlab_values import Array, variables
from .sheets import Sheet, ValueCodes, as_text, check_room

_CELLS_AT_ONCE = 500_000


class MatlabFile:
    """The MAT-file in `content`; see `Book`."""

    def __init__(self, content: bytes) -> None:
        found = list(sheets_of(variables(content)))
        self._sheets = [sheet for sheet in found if sheet.blocks]
        self.names = [sheet.name for sheet in self._sheets]
        self.unread = [sheet.name for sheet in found if not sheet.blocks]

    def read(self, index: int, room: int) -> Sheet:
        """Return the sheet at `index`."""
        _, header, blocks = self._sheets[index]
        height, width = len(header) + len(blocks[0]), sum(block.shape[1] for block in blocks)
        check_room(height, width, room)
        codes, cells = ValueCodes(), np.zeros((height, width), np.intc)
        for at, row in enumerate(header):
            cells[at] = [codes[_text(value)] for value in row]
        body, step = cells[len(header) :], max(_CELLS_AT_ONCE // width, 1)
        for top in range(0, len(body), step):
            rows = slice(top, top + step)
            body[rows] = np.hstack([_encode(block[rows], codes) for block in blocks])
        return Sheet(height, width, width, codes.texts(), cells.tobytes())


def _encode(block: Array, codes: ValueCodes) -> Array:
    values, places = block.ravel(), np.arange(block.size)
    if block.dtype != object:
        values, places = np.unique(values, return_inverse=True)
    found = np.fromiter((codes[_text(value)] for value in values), np.intc, len(values))
    return found[places].reshape(block.shape)


def _text(value: Any) -> str:
    shown = single(value)
    # NaN, which is how MATLAB leaves a cell blank, is unequal to itself.
    return as_text(shown) if shown == shown else ""
