"""`vqeg-portal screen`: from files of votes to verdicts and scores, offline."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from screening.analysis import Analysis, analyse
from screening.captions import (
    DIMENSION,
    FITS,
    SCORES,
    SUBJECTS,
    with_common_in_words,
    with_hrcs_described,
)
from screening.findings import Finding, errors_in
from screening.formats import InputFile, Reading, ReadOptions, read_votes
from screening.headline import explanation_of
from screening.labs.clips import comma_list
from screening.methods import METHODS
from screening.quota import Quota
from screening.settings import JOD, Settings
from screening.slots import for_slots, in_slots
from screening.votes import Votes
from vqeg_portal.cli import opinions, output
from vqeg_portal.cli.options import INPUT_PATH, Command, json_option, load_files, vote_options
from vqeg_portal.cli.report import report_option, write_report

_FITS = FITS | {"prior": "Weak prior"}
_PAIRS = DIMENSION | {
    "a": "A",
    "b": "B",
    "labs": "Labs",
    "a_wins": "A won",
    "b_wins": "B won",
    "ties": "Ties",
    "p": "p",
}
_POSITIONS = DIMENSION | {"first": "First", "second": "Second", "ties": "Ties", "p": "p"}
_OPTIONS = (
    click.option(
        "--common-src",
        metavar="A,B,...",
        help="The common set's SRCs, whose HRCs are scored apart.",
    ),
    click.option(
        "--second-opinion",
        "compare",
        is_flag=True,
        help="Add every rule's verdicts, and the scores with the rejected subjects.",
    ),
    click.option(
        "--scrambles",
        type=click.IntRange(1, 1_000_000),
        metavar="N",
        help="Add the scramble test, with this many trials.",
    ),
    click.option(
        "--resamples",
        type=click.IntRange(0, 100_000),
        metavar="N",
        help="Resamples of the subjects for JOD's intervals. Default: 500. With 0 there are none.",
    ),
    report_option,
    json_option,
)


def screen_options(command: Command) -> Command:
    """Add the options that `screen` has beyond `vote_options` to `command`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


@click.command()
@click.argument("files", nargs=-1, required=True, type=INPUT_PATH)
@vote_options
@screen_options
def screen(
    files: tuple[Path, ...],
    settings: Settings,
    options: ReadOptions,
    common_src: str | None,
    compare: bool,
    scrambles: int | None,
    resamples: int | None,
    report: Path | None,
    as_json: bool,
) -> None:
    """Screen and score one experiment's votes."""
    settings = replace(settings, common_src=comma_list(common_src))
    output.finish(
        print_screening(files, settings, options, compare, scrambles, resamples, report, as_json)
    )


def print_screening(
    files: Sequence[Path],
    settings: Settings,
    options: ReadOptions,
    compare: bool,
    scrambles: int | None,
    resamples: int | None,
    report: Path | None,
    as_json: bool,
) -> Sequence[Finding]:
    """Do all that `screen` does with these options, but return the findings and do not exit."""
    reading, analysis = read_and_analyse(load_files(files), settings, options)
    result = analysis.to_json() | {"conclusion": _conclusion(analysis)}
    if not errors_in(analysis.findings):
        result |= opinions.gather(analysis, compare, scrambles)
        if analysis.settings.estimator == JOD and resamples != 0:
            analysis, result = _with_jod_intervals(analysis, result, resamples)
    if report and not errors_in(analysis.findings):
        write_report(report, files, analysis, result)
    if as_json:
        output.print_json(result)
    elif errors_in(analysis.findings):
        output.print_findings(analysis.findings, alone=True)
    else:
        _print_headline(result)
        output.print_line(f"{METHODS[settings.method].title}: {reading.summary}")
        if result["conclusion"]:
            output.print_line(result["conclusion"], bold=True)
        if analysis.settings.slots and not settings.rule_chosen:
            output.print_line("Slots are not screened unless --rule is given.")
        _print_tables(with_hrcs_described(result, settings.common_src))
        opinions.print_opinions(result)
        output.print_findings(analysis.findings)
        output.print_line()
        _print_headline(result)
    return analysis.findings


def read_and_analyse(
    files: Sequence[InputFile], settings: Settings, options: ReadOptions
) -> tuple[Reading, Analysis]:
    """Read and screen the votes in `files`. The analysis carries the reading's findings too."""
    reading = read_votes(files, settings, options)
    del files  # whose bytes are no longer needed
    if in_slots(reading.findings):
        settings = for_slots(settings)
    analysis = analyse(Votes.empty() if reading.votes is None else reading.votes, settings)
    return reading, replace(analysis, findings=(*reading.findings, *analysis.findings))


def _print_headline(result: dict[str, Any]) -> None:
    output.print_line(result["headline"], bold=True)
    if explanation := explanation_of(result):
        output.print_line(explanation)


def _conclusion(analysis: Analysis) -> str | None:
    if errors_in(analysis.findings) or not any(clip.factors for clip in analysis.votes.stimuli):
        return None
    from screening.conclusions.comparing import quick_conclusion  # most tests need not load it

    return quick_conclusion(analysis)


def _with_jod_intervals(
    analysis: Analysis, result: dict[str, Any], resamples: int | None
) -> tuple[Analysis, dict[str, Any]]:
    """Add the intervals to the JSON `result`, and their findings to `analysis` too."""
    from screening.jod_intervals import RESAMPLES, jod_intervals

    with output.progress_bar("Resampling", 100) as progress:
        found = jod_intervals(
            analysis, resamples or RESAMPLES, lambda share: progress(round(100 * share))
        )
    return replace(analysis, findings=(*analysis.findings, *found.findings)), found.added_to(result)


def _print_tables(result: dict[str, Any]) -> None:
    for dimension in result["dimensions"]:
        quota = Quota(**dimension["quota"])
        output.print_line(
            f"{dimension['name']}: {quota.sentence}. {quota.explanation() or ''}".rstrip()
        )
    output.print_line(f"Rule {result['rule']}. {result['criteria']}")
    output.print_line(result["meaning"])
    output.print_rows(result["subjects"], SUBJECTS, "Subjects")
    for key, per in (("stimuli", "PVS"), ("hrcs", "HRC"), ("srcs", "SRC")):
        rows = list(map(with_common_in_words, result[key]))
        output.print_rows(rows, SCORES, f"Scores per {per}")
    if tables := result["pair_comparison"]:
        pairs = {
            name: [row | {"p": output.readable_p(row["p"])} for row in rows]
            for name, rows in tables.items()
        }
        output.print_rows(pairs["fits"], _FITS, "Bradley-Terry fit (a small p is a poor fit)")
        output.print_rows(pairs["pairs"], _PAIRS, "Each pair (binomial test against 50:50)")
        output.print_rows(pairs["between_labs"], _PAIRS, "Between labs (Barnard's test)")
        output.print_rows(pairs["positions"], _POSITIONS, "Position chosen (p against 50:50)")
