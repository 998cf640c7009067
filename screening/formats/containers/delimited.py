"""Text with tabs, semicolons, commas, bars or spaces between its cells."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from screening.findings import Finding, InputError
from screening.formats import limits
from screening.formats.containers.files import InputFile
from screening.formats.containers.grid import Cells, Grid, TextCodes, encode_rows
from screening.formats.containers.unquoted import encode_lines

_DELIMITERS = "\t;|,"
_LINE_ENDS = (b"\n", b"\r")
_QUOTED = re.compile(r'(?<![^\t;|, \r\n])"[^"]*(?:""[^"]*)*"')
_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[\r\n]', re.IGNORECASE)
_SAMPLE = 1 << 16
_CHUNK = 1 << 20


def read_delimited(file: InputFile, encoding: str, notes: tuple[Finding, ...]) -> Grid:
    """Read delimited text into a grid, detecting the delimiter.

    Args:
        file: The text file.
        encoding: Its encoding, from `detect_encoding`.
        notes: Findings about the encoding, for the grid to carry.

    Raises:
        InputError: The file is too large, or a quotation mark is never closed.
    """
    _check_lines(file)
    stream = _lines(file, encoding)
    delimiter = _delimiter(stream.read(_SAMPLE) + stream.readline())
    if _holds_more(file.content, delimiter.encode(), limits.TEXT_CELLS):
        raise limits.too_large(f"The file has more than {limits.TEXT_CELLS:,} cells.", file.name)
    codes = TextCodes(file.name, unescape=True)
    cells, widths = _parse(file, encoding, delimiter, codes)
    return Grid(file.name, None, codes.texts, cells, widths, notes=notes)


def _lines(file: InputFile, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(file.content), encoding, newline="")


def _holds_more(content: bytes, mark: bytes, most: int) -> bool:
    if len(content) <= most or mark not in content:
        return False
    data = np.frombuffer(content, np.uint8)  # NumPy counts several times faster than bytes do
    parts = (data[start : start + _CHUNK] for start in range(0, len(data), _CHUNK))
    return bool(sum(np.count_nonzero(part == mark[-1]) for part in parts) > most)


def _check_lines(file: InputFile) -> None:
    content = file.content
    last_row_is_open = not content[-4:].rstrip(b"\0").endswith(_LINE_ENDS)
    if any(_holds_more(content, end, limits.ROWS - last_row_is_open) for end in _LINE_ENDS):
        message = (
            f"The file has more than {limits.ROWS:,} rows; one experiment can hold "
            f"{limits.VOTES:,} votes."
        )
        raise limits.too_large(message, file.name)
    # From the start of a line, step to the last line that starts within reach of it.
    start, reach = 0, limits.LINE_BYTES + 1
    while start + reach <= len(content):
        last_end = max(content.rfind(end, start, start + reach) for end in _LINE_ENDS)
        if last_end < 0:
            message = f"A line is longer than {limits.LINE_BYTES // limits.MEGABYTE} MB."
            raise limits.too_large(message, file.name, "Check that this is a table of votes.")
        start = last_end + 1


def _delimiter(sample: str) -> str:
    if declared := _DECLARED.match(sample):
        return declared[1]
    lines = [line for line in re.split(r"[\r\n]+", _QUOTED.sub("q", sample)) if line.strip()]
    lines = [line for line in lines if not line.startswith("#")] or lines
    counts = {mark: [line.count(mark) for line in lines] for mark in _DELIMITERS}
    common = [mark for mark in _DELIMITERS if 2 * sum(map(bool, counts[mark])) > len(lines)]
    if common:
        # A mark inside one column's cells is missing from the header; the real one is not.
        everywhere = [mark for mark in common if len(set(counts[mark])) == 1]
        return everywhere[0] if everywhere and not counts[common[0]][0] else common[0]
    for mark in ":=":
        if 2 * sum(
            bool(re.fullmatch(rf"\S+\.\w{{3,4}} ?{mark} ?[-\d.]+ *", one)) for one in lines
        ) > len(lines):
            return mark
    spaced = sum(bool(re.search(r"\S +[-+.]?\d\S*\s*$", line)) for line in lines)
    if 2 * spaced > len(lines):
        return " "
    return max(_DELIMITERS, key=lambda mark: sum(map(bool, counts[mark])))


def _parse(file: InputFile, encoding: str, delimiter: str, codes: TextCodes) -> tuple[Cells, Cells]:
    def lines() -> Iterator[str]:
        stream = _lines(file, encoding)
        return map(str.strip, stream) if delimiter == " " else stream

    if delimiter != " " and delimiter.isascii() and b'"' not in file.content:
        stream = io.TextIOWrapper(io.BytesIO(file.content), encoding)
        chunks = iter(lambda: stream.read(_CHUNK) + stream.readline(), "")
        return encode_lines(chunks, delimiter, codes, file.name)
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return encode_rows(reader, codes, file.name)
    except csv.Error:
        pass
    # Stray quotes are harmless as long as none of them swallows a line or the file's end.
    quoting: Any = csv.QUOTE_NONE if delimiter == "\t" else csv.QUOTE_MINIMAL
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, quoting=quoting)
    odd = next((at for at, line in enumerate(lines(), 1) if line.count('"') % 2), None)
    try:
        if odd is None or delimiter == "\t":
            cells, widths = encode_rows(reader, codes, file.name)
            if len(cells) == reader.line_num:
                return cells, widths
    except csv.Error:
        message = f"Line {reader.line_num} holds a cell of over {csv.field_size_limit():,} letters."
        raise limits.too_large(message, file.name, "Check that this is a table.") from None
    raise InputError(
        Finding(
            "quote-unclosed",
            "error",
            "A quotation mark opens a cell and is not closed; the file may be cut short.",
            "Close or remove the quotation mark, or save the file again.",
            file.name,
            row=odd,
        )
    )
