"""Reading workbooks, MATLAB files and SQLite databases, in a process of limited time and memory."""

import io
import marshal
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from screening.findings import Choice, Finding, InputError
from screening.formats import limits
from screening.formats.containers.decoders.sheets import Sheet
from screening.formats.containers.files import InputFile, damaged, encrypted, refusal, unpacked_size
from screening.formats.containers.grid import UNCALCULATED, Grid, TextCodes, column_letters
from screening.formats.containers.hidden import hidden_notes
from screening.formats.containers.texts import safe_name
from screening.remarks import listing

Record = tuple[Any, ...]

_PROGRAM = (
    "import sys; sys.path.append(sys.argv.pop()); "
    "from containers.decoders.program import main; main()"
)
# Each of OpenBLAS's threads would reserve a share of the capped memory.
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "RUST_BACKTRACE": "0"}
_OUT_OF_MEMORY = (b"memory allocation", b"MemoryError", b"limit exceeded")
_SAVE_PLAINLY = (
    "Save the votes as a matrix, a cell array, a struct or a table, or as CSV with writetable."
)


class _Kind(NamedTuple):
    """What messages call a kind of file, and what they advise when it is too large."""

    noun: str
    when_too_large: str


_KINDS = {
    "workbook": _Kind(
        "workbook",
        "Press Ctrl+End in the sheet to find its last cell, and delete what is stray; or copy the "
        "votes into a new workbook, or save them as CSV.",
    ),
    "matlab": _Kind(
        "MATLAB file", "Save only the variables with the votes: save('votes.mat', 'votes', '-v7')."
    ),
    "sqlite": _Kind("database", "Export the table of votes as CSV."),
}


def read_sheets(file: InputFile, kind: str, sheet: str | None) -> list[Grid]:
    """Return a grid for each sheet, matrix or table that is not empty.

    Args:
        file: The file.
        kind: "workbook", "matlab" or "sqlite".
        sheet: The only one to read, or None for all.

    Raises:
        InputError: The file is damaged, encrypted or too large, or has no such sheet.
    """
    records, stderr = _decode(file, kind, sheet)
    if not records or records[-1][0] != "done":
        raise _failure(file, kind, records, stderr)
    _, names, unread = records[0]
    if kind == "matlab" and not names:
        only = f", only {listing(unread)}, of a type that is not read" if unread else ""
        message = f"The MATLAB file holds no matrix or table{only}."
        raise refusal("file-type", file, message, _SAVE_PLAINLY)
    if sheet and names and not any(record[0] == "opening" for record in records):
        raise InputError(
            Finding(
                "sheet-unknown",
                "error",
                f"The {_KINDS[kind].noun} has no sheet “{sheet}”. It has: {', '.join(names)}.",
                "Pick one of its sheets.",
                file.name,
                choices=tuple(Choice(name, {"sheet": name}) for name in names),
            )
        )
    notes = _unread_notes(file, unread)
    sheets = ((record[1], Sheet(*record[2:])) for record in records if record[0] == "sheet")
    all_names = tuple(names)
    return [_grid(file, name, decoded, all_names, notes) for name, decoded in sheets]


def _is_large(file: InputFile) -> bool:
    return unpacked_size(file) > limits.LARGE_WORKBOOK_BYTES


def _memory_for(file: InputFile) -> int:
    return limits.LARGE_WORKBOOK_MEMORY if _is_large(file) else limits.WORKBOOK_MEMORY


def _decode(file: InputFile, kind: str, sheet: str | None) -> tuple[list[Record], bytes]:
    wanted = safe_name(sheet or "")
    job = (_memory_for(file), kind, wanted, limits.SHEET_CELLS, limits.SHEETS, UNCALCULATED)
    arguments = [marshal.dumps(job).hex(), str(Path(__file__).parent.parent)]
    try:
        ended = subprocess.run(
            [sys.executable, "-P", "-c", _PROGRAM, *arguments],
            input=file.content,
            capture_output=True,
            timeout=limits.WORKBOOK_SECONDS,
            env=os.environ | _ENVIRONMENT,
            check=False,
        )
    except subprocess.TimeoutExpired:
        message = f"The {_KINDS[kind].noun} took more than {limits.WORKBOOK_SECONDS} s to open."
        raise limits.too_large(message, file.name, "Save the votes as CSV.") from None
    stream, records = io.BytesIO(ended.stdout), []
    try:
        while True:
            records.append(marshal.load(stream))
    except EOFError:
        return records, ended.stderr


def _failure(file: InputFile, kind: str, records: list[Record], stderr: bytes) -> Exception:
    # A message may quote the file, so only the start of a line tells which error it is.
    if b"\nModuleNotFoundError" in stderr or b"\nImportError" in stderr:
        return ImportError(stderr.decode(errors="replace"))
    noun, fix = _KINDS[kind]
    last = records[-1] if records else ("",)
    if last[0] == "too-many":
        message = f"The {noun} holds more than {limits.SHEETS:,} sheets or tables."
        return limits.too_large(message, file.name)
    sheet = next((record[1] for record in reversed(records) if record[0] == "opening"), None)
    subject = f"Sheet “{sheet}”" if sheet else "A sheet"
    limit = f"a {noun} may use {limits.SHEET_CELLS:,} cells, counting the empty ones in between."
    if last[0] == "too-large":
        _, row, column = last
        message = f"{subject} reaches to cell {column_letters(column - 1)}{row}; {limit}"
        return InputError(
            Finding("too-large", "error", message, fix, file.name, sheet, row, column)
        )
    if any(sign in stderr for sign in _OUT_OF_MEMORY):
        message = f"{subject} has too large a used range, perhaps through one stray cell; {limit}"
        if kind != "workbook" or _is_large(file):
            megabytes = _memory_for(file) // limits.MEGABYTE
            message = f"The {noun} takes more than {megabytes:,} MB to open, or is damaged."
        return InputError(Finding("too-large", "error", message, fix, file.name, sheet))
    if kind == "workbook" and (
        b"Password" in stderr or "EncryptedPackage".encode("utf-16-le") in file.content
    ):
        return encrypted(file)
    return damaged(file, f"a {noun}")


def _unread_notes(file: InputFile, unread: list[str]) -> tuple[Finding, ...]:
    if not unread:
        return ()
    message = f"Variables left out, as their type is not read: {listing(unread)}."
    return (Finding("variable-skipped", "info", message, None, file.name),)


def _grid(
    file: InputFile, name: str, sheet: Sheet, names: tuple[str, ...], notes: tuple[Finding, ...]
) -> Grid:
    if sheet.width > limits.COLUMNS:
        message = f"Sheet “{name}” has {sheet.width:,} columns; the limit is {limits.COLUMNS:,}."
        raise limits.too_large(message, file.name, "Send only the votes, with a row per vote.")
    codes = TextCodes(file.name)
    cleaned = np.fromiter(map(codes.__getitem__, sheet.texts), np.int32, len(sheet.texts))
    used = cleaned[np.frombuffer(sheet.cells, np.intc)].reshape(-1, sheet.used_width)
    cells = np.zeros((sheet.height, sheet.width), np.int32)
    cells[sheet.height - len(used) :, sheet.width - sheet.used_width :] = used
    notes += hidden_notes(file.name, name, sheet, cells)
    marks = np.frombuffer(sheet.percentages, np.bool_)
    shown = marks.reshape(cells.shape) if len(marks) else None
    return Grid(file.name, name, codes.texts, cells, notes=notes, sheets=names, percentages=shown)
