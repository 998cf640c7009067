"""`vqeg-portal superset`: several experiments on one scale."""

from dataclasses import replace
from pathlib import Path

import click

from screening.findings import Finding, InputError
from screening.formats import ReadOptions
from screening.labs import tables
from screening.labs.clips import comma_list
from screening.labs.recipe import LeftOut, Recipe, SupersetSource
from screening.labs.score_files import scores_csv
from screening.labs.superset import build_superset
from screening.remarks import count
from screening.settings import Settings
from vqeg_portal.cli import output
from vqeg_portal.cli.comparison import (
    AnalysedFile,
    analyse_each,
    print_table,
    sheets_option,
    subjects_left_out,
)
from vqeg_portal.cli.options import INPUT_PATH, json_option, vote_options


@click.command()
@click.argument("files", nargs=-1, required=True, type=INPUT_PATH)
@click.option("--common-src", metavar="A,B,...", required=True, help="The common set's SRCs.")
@click.option("--keep", metavar="ID", help="Whose common clips stay. Default: the highest r's.")
@click.option("--leave-out", metavar="ID:SRC:HRC", multiple=True, help="A clip to leave out.")
@click.option("--score", type=click.Choice(["mos", "dmos"]), help="Default: the method's result.")
@click.option("--dimension", metavar="NAME", help="Which one, where a test rates several.")
@click.option(
    "--output",
    "target",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write the scores to this CSV file.",
)
@sheets_option
@vote_options
@json_option
def superset(
    files: tuple[Path, ...],
    common_src: str,
    keep: str | None,
    leave_out: tuple[str, ...],
    score: str | None,
    dimension: str | None,
    target: Path | None,
    sheets: str | None,
    settings: Settings,
    options: ReadOptions,
    as_json: bool,
) -> None:
    """Put several experiments on one scale.

    Each file holds one experiment, and their common set ties them together.
    """
    if not comma_list(common_src):
        raise click.UsageError("--common-src needs at least one SRC, such as 11,12,13,14.")
    if target and target.exists() and any(map(target.samefile, files)):
        raise click.UsageError(f"--output would overwrite the votes in {target}.")
    left_out = tuple(_parse_leave_out(text) for option in leave_out for text in comma_list(option))
    try:
        analysed, findings = analyse_each(files, sheets, settings, options)
        findings += [
            note for each in analysed for note in subjects_left_out(each, each.analysis.used)
        ]
        results = [each.analysis.to_json() for each in analysed]
        sources = [
            SupersetSource(each.id, result["stimuli"], settings.reference_hrc, settings.scale)
            for each, result in zip(analysed, results, strict=True)
        ]
        score = score or results[0]["score"]
        recipe = Recipe(score, comma_list(common_src), (), keep, left_out, dimension)
        built = build_superset(sources, recipe)
    except InputError as error:
        output.fail(error.findings, as_json)
    built = replace(built, findings=(*findings, *_unmet_quotas(analysed), *built.findings))
    if target:
        _write(target, scores_csv(built.stimuli))
    result = built.to_json()
    result["higher_is_better"] = tables.higher_is_better(score, settings.method)
    if as_json:
        output.print_json(result)
        return
    output.print_line(tables.superset_sentence(result), bold=True)
    output.print_line(tables.direction(score, settings.method))
    print_table(tables.fits_table(result), digits=6)
    if not target:
        print_table(tables.scores_table(result))
    output.print_findings(built.findings)


def _unmet_quotas(analysed: list[AnalysedFile]) -> list[Finding]:
    return [
        Finding(
            "quota-unmet",
            "warning",
            f"{each.id} is {count(each.analysis.quota.needed, 'valid subject')} short of its "
            "quota, so the portal would not pool it.",
        )
        for each in analysed
        if each.analysis.quota.needed
    ]


def _parse_leave_out(text: str) -> LeftOut:
    parts = [part.strip() for part in text.rsplit(":", 2)]
    if len(parts) != 3 or not all(parts):
        raise click.UsageError(f"--leave-out takes ID:SRC:HRC, such as HD1:2:15, not '{text}'.")
    return LeftOut(*parts)


def _write(target: Path, content: bytes) -> None:
    try:
        target.write_bytes(content)
    except OSError as error:
        raise click.UsageError(f"Cannot write {target}: {error.strerror}.") from error
