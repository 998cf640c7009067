"""What `superset` and `agreement` share: one analysed experiment per file or sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import click

from screening.analysis import Analysis, analyse
from screening.findings import Finding, InputError, errors_in
from screening.formats import ReadOptions, read_votes
from screening.labs.clips import comma_list
from screening.labs.tables import ReportTable
from screening.remarks import listing
from screening.settings import Settings
from vqeg_portal.cli import output
from vqeg_portal.cli.options import load_files

sheets_option = click.option(
    "--sheets", metavar="A,B,...", help="Read each of these sheets as a file of its own."
)


@dataclass(frozen=True)
class Given:
    """`place` is the file's or sheet's name, which stands in for a missing Experiment ID."""

    place: str
    analysis: Analysis

    @property
    def id(self) -> str:
        return self.analysis.votes.experiment or self.place


def analyse_each(
    paths: Sequence[Path], sheets: str | None, settings: Settings, options: ReadOptions
) -> tuple[list[Given], list[Finding]]:
    """Raises InputError with the findings of every file, if one of them has an error."""
    if settings.method == "2afc":
        raise click.UsageError(
            "2AFC strengths share no scale. `screen --json` compares its labs pair by pair."
        )
    if sheets and options.sheet:
        raise click.UsageError("Give --sheet or --sheets, not both.")
    stems = [path.stem for path in paths]
    given, findings = [], []
    for path in paths:
        files = load_files([path])
        for sheet in comma_list(sheets) or [None]:
            reading = read_votes(files, settings, replace(options, sheet=sheet or options.sheet))
            findings += reading.findings
            if reading.votes is None or errors_in(reading.findings):
                continue
            analysis = analyse(reading.votes, settings)
            findings += [
                replace(finding, file=path.name, sheet=sheet)
                for finding in (*analysis.findings, *_left_out(analysis))
            ]
            name = path.stem if stems.count(path.stem) == 1 else str(path)
            place = f"{name} {sheet}" if sheet and len(paths) > 1 else sheet or name
            given.append(Given(place, analysis))
    if errors_in(findings):
        raise InputError(*findings)
    return given, findings


def print_table(table: ReportTable, digits: int = 3) -> None:
    output.print_table(table.header, table.rows, table.caption, digits)


def _left_out(analysis: Analysis) -> list[Finding]:
    names = dict.fromkeys(
        f"{analysis.votes.subject_name(code)} ({part.verdicts.status(code)})"
        for part in analysis.parts
        for code in part.subject_codes
        if not part.verdicts.used[code]
    )
    if not names:
        return []
    message = f"Left out under the rule {analysis.settings.rule}: {listing(list(names))}."
    return [Finding("subjects-left-out", "info", message, "`screen` says why.")]
