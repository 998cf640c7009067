"""A program that decodes the workbook on stdin into a series of marshalled records on stdout.

It runs apart from its caller because the decoder lays out a sheet's whole used range, and aborts
the process when that fails. It imports nothing of the project, so that it starts at once.
"""

import contextlib
import io
import marshal
import sys
from array import array
from itertools import chain
from typing import Any


class ValueCodes(dict[Any, int]):
    """Gives each cell value the next free code when it is first looked up."""

    def __missing__(self, value: Any) -> int:
        self[value] = code = len(self)
        return code


def limit_memory(most: int) -> None:
    """Limit this process to `most` bytes of address space and no core dump, except on Windows."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # a stricter limit is in force
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


def as_text(value: object) -> str:
    """Return a cell's `value` as text, a whole number without its ".0"."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return str(value)


def send(*record: Any) -> None:
    """Write `record` to stdout at once, so that the caller has it even if we then abort."""
    marshal.dump(record, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def booleans_as_text(row: list[Any]) -> list[Any]:
    """Return `row` with its booleans replaced by "TRUE" and "FALSE"."""
    # True equals 1 as a key, and must not be taken for a vote.
    if bool in map(type, row):
        return [str(cell).upper() if isinstance(cell, bool) else cell for cell in row]
    return row


def decode(most_cells: int, wanted: str) -> None:
    """Read the workbook on stdin and send its sheets.

    The records are "names", then for each sheet "opening" and, unless it is empty, "sheet". The
    last is "done" or "too-large".

    Args:
        most_cells: How many cells the sheets may span together, empty ones included.
        wanted: The name of the sheet to send, or "" for all.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    send("names", [sheet.name for sheet in sheets])
    named = [sheet for sheet in sheets if sheet.name == wanted] or [
        sheet for sheet in sheets if sheet.name.strip().casefold() == wanted.strip().casefold()
    ]
    for entry in named if wanted else sheets:
        send("opening", entry.name)
        sheet = workbook.get_sheet_by_name(entry.name)
        if sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        most_cells -= height * width
        if most_cells < 0:
            send("too-large", height, width)
            return
        codes = ValueCodes({"": 0})
        values = chain.from_iterable(map(booleans_as_text, sheet.iter_rows()))
        cells = array("i", map(codes.__getitem__, values))
        hidden = entry.visible != SheetVisibleEnum.Visible
        shape = (height, width, sheet.width)
        send("sheet", entry.name, hidden, shape, list(map(as_text, codes)), cells.tobytes())
        del sheet, codes, cells, values
    send("done")


if __name__ == "__main__":
    limit_memory(int(sys.argv[1]))
    decode(int(sys.argv[2]), bytes.fromhex(sys.argv[3]).decode())
