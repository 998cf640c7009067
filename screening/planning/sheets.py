"""Spreadsheets with one source, subject or rating per row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from screening.findings import Finding, InputError
from screening.formats.plain_tables import PlainTable
from screening.planning.fields import Record, field_named, specs

MOST_ROWS = 10_000
_MOST_SHOWN = 10


@dataclass(frozen=True)
class Row:
    """One parsed row of a sheet.

    Attributes:
        number: Its number in the sheet, from 1.
        key: The source or subject that it is about, as written.
        values: The parsed value of each cell that is not blank, by field name.
    """

    number: int
    key: str
    values: dict[str, Any]


def refusal_at(
    table: PlainTable,
    code: str,
    message: str,
    row: int | None = None,
    column_index: int | None = None,
    fix: str | None = None,
) -> Finding:
    """Make an error finding that points into a table.

    Args:
        table: Gives the names of the file and the sheet.
        code: The finding's stable code.
        message: What is wrong.
        row: The row's number, from 1; None for no particular row.
        column_index: The column's index, from 0; None for no particular column.
        fix: What to do about it.
    """
    column = None if column_index is None else column_index + 1
    return Finding(code, "error", message, fix, table.file, table.sheet, row, column)


def first_errors(errors: Sequence[Finding]) -> list[Finding]:
    """Return the first ten of one or more `errors`. The last one's `more` counts the rest."""
    *shown, last = errors[:_MOST_SHOWN]
    return [*shown, replace(last, more=max(len(errors) - _MOST_SHOWN, 0))]


def read_rows(
    table: PlainTable,
    record: type[Record],
    key_column: int | None,
    key_name: str,
    also: int | None = None,
) -> tuple[list[Row], list[Finding]]:
    """Parse each row of a table into the fields of a record.

    Args:
        table: Its headings are matched to the record's fields.
        record: The dataclass whose fields say how cells are parsed.
        key_column: The index of the column that says whom a row is about; None if none was found,
            which is an error.
        key_name: What messages call that column, such as "source".
        also: The index of a column that the caller reads itself, so that it is not called unused.

    Returns:
        A parsed row for each of the table's, and a warning on any columns that were not used.

    Raises:
        InputError: A key is missing, a cell cannot be parsed, two columns mean the same, or there
            are no rows or too many.
    """
    if key_column is None:
        message, fix = f"No column says which {key_name} a row is about.", f"Head it {key_name}."
        raise InputError(refusal_at(table, "no-id-column", message, fix=fix))
    if not 0 < len(table.rows) <= MOST_ROWS:
        message = f"The table must have between 1 and {MOST_ROWS:,} rows below its headings."
        raise InputError(refusal_at(table, "row-count", message))
    columns, unused = _columns(table, record, (key_column, also))
    rows, errors = [], []
    for number, cells in zip(table.row_numbers, table.rows, strict=True):
        row = Row(number, cells[key_column], {})
        for name, at in columns.items():
            try:
                if (value := specs(record)[name].parse(cells[at])) is not None:
                    row.values[name] = value
            except ValueError as error:
                message = f"{table.header[at]}: {error}"
                errors.append(refusal_at(table, "bad-value", message, number, at))
        if not 0 < len(row.key) <= 200:
            message = f"The row must name its {key_name}, in at most 200 characters."
            errors.append(refusal_at(table, "no-id", message, number, key_column))
        rows.append(row)
    if errors:
        raise InputError(*first_errors(errors))
    message = f"These columns were not used: {', '.join(unused[:_MOST_SHOWN])}."
    note = Finding("unused-columns", "warning", message, file=table.file, sheet=table.sheet)
    return rows, [note] if unused else []


def refuse_repeats(table: PlainTable, rows: Sequence[Row], keys: Sequence[object]) -> None:
    """Refuse a table in which two rows are about the same thing.

    Args:
        table: The table that the rows came from.
        rows: Its parsed rows.
        keys: One per row, and equal where rows count as the same.

    Raises:
        InputError: At the rows that repeat an earlier one.
    """
    first: dict[object, int] = {}
    repeats = []
    for row, key in zip(rows, keys, strict=True):
        first_row = first.setdefault(key, row.number)
        if first_row != row.number:
            message = f"“{row.key}” is in row {first_row} too."
            repeats.append(refusal_at(table, "repeated-row", message, row.number))
    if repeats:
        raise InputError(*first_errors(repeats))


def _columns(
    table: PlainTable, record: type[Record], skipped: tuple[int | None, ...]
) -> tuple[dict[str, int], list[str]]:
    """Return the column of each field that has one, and the headings that are not used."""
    columns: dict[str, int] = {}
    unused = []
    for at, heading in enumerate(table.header):
        if at in skipped or not heading:
            continue
        name = field_named(record, heading)
        if name in columns:
            message = f"“{heading}” means the same as “{table.header[columns[name]]}”."
            fix = "Keep one of the two columns."
            raise InputError(refusal_at(table, "repeated-column", message, None, at, fix))
        if name is None or name == "name":
            unused.append(heading)
        else:
            columns[name] = at
    return columns, unused
