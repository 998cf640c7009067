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
    """A row per source, keyed by its name. Raises InputError."""
    table = read_table(file)
    rows, findings = read_rows(table, SourceRecord, _name_column(table), "source")
    refuse_repeats(table, rows, [row.key.casefold() for row in rows])
    return rows, findings


def read_pretest(
    file: InputFile, names: Collection[str]
) -> tuple[dict[str, Pretest], list[Finding]]:
    """A row per source and subject. `names` are the pool's, in lower case. Raises InputError."""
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
    if lonely := [name for name, given in ratings.items() if len(given) < 2]:
        message = f"Only one subject rated “{lonely[0]}”; a t-test needs two or more."
        raise InputError(refusal_at(table, "too-few-subjects", message))
    return {name: pretest(given) for name, given in ratings.items()}, findings


def _name_column(table: PlainTable) -> int | None:
    """A column of names is preferred to one of SRC numbers."""
    named = [
        at for at, text in enumerate(table.header) if field_named(SourceRecord, text) == "name"
    ]
    return min(named, key=lambda at: table.header[at].casefold() == "src", default=None)
