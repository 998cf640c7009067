"""Reading tables of scores and of model outputs."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from screening.evaluation.matching import ID_COLUMNS
from screening.findings import Finding, InputError
from screening.formats.factor_columns import factors_of_table
from screening.formats.name_factors import factors_in
from screening.formats.plain_tables import PlainTable, parse_number
from screening.remarks import listing

SCORES = ("dmos", "mos")
# "inf" is what PSNR gives an unprocessed clip.
_NO_VALUE = ("", "na", "n/a", "nan", "-", "-9999", "inf", "infinity")
_MOST_FAULTS = 5

Rows = list[dict[str, Any]]


def read_scores(table: PlainTable, score: str | None = None) -> tuple[Rows, str]:
    """Read a table of subjective scores, such as a release's scores.csv.

    Args:
        table: The table.
        score: The column to judge by, in lower case. By default `dmos` if there is one, else `mos`.

    Returns:
        The rows, and the name of the score. A row has its clip's ids, `file`, `row` and the score,
        with its SD, interval and n as far as the table has them.

    Raises:
        InputError: The score, the ids or the rows are missing, or a cell is no number.
    """
    headings = {heading.casefold(): at for at, heading in enumerate(table.header)}
    wanted = SCORES if score is None else (score,)
    found = next((name for name in wanted if name in headings), None)
    if found is None:
        message = f"There is no {' or '.join(wanted)} column, only {listing(table.header)}."
        raise InputError(_error(table, "no-score-column", message, "Give a release's scores.csv."))
    rows = _clips(table)
    for name in (found, f"{found}_sd", f"{found}_ci95", f"{found}_n", "n"):
        if name in headings:
            for row, value in zip(rows, numbers_in(table, headings[name]), strict=True):
                row[name] = value
    return rows, found


def with_factors(rows: Rows, table: PlainTable) -> Rows:
    """Give the `rows` that `read_scores` read from `table` their `factors`.

    Those are the columns that describe the clips, and what the clips' names say besides.
    """
    factors = factors_in([row.get("pvs") or "" for row in rows])
    for name, levels in factors_of_table(table, {*_id_columns(table).values()}).items():
        for own, level in zip(factors, levels, strict=True):
            if level is not None:
                own[name] = level
    return [row | {"factors": own} for row, own in zip(rows, factors, strict=True)]


def model_columns(table: PlainTable) -> dict[str, int]:
    """Return the index, by heading, of each column of `table` that does not name the clip.

    Raises:
        InputError: There is none, a heading is missing or repeated, or no column names the clips.
    """
    ids = _id_columns(table).values()
    columns: dict[str, int] = {}
    for at, heading in enumerate(table.header):
        if at in ids or not (heading or any(row[at] for row in table.rows)):
            continue
        if not heading or columns.setdefault(heading, at) != at:
            message = (
                f"Two columns are headed {heading}." if heading else "A column has no heading."
            )
            fix = "Head each column of outputs with its model's name."
            raise InputError(_error(table, "model-unnamed", message, fix, column=at + 1))
    if not columns:
        message = f"There is no column of model outputs, only {listing(table.header)}."
        raise InputError(_error(table, "no-model-column", message, "Add a column per model."))
    return columns


def model_column(table: PlainTable, name: str) -> int:
    """Return the index of the column of `table` headed `name`, in any case, or raise InputError."""
    columns = model_columns(table)
    alike = (at for heading, at in columns.items() if heading.casefold() == name.casefold())
    if (at := columns.get(name, next(alike, None))) is None:
        message = f"There is no column {name}. The outputs stand in {listing(list(columns))}."
        raise InputError(_error(table, "no-model-column", message, "Name one of those."))
    return at


def read_outputs(table: PlainTable, column: int) -> Rows:
    """Read one model's outputs from the column of `table` with the index `column`.

    Returns:
        For each row, its clip's ids, `file`, `row`, and `output`, which is None if there is none.

    Raises:
        InputError: The ids or the rows are missing, or a cell is no number.
    """
    values = numbers_in(table, column)
    return [row | {"output": value} for row, value in zip(_clips(table), values, strict=True)]


def without_values(outputs: Rows, missing: Collection[float]) -> Rows:
    """Return a model's `outputs` with None in place of each value that is among `missing`."""
    return [row | {"output": None} if row["output"] in missing else row for row in outputs]


def _id_columns(table: PlainTable) -> dict[str, int]:
    found = {name: at for name in ID_COLUMNS if (at := table.column(name)) is not None}
    found = {name: at for name, at in found.items() if not _holds_outputs(table, at, name)}
    if "pvs" not in found and not {"src", "hrc"} <= found.keys():
        message = f"No column names the clips. The headings are {listing(table.header)}."
        fix = "Add a header row with a pvs column, or src and hrc columns."
        raise InputError(_error(table, "no-id-columns", message, fix))
    return found


def _holds_outputs(table: PlainTable, column: int, role: str) -> bool:
    """Return whether a column that is headed like `role` is really a model's, such as "test"."""
    if role not in ("experiment", "dimension") or role in table.header[column].casefold():
        return False
    numbers = {parse_number(row[column]) for row in table.rows}
    return len(numbers) > len(table.rows) / 2 and any(n and n % 1 for n in numbers)


def _clips(table: PlainTable) -> Rows:
    columns = _id_columns(table)
    if not table.rows:
        raise InputError(_error(table, "no-rows", "There are no rows below the header.", None))
    return [
        {name: row[at] or None for name, at in columns.items()}
        | {"file": table.file, "row": number}
        for row, number in zip(table.rows, table.row_numbers, strict=True)
    ]


def numbers_in(table: PlainTable, column: int) -> list[float | None]:
    """Return the numbers in a `column` of `table`, with None for a gap, or raise InputError."""
    cells = [row[column] for row in table.rows]
    values = [None if cell.casefold() in _NO_VALUE else parse_number(cell) for cell in cells]
    if faults := list(_not_numbers(table, column, values)):
        raise InputError(*faults)
    return values


def _not_numbers(
    table: PlainTable, column: int, values: Sequence[float | None]
) -> Iterator[Finding]:
    bad = [
        at
        for at, value in enumerate(values)
        if value is None and table.rows[at][column].casefold() not in _NO_VALUE
    ]
    for count, at in enumerate(bad[:_MOST_FAULTS], 1):
        yield _error(
            table,
            "not-a-number",
            f"'{table.rows[at][column][:40]}' under {table.header[column]} is not a number.",
            "Correct the cell, or leave it empty.",
            row=table.row_numbers[at],
            column=column + 1,
            more=len(bad) - count if count == _MOST_FAULTS else 0,
        )


def _error(table: PlainTable, code: str, message: str, fix: str | None, **place: Any) -> Finding:
    return Finding(code, "error", message, fix, table.file, table.sheet, **place)
