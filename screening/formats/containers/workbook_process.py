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


class Codes(dict[Any, int]):
    def __missing__(self, value: Any) -> int:
        self[value] = code = len(self)
        return code


def limit_memory(most: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # a stricter limit is in force
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


def as_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return str(value)


def send(*record: Any) -> None:
    marshal.dump(record, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def spelt_out(row: list[Any]) -> list[Any]:
    # True equals 1 as a key, and must not be taken for a vote.
    if bool in map(type, row):
        return [str(cell).upper() if isinstance(cell, bool) else cell for cell in row]
    return row


def decode(most_cells: int, wanted: str) -> None:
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
        codes = Codes({"": 0})
        values = chain.from_iterable(map(spelt_out, sheet.iter_rows()))
        cells = array("i", map(codes.__getitem__, values))
        hidden = entry.visible != SheetVisibleEnum.Visible
        shape = (height, width, sheet.width)
        send("sheet", entry.name, hidden, shape, list(map(as_text, codes)), cells.tobytes())
        del sheet, codes, cells, values
    send("done")


if __name__ == "__main__":
    limit_memory(int(sys.argv[1]))
    decode(int(sys.argv[2]), bytes.fromhex(sys.argv[3]).decode())
