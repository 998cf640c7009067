"""Spreadsheets about sources: their metadata, and the votes of the 3D pre-test."""

from collections.abc import Collection

from screening.findings import Finding, InputError
from screening.formats.containers.files import InputFile
from screening.formats.plain_tables import PlainTable, read_table
from screening.planning.fields import field_named, specs
from screening.planning.pretest import Pretest, Rating, pretest
from screening.planning.records import SourceRecord
from screening.planning.sheets import Row, read_rows, refusal_at, refuse_repeats


def read_sources(file: InputFile) -> tuple[list[Row], list[Finding]]:
    """Read a sheet with a row per source.

    Args:
        file: A spreadsheet or text table, headed by the fields of `SourceRecord`.

    Returns:
        The rows, each keyed by its source's name, and a warning on any unused columns.

    Raises:
        InputError: The table is faulty, or names a source twice.
    """
    table = read_table(file)
    rows, findings = read_rows(table, SourceRecord, _name_column(table), "source")
    refuse_repeats(table, rows, [row.key.casefold() for row in rows])
    return rows, findings


def read_pretest(
    file: InputFile, names: Collection[str]
) -> tuple[dict[str, Pretest], list[Finding]]:
    """Read the votes of the 3D pre-test, and test each source.

    Args:
        file: A table with a row per source and subject.
        names: The names of the pool's sources, case-folded.

    Returns:
        Each rated source's result by its case-folded name, and a warning on any unused columns.

    Raises:
        InputError: The table is faulty, a row repeats another or lacks a vote, or a source is not
            in the pool or has only one subject.
    """
    table = read_table(file)
    subject = table.column("subject")
    rows, findings = read_rows(table, Rating, _name_column(table), "source", also=subject)
    if subject is not None:
        pairs = zip(rows, table.rows, strict=True)
        refuse_repeats(table, rows, [(row.key.casefold(), cells[subject]) for row, cells in pairs])
    ratings: dict[str, list[Rating]] = {}
    for row in rows:
        if row.key.casefold() not in names:
            message = f"The pool has no source named “{row.key}”."
            raise InputError(refusal_at(table, "unknown-source", message, row.number))
        if absent := [s.label for name, s in specs(Rating).items() if name not in row.values]:
            message = f"The row has no vote under: {', '.join(absent)}."
            raise InputError(refusal_at(table, "missing-vote", message, row.number))
        ratings.setdefault(row.key.casefold(), []).append(Rating(**row.values))
    if rated_once := [name for name, given in ratings.items() if len(given) < 2]:
        message = f"Only one subject rated “{rated_once[0]}”; a t-test needs two or more."
        raise InputError(refusal_at(table, "too-few-subjects", message))
    return {name: pretest(given) for name, given in ratings.items()}, findings


def _name_column(table: PlainTable) -> int | None:
    """Find the column that names the sources, preferring names to SRC numbers."""
    named = [
        at for at, text in enumerate(table.header) if field_named(SourceRecord, text) == "name"
    ]
    return min(named, key=lambda at: table.header[at].casefold() == "src", default=None)
