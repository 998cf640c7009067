"""`vqeg-portal evaluate`: objective models against subjective scores."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from screening.evaluation import files, ranking
from screening.evaluation.far_outputs import IMPLAUSIBLE
from screening.evaluation.judging import Evaluation, by_dimension, evaluate_model, outputs_for
from screening.evaluation.matching import Row
from screening.evaluation.same_clips import left_out_notes, unshared_clips, without_clips
from screening.evaluation.tables import ranking_table
from screening.findings import Finding, InputError
from screening.formats.plain_tables import parse_number, read_table
from screening.labs.clips import comma_list
from vqeg_portal.cli import output
from vqeg_portal.cli.comparison import print_table
from vqeg_portal.cli.options import INPUT_FILE, json_option, load_files


@click.command()
@click.argument("scores", type=INPUT_FILE)
@click.argument("models", type=INPUT_FILE)
@click.option("--score", type=click.Choice(files.SCORES), help="Default: DMOS, if there is one.")
@click.option("--dimension", metavar="NAME", help="Which one, where a test rates several.")
@click.option("--reference-hrc", metavar="HRC", help="The references' HRC, if not 0.")
@click.option("--sheet", metavar="NAME", help="The sheet of MODELS that holds the outputs.")
@click.option("--ignore", metavar="A,B,...", help="Columns of MODELS that are not models.")
@click.option("--missing", metavar="A,B", multiple=True, help='More values for "no output".')
@json_option
def evaluate(
    scores: Path,
    models: Path,
    score: str | None,
    dimension: str | None,
    reference_hrc: str | None,
    sheet: str | None,
    ignore: str | None,
    missing: tuple[str, ...],
    as_json: bool,
) -> None:
    """Rank objective models against scores.

    SCORES is a release's scores.csv, and MODELS has a column per model. It follows ITU-T P.1401.
    """
    no_output = {_number(text) for option in missing for text in comma_list(option)}
    scores_file, models_file = load_files([scores, models])
    try:
        rows, score = files.read_scores(read_table(scores_file), score)
        dimension, scored = _one_dimension(rows, dimension)
        table = read_table(models_file, sheet)
        ignored = {files.model_column(table, name) for name in comma_list(ignore)}
        outputs = {
            name: outputs_for(
                dimension, files.without_values(files.read_outputs(table, at), no_output)
            )
            for name, at in files.model_columns(table).items()
            if at not in ignored
        }
        evaluations = [
            evaluate_model(name, own, scored, score, reference_hrc) for name, own in outputs.items()
        ]
        _require_a_result(evaluations)
    except InputError as error:
        output.fail(error.findings, as_json)
    own = [each.to_result() for each in evaluations]
    unshared = unshared_clips(own)
    results = ranking.rank([without_clips(each, unshared, scored, score) for each in own])
    findings = _findings(evaluations, results)
    verdict = ranking.summary(results)
    if as_json:
        output.print_json(
            {
                "score": score,
                "summary": verdict,
                "models": [
                    {name: result[name] for name in result if name not in ("points", "findings")}
                    for result in results
                ],
                "findings": [finding.to_json() for finding in findings],
            }
        )
        return
    output.print_line(f"Against {score.upper()}: {verdict}", bold=True)
    print_table(ranking_table(results))
    output.print_findings(findings)


def _number(text: str) -> float:
    if (value := parse_number(text)) is None:
        raise click.UsageError(f"--missing takes numbers, such as -999, not '{text}'.")
    return value


def _findings(
    evaluations: Sequence[Evaluation], results: Sequence[ranking.Result]
) -> list[Finding]:
    """Gather all models' findings, each once. An offer's fix names the option that accepts it."""
    found = [finding for each in evaluations for finding in each.findings]
    found += [note for result in results for note in left_out_notes(result)]
    return [_naming_option(finding) for finding in dict.fromkeys(found)]


def _naming_option(finding: Finding) -> Finding:
    if finding.code != IMPLAUSIBLE:
        return finding
    values = ",".join(finding.choices[0].options["missing"])
    return replace(finding, fix=f"{finding.fix} To read it so, add --missing={values}.")


def _one_dimension(rows: Sequence[Row], wanted: str | None) -> tuple[str | None, list[Row]]:
    """Return the `wanted` dimension, or else the only one, with its rows. Raises InputError."""
    parts = by_dimension(rows)
    if wanted is None and len(parts) == 1:
        return next(iter(parts.items()))
    if wanted is not None and wanted in parts:
        return wanted, parts[wanted]
    rated = ", ".join(filter(None, parts)) or "no named dimension"
    message = f"Models are judged on one dimension at a time, and the scores rate {rated}."
    raise InputError(Finding("dimension", "error", message, "Name one with --dimension."))


def _require_a_result(evaluations: Sequence[Evaluation]) -> None:
    if not any(each.metrics for each in evaluations):
        fix = "Check that both files name the clips alike."
        raise InputError(
            Finding("nothing-evaluated", "error", "No model could be evaluated.", fix),
            *(finding for each in evaluations for finding in each.findings),
        )
