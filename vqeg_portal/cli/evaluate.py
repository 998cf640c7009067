"""`vqeg-portal evaluate`: objective models against subjective scores."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from screening.evaluation import files, ranking
from screening.evaluation.breakdown import break_down
from screening.evaluation.far_outputs import IMPLAUSIBLE
from screening.evaluation.judging import Evaluation, by_dimension, evaluate_model, outputs_for
from screening.evaluation.mappings import CUBIC, MAPPINGS
from screening.evaluation.matching import Row
from screening.evaluation.pair_notes import pair_findings, trust_sentence
from screening.evaluation.same_clips import left_out_notes, unshared_clips, without_clips
from screening.evaluation.tables import breakdown_table, pairs_table, ranking_table
from screening.findings import Finding, InputError
from screening.formats.plain_tables import parse_number, read_table
from screening.labs.clips import comma_list
from screening.methods import QUALITY
from vqeg_portal.cli import output
from vqeg_portal.cli.comparison import print_table
from vqeg_portal.cli.options import INPUT_FILE, json_option, load_files, parse_scale


@click.command()
@click.argument("scores", type=INPUT_FILE)
@click.argument("models", type=INPUT_FILE)
@click.option("--score", type=click.Choice(files.SCORES), help="Default: DMOS, if there is one.")
@click.option("--dimension", metavar="NAME", help="Which one, where a test rates several.")
@click.option("--reference-hrc", metavar="HRC", help="The references' HRC, if not 0.")
@click.option("--sheet", metavar="NAME", help="The sheet of MODELS that holds the outputs.")
@click.option("--ignore", metavar="A,B,...", help="Columns of MODELS that are not models.")
@click.option("--missing", metavar="A,B", multiple=True, help='More values for "no output".')
@click.option(
    "--mapping",
    type=click.Choice(list(MAPPINGS)),
    default=CUBIC,
    show_default=True,
    help="From outputs to scores.",
)
@click.option("--scale", metavar="LOW..HIGH", help="That of the scores, if not 1..5.")
@click.option("--by", metavar="FACTOR", help="Break it down by src, hrc, experiment or a factor.")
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
    mapping: str,
    scale: str | None,
    by: str | None,
    as_json: bool,
) -> None:
    """Rank objective models against scores.

    SCORES is a release's scores.csv, and MODELS has a column per model. It follows ITU-T P.1401.
    """
    no_output = {_number(text) for option in missing for text in comma_list(option)}
    scores_scale = parse_scale(scale) if scale else QUALITY
    scores_file, models_file = load_files([scores, models])
    try:
        scores_table = read_table(scores_file)
        rows, score = files.read_scores(scores_table, score)
        rows = files.with_factors(rows, scores_table) if by else rows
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
            evaluate_model(name, own, scored, score, reference_hrc, scores_scale)
            for name, own in outputs.items()
        ]
        _require_a_result(evaluations)
        own = [each.to_result() for each in evaluations]
        unshared = unshared_clips(own)
        results = ranking.rank(
            [without_clips(each, unshared, scored, score, scores_scale, mapping) for each in own]
        )
        breakdown = break_down(results, scored, by) if by else None
    except InputError as error:
        output.fail(error.findings, as_json)
    results = [result | {"trust": trust_sentence(result)} for result in results]
    findings = _findings(evaluations, results)
    if as_json:
        output.print_json(
            {
                "score": score,
                "mapping": mapping,
                "summary": ranking.summary(results),
                "models": [
                    {name: result[name] for name in result if name not in ("points", "findings")}
                    for result in results
                ],
                "breakdown": breakdown and breakdown.to_json(),
                "findings": [finding.to_json() for finding in findings],
            }
        )
        return
    if trust := ranking.best_first(results)[0]["trust"]:
        output.print_line(trust, bold=True)
    against = score.upper() + ("" if mapping == CUBIC else f", by the {mapping} mapping")
    output.print_line(f"Against {against}: {ranking.summary(results)}", bold=True)
    print_table(ranking_table(results))
    print_table(pairs_table(results))
    if breakdown:
        print_table(breakdown_table(breakdown))
        findings += breakdown.findings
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
    found += [*ranking.mapping_findings(results), *pair_findings(results)]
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
