"""Splitting a release's tables into cells.

The `csv` module refuses a cell of over 131,072 characters, and that limit can be lifted only for
the whole process, where the reader of uploads relies on it.
"""

import re
from collections.abc import Iterator


def table_rows(name: str, content: bytes) -> list[list[str]]:
    """Split a table into rows of cells: at tabs if `name` ends in `.tab`, and else at commas.

    Raises:
        ValueError: `content` is not UTF-8, or has a quotation mark out of place.
    """
    return list(_rows(content, "\t" if name.endswith(".tab") else ","))


def header_of(content: bytes) -> list[str]:
    """The cells of a CSV file's first row."""
    return next(_rows(content, ","))


def _rows(content: bytes, delimiter: str) -> Iterator[list[str]]:
    cell = re.compile(f'(?:"((?:[^"]++|"")*+)"|([^"{delimiter}]*+)){delimiter}')
    for number, record in enumerate(_records(content.decode("utf-8-sig")), 1):
        if '"' not in record:
            yield record.split(delimiter) if record else []
            continue
        cells, at, text = [], 0, record + delimiter
        while at < len(text):
            if not (found := cell.match(text, at)):
                raise ValueError(f"row {number} has a quotation mark out of place")
            quoted, plain = found.groups()
            cells.append(plain if quoted is None else quoted.replace('""', '"'))
            at = found.end()
        yield cells


def _records(text: str) -> Iterator[str]:
    """Yield the text of each row. A line feed between quotation marks does not end one."""
    lines: list[str] = []
    quotes = 0
    for line in text.removesuffix("\n").split("\n") if text else ():
        lines.append(line)
        quotes += line.count('"')
        if quotes % 2 == 0:
            yield "\n".join(lines).removesuffix("\r")
            lines = []
    if lines:
        yield "\n".join(lines)
