"""Reading xlsx, xlsb, xls and ods workbooks, in a process with limited time and memory."""

import io
import marshal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from screening.findings import Choice, Finding, InputError
from screening.formats import limits
from screening.formats.containers.files import InputFile, damaged, encrypted
from screening.formats.containers.grid import Grid, TextCodes, column_letters

_STRAY_CELL = (
    "Press Ctrl+End in the sheet to find its last cell, and delete what is stray; or copy the "
    "votes into a new workbook, or save them as CSV."
)


def read_workbook(file: InputFile, sheet: str | None) -> list[Grid]:
    """Return a grid for the `sheet` of `file`, or for every sheet if that is None.

    Empty sheets give no grid.

    Raises:
        InputError: The workbook is damaged, encrypted or too large, or has no such sheet.
    """
    records, stderr = _decode(file, sheet)
    if not records or records[-1][0] != "done":
        raise _failure(file, records, stderr)
    if sheet and not any(record[0] == "opening" for record in records):
        names = records[0][1]
        raise InputError(
            Finding(
                "sheet-unknown",
                "error",
                f"The workbook has no sheet “{sheet}”. It has: {', '.join(names)}.",
                "Pick one of its sheets.",
                file.name,
                choices=tuple(Choice(name, {"sheet": name}) for name in names),
            )
        )
    grids = [_grid(file, *record[1:]) for record in records if record[0] == "sheet"]
    return [replace(grid, sheets=tuple(records[0][1])) for grid in grids]


def _decode(file: InputFile, sheet: str | None) -> tuple[list[tuple[Any, ...]], bytes]:
    program = Path(__file__).with_name("workbook_process.py")
    wanted = (sheet or "")[:200].encode("utf-8", "replace").hex()
    arguments = [str(limits.WORKBOOK_MEMORY), str(limits.SHEET_CELLS), wanted]
    try:
        ended = subprocess.run(
            [sys.executable, "-P", program, *arguments],
            input=file.content,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        message = f"The workbook took more than {limits.WORKBOOK_SECONDS} s to open."
        raise limits.too_large(message, file.name, "Save the votes as CSV.") from None
    stream, records = io.BytesIO(ended.stdout), []
    try:
        while True:
            records.append(marshal.load(stream))
    except EOFError:
        return records, ended.stderr


def _failure(file: InputFile, records: list[tuple[Any, ...]], stderr: bytes) -> Exception:
    if b"ModuleNotFoundError" in stderr or b"ImportError" in stderr:
        return ImportError(stderr.decode(errors="replace"))
    sheet = next((record[1] for record in reversed(records) if record[0] == "opening"), None)
    subject = f"Sheet “{sheet}”" if sheet else "A sheet"
    limit = f"a workbook may use {limits.SHEET_CELLS:,} cells, counting the empty ones in between."
    if records and records[-1][0] == "too-large":
        _, row, column = records[-1]
        message = f"{subject} reaches to cell {column_letters(column - 1)}{row}; {limit}"
        return InputError(
            Finding("too-large", "error", message, _STRAY_CELL, file.name, sheet, row, column)
        )
    if any(sign in stderr for sign in (b"memory allocation", b"MemoryError", b"limit exceeded")):
        message = f"{subject} has too large a used range, perhaps through one stray cell; {limit}"
        return InputError(Finding("too-large", "error", message, _STRAY_CELL, file.name, sheet))
    if b"Password" in stderr or "EncryptedPackage".encode("utf-16-le") in file.content:
        return encrypted(file)
    return damaged(file, "a workbook")


def _grid(
    file: InputFile,
    name: str,
    hidden: bool,
    shape: tuple[int, int, int],
    raw: list[str],
    packed: bytes,
) -> Grid:
    height, width, used_width = shape
    codes = TextCodes(file.name)
    cleaned = np.fromiter(map(codes.__getitem__, raw), np.int32, len(raw))
    used = cleaned[np.frombuffer(packed, np.intc)].reshape(-1, used_width)
    cells = np.zeros((height, width), np.int32)
    cells[height - len(used) :, width - used_width :] = used
    message = f"Sheet “{name}” is hidden in the workbook."
    notes = (Finding("sheet-hidden", "warning", message, None, file.name, name),) if hidden else ()
    return Grid(file.name, name, codes.texts, cells, notes=notes)
