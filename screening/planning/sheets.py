"""Spreadsheets with one source, subject or rating per row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from screening.findings import Finding, InputError
from screening.formats.plain_tables import PlainTable
from screening.planning.fields import Record, field_named, specs

MOST_ROWS = 10_000
_SHOWN = 10


@dataclass(frozen=True)
class Row:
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
    column = None if column_index is None else column_index + 1
    return Finding(code, "error", message, fix, table.file, table.sheet, row, column)


def first_errors(errors: Sequence[Finding]) -> list[Finding]:
    *shown, last = errors[:_SHOWN]
    return [*shown, replace(last, more=max(len(errors) - _SHOWN, 0))]


def read_rows(
    table: PlainTable,
    record: type[Record],
    key_column: int | None,
    key_name: str,
    also: int | None = None,
) -> tuple[list[Row], list[Finding]]:
    """The stated values of each row, and a note on the columns that mean nothing here.

    `key_column` says whom a row is about; the caller reads column `also`. Raises InputError.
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
    message = f"These columns were not used: {', '.join(unused[:_SHOWN])}."
    note = Finding("unused-columns", "warning", message, file=table.file, sheet=table.sheet)
    return rows, [note] if unused else []


def refuse_repeats(table: PlainTable, rows: Sequence[Row], keys: Sequence[object]) -> None:
    first: dict[object, int] = {}
    repeats = [
        refusal_at(table, "repeated-row", f"“{row.key}” is in row {first[key]} too.", row.number)
        for row, key in zip(rows, keys, strict=True)
        if first.setdefault(key, row.number) != row.number
    ]
    if repeats:
        raise InputError(*first_errors(repeats))


def _columns(
    table: PlainTable, record: type[Record], skipped: tuple[int | None, ...]
) -> tuple[dict[str, int], list[str]]:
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
