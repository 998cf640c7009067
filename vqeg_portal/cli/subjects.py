"""`vqeg-portal subjects`: how many subjects a test needs to show a difference."""

from dataclasses import replace
from pathlib import Path

import click

from screening.analysis import analyse
from screening.conclusions.power import BETWEEN, POWER, Spread, spread_in, subjects_needed
from screening.findings import InputError, errors_in
from screening.formats import ReadOptions, read_votes
from screening.settings import Settings
from screening.slots import for_slots, in_slots
from vqeg_portal.cli import output
from vqeg_portal.cli.options import INPUT_PATH, json_option, load_files, vote_options


@click.command()
@click.argument("files", nargs=-1, type=INPUT_PATH)
@click.option("--difference", type=float, required=True, help="The smallest that matters.")
@click.option("--sd", type=float, help="Of the subjects' differences, not of their votes.")
@click.option("--comparisons", default=1, show_default=True, help="How many tests are planned.")
@click.option("--power", default=POWER, show_default=True, help="The chance of showing it.")
@click.option(
    "--between",
    type=click.Choice(list(BETWEEN)),
    default="clips",
    show_default=True,
    help="What is compared, where FILES give the SD.",
)
@vote_options
@json_option
def subjects(
    files: tuple[Path, ...],
    difference: float,
    sd: float | None,
    comparisons: int,
    power: float,
    between: str,
    settings: Settings,
    options: ReadOptions,
    as_json: bool,
) -> None:
    """Say how many subjects show a difference.

    Give the SD with --sd, or FILES with a pilot's votes to take it from.
    """
    if bool(files) == (sd is not None):
        raise click.UsageError("Give either --sd, or a pilot's files of votes.")
    try:
        spread = _spread_of(files, settings, options, between) if sd is None else Spread(sd)
        size = subjects_needed(difference, spread, comparisons, power)
    except InputError as error:
        output.fail(error.findings, as_json)
    if as_json:
        output.print_json(size.to_json())
        return
    output.print_line(size.summary, bold=True)
    output.print_line("Book more, as screening rejects some.")
    output.print_findings(size.findings)


def _spread_of(
    files: tuple[Path, ...], settings: Settings, options: ReadOptions, between: str
) -> Spread:
    """Read and screen the `files`, and take the SD from the valid subjects. Raises InputError."""
    reading = read_votes(load_files(files), settings, options)
    if reading.votes is None:
        raise InputError(*reading.findings)
    settings = for_slots(settings) if in_slots(reading.findings) else settings
    analysis = analyse(reading.votes, settings)
    if errors := errors_in((*reading.findings, *analysis.findings)):
        raise InputError(*errors)
    spread = spread_in(analysis.votes.take(analysis.used), analysis.settings, between)
    warnings = (finding for finding in reading.findings if finding.severity == "warning")
    return replace(spread, findings=(*warnings, *spread.findings))
