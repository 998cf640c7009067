"""`vqeg-portal compare`: which level of a factor is better, and how much bitrate it saves."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from screening.analysis import Analysis
from screening.conclusions import comparing
from screening.conclusions.options import ComparisonOptions, hrcs_by_default
from screening.conclusions.result import Comparison
from screening.conclusions.score_tables import read_scored, score_column
from screening.findings import InputError, errors_in
from screening.formats import InputFile, ReadOptions
from screening.formats.plain_tables import read_table
from screening.labs.clips import comma_list
from screening.settings import Settings
from vqeg_portal.cli import output
from vqeg_portal.cli.options import INPUT_PATH, json_option, load_files, vote_options
from vqeg_portal.cli.report import report_option, write_report
from vqeg_portal.cli.screen import read_and_analyse

_LEVELS = {
    "label": "Level",
    "clips": "Clips",
    "n": "n",
    "score": "Score",
    "sd": "SD",
    "ci95": "± 95%",
}
_PAIRS = {"a": "A", "b": "B", "difference": "A - B", "ci95": "± 95%"}
_P_VALUES = {"p": "p", "p_holm": "p (Holm)", "p_holm_sources": "p (Holm, over sources)"}
_SAVINGS = {
    "test": "Level",
    "src": "SRC",
    "rate_percent": "Rate %",
    "low": "95% from",
    "high": "to",
    "quality": "Quality gain",
}


@click.command()
@click.argument("files", nargs=-1, required=True, type=INPUT_PATH)
@click.option(
    "--by", metavar="FACTOR", help="hrc, src or a factor. Default: hrc, or what fits the design."
)
@click.option("--rate", metavar="FACTOR", help="The bitrate, for Bjøntegaard's savings.")
@click.option("--anchor", metavar="LEVEL", help="The level that savings are measured against.")
@click.option("--dimension", metavar="NAME", help="Which of several. Default: the first.")
@click.option("--score", metavar="COLUMN", help="Read a table of scores, from this column.")
@click.option("--lower-is-better", is_flag=True, help="In a table of scores.")
@vote_options
@click.option("--common-src", metavar="A,B,...", help="The common set's SRCs, which are left out.")
@report_option
@json_option
def compare(
    files: tuple[Path, ...],
    settings: Settings,
    options: ReadOptions,
    common_src: str | None,
    score: str | None,
    lower_is_better: bool,
    report: Path | None,
    as_json: bool,
    **asked: Any,
) -> None:
    """Say which system is better, and by how much. Takes votes, or a table of scores."""
    settings, chosen = (
        replace(settings, common_src=comma_list(common_src)),
        ComparisonOptions(**asked),
    )
    try:
        analysis, result = _compared(
            load_files(files), settings, options, chosen, score, lower_is_better
        )
    except InputError as error:
        analysis, result = None, comparing.refused(chosen, error)
    if report and not errors_in(result.findings):
        write_report(report, files, analysis, comparison=result)
    if as_json:
        output.print_json(result.to_json())
    elif errors_in(result.findings):
        output.print_findings(result.findings, alone=True)
    else:
        _print(result)
    output.finish(result.findings)


def _compared(
    files: Sequence[InputFile],
    settings: Settings,
    options: ReadOptions,
    asked: ComparisonOptions,
    score: str | None,
    lower_is_better: bool,
) -> tuple[Analysis | None, Comparison]:
    """Screen and compare the votes in `files`, or compare their scores if they hold no votes."""
    if score is None:
        _, analysis = read_and_analyse(files, settings, options)
        if not errors_in(analysis.findings):
            if lower_is_better:
                raise click.UsageError("With votes, the method says which way is better.")
            chosen, notes = hrcs_by_default(analysis.votes.stimuli, asked)
            result = comparing.compare(analysis, chosen)
            warnings = [one for one in analysis.findings if one.severity == "warning"]
            return analysis, replace(result, findings=[*result.findings, *notes, *warnings])
        lacks_votes = {one.code for one in errors_in(analysis.findings)} == {"no-votes"}
        if not lacks_votes or score_column(read_table(files[0], options.sheet)) is None:
            raise InputError(*analysis.findings)
    if options != ReadOptions(sheet=options.sheet):
        raise click.UsageError("Of the reading options, a table of scores takes only --sheet.")
    tables = [read_table(file, options.sheet) for file in files]
    scored = read_scored(tables, settings, score, lower_is_better, asked.dimension)
    chosen, notes = hrcs_by_default(scored.clips, asked)
    result = comparing.compare_scores(scored, chosen)
    return None, replace(result, findings=[*result.findings, *notes])


def _print(result: Comparison) -> None:
    chosen = result.options
    output.print_line(result.conclusion, bold=True)
    if result.scope:
        output.print_line(result.scope)
    savings = [row | {"src": row["src"] or "mean"} for row in result.bd]
    title = f"Change in {chosen.rate} against {chosen.anchor} (negative is a saving)"
    output.print_rows(savings, _SAVINGS, title)
    output.print_rows(result.levels, _LEVELS, f"{str(result.score).upper()} by {chosen.by}")
    pairs = [row | {key: output.readable_p(row[key]) for key in _P_VALUES} for row in result.pairs]
    output.print_rows(pairs, _PAIRS | _P_VALUES, "Each pair, on the clips that match in all else")
    output.print_findings(result.findings)
