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
from screening.votes import Mask
from vqeg_portal.cli import output
from vqeg_portal.cli.options import load_files

sheets_option = click.option(
    "--sheets", metavar="A,B,...", help="Read each of these sheets as a file of its own."
)


@dataclass(frozen=True)
class AnalysedFile:
    """One file or sheet of votes, analysed as an experiment of its own.

    Attributes:
        place: The file's or sheet's name.
        analysis: Its verdicts and scores.
        file: The file's name, as a finding gives it.
        sheet: The sheet's name, if `--sheets` gave one.
    """

    place: str
    analysis: Analysis
    file: str
    sheet: str | None

    @property
    def id(self) -> str:
        """The Experiment ID in the votes, or else the file's or sheet's name."""
        return self.analysis.votes.experiment or self.place


def analyse_each(
    paths: Sequence[Path], sheets: str | None, settings: Settings, options: ReadOptions
) -> tuple[list[AnalysedFile], list[Finding]]:
    """Read and analyse each file, or each named sheet of it, by itself.

    Args:
        paths: One per experiment. A folder stands for the files in it.
        sheets: The comma-separated names from `--sheets`, or None.
        settings: How all are screened and scored.
        options: How all are read.

    Returns:
        The analyses, and the findings of them all.

    Raises:
        InputError: With the findings of every file, if one of them has an error.
        click.UsageError: The method is 2AFC, `--sheet` is given too, or a file cannot be opened.
    """
    if settings.method == "2afc":
        raise click.UsageError(
            "2AFC strengths share no scale. `screen --json` compares its labs pair by pair."
        )
    if sheets and options.sheet:
        raise click.UsageError("Give --sheet or --sheets, not both.")
    stems = [path.stem for path in paths]
    analysed, findings = [], []
    for path in paths:
        files = load_files([path])
        for sheet in comma_list(sheets) or [None]:
            reading = read_votes(files, settings, replace(options, sheet=sheet or options.sheet))
            findings += reading.findings
            if reading.votes is None or errors_in(reading.findings):
                continue
            analysis = analyse(reading.votes, settings)
            findings += [
                replace(finding, file=path.name, sheet=sheet) for finding in analysis.findings
            ]
            name = path.stem if stems.count(path.stem) == 1 else str(path)
            if not sheet:
                place = name
            elif len(paths) > 1:
                place = f"{name} {sheet}"
            else:
                place = sheet
            analysed.append(AnalysedFile(place, analysis, path.name, sheet))
    if errors_in(findings):
        raise InputError(*findings)
    return analysed, findings


def print_table(table: ReportTable, digits: int = 3) -> None:
    """Print a report's `table` under its caption, with floats rounded to `digits`."""
    output.print_table(table.header, table.rows, table.caption, digits)


def subjects_left_out(analysed: AnalysedFile, used: Mask) -> list[Finding]:
    """Return a note that names the subjects with none of the `used` votes, if there are any."""
    analysis = analysed.analysis
    names: dict[str, None] = {}
    for part in analysis.parts:
        counting = set(analysis.votes.subject[used & part.dimension.rows].tolist())
        names |= dict.fromkeys(
            f"{analysis.votes.subject_name(code)} ({part.verdicts.status(code)})"
            for code in part.subject_codes
            if code not in counting
        )
    if not names:
        return []
    message = f"Left out under the rule {analysis.settings.rule}: {listing(list(names))}."
    fix = "`screen` says why."
    return [Finding("subjects-left-out", "info", message, fix, analysed.file, analysed.sheet)]
