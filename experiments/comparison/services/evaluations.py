"""The job that evaluates a model on every dataset and superset that it has outputs for.

The method, after ITU-T P.1401, is in `screening.evaluation`.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Q

from experiments.common import guards, jobs
from experiments.comparison.services import output_files, sources
from experiments.models import Blob, Dataset, Job, Part
from experiments.models.comparison import Evaluation, ModelOutputs, OutputsStatus, Superset
from experiments.models.planning import HandedInModel
from screening.evaluation import judging, pooling
from screening.evaluation.matching import Aligned, Row, align
from screening.findings import Finding, InputError


@dataclass(frozen=True)
class ExperimentOutputs:
    """A model's outputs for one experiment, and the files that have held them, unchanged."""

    files: Sequence[ModelOutputs]
    rows: Sequence[Row]


@dataclass(frozen=True)
class UnsavedEvaluation:
    """A model's result on one dimension of one dataset, before it is stored as an `Evaluation`.

    Attributes:
        dataset: The experiment's or superset's dataset.
        dimension: None where the test has no dimensions.
        score: The score that the model predicts: "mos" or "dmos".
        blind: Whether the outputs were sent without knowledge of the scores; see `_is_blind`.
        outcome: The figures, the points and the findings.
    """

    dataset: Dataset
    dimension: str | None
    score: str
    blind: bool
    outcome: judging.Evaluation


def dataset_published(dataset: Dataset) -> None:
    """Queue an evaluation of each model in the campaign of a dataset that was just published.

    That includes models without outputs, since a file may be on its way in at this moment.
    """
    for model in dataset.campaign.handed_in_models.all():
        jobs.enqueue("evaluate", model_id=model.pk)


def evaluate(job: Job, model_id: int) -> None:
    """Run an `evaluate` job: read the file that came with it, if any, and redo the model's results.

    If the model's accepted files or the campaign's datasets change meanwhile, the results are
    dropped and another job is queued.
    """
    model = HandedInModel.objects.filter(pk=model_id).first()
    if model is None:
        return
    new_file = model.outputs.filter(job=job, outcome="").first()
    reading = output_files.read(new_file) if new_file else output_files.OutputsReading()
    inputs = _current_inputs(model)
    accepted, datasets = inputs
    read = {file: Blob.load_json(file.stored_rows_id or "") for file, _ in accepted}
    if new_file and reading.rows:
        read[new_file] = reading.rows
    counting = {}
    replaced: set[str] = set()
    for file in sorted(read, key=lambda file: file.pk, reverse=True):
        counting[file] = output_files.counting(file, read[file], replaced)
        replaced |= {code.casefold() for code in read[file]}
    judged = list(_judge(model, [(file, own.rows) for file, own in counting.items()], datasets))
    with jobs.finishing(job), guards.locked_campaign(model.campaign):
        if _current_inputs(model) == inputs:
            _replace_results(model, judged)
            for file, _ in accepted:
                _save_summary(file, counting[file])
        else:
            jobs.enqueue("evaluate", model_id=model.pk)
        if new_file:
            _save_reading(new_file, reading)
            _save_summary(new_file, counting.get(new_file, reading))


def _current_inputs(
    model: HandedInModel,
) -> tuple[list[tuple[ModelOutputs, dict[str, Any]]], list[Dataset]]:
    """What its results depend on: accepted files with their options, and datasets not withdrawn."""
    accepted = model.outputs.filter(outcome=OutputsStatus.ACCEPTED)
    datasets = model.campaign.datasets.filter(withdrawn_at=None)
    return [(file, file.options) for file in accepted], list(datasets)


def _judge(
    model: HandedInModel,
    files: Sequence[tuple[ModelOutputs, dict[str, Any]]],
    datasets: Sequence[Dataset],
) -> Iterator[UnsavedEvaluation]:
    """Evaluate the model on each dataset, with the newest file's outputs for each experiment.

    Each of `files` comes with its rows by experiment code.
    """
    newest: dict[str, ExperimentOutputs] = {}
    for file, by_experiment in sorted(files, key=lambda pair: pair[0].pk):
        for code, rows in by_experiment.items():
            # Only the file just before counts, or one could send several and return to the best.
            last = newest.get(code.casefold())
            earlier = last.files if last and _content(last.rows) == _content(rows) else ()
            newest[code.casefold()] = ExperimentOutputs([*earlier, file], rows)
    for dataset in datasets:
        if dataset.experiment_id is None:
            yield from _judge_on_superset(model, dataset.superset, newest)
        elif outputs := newest.get(dataset.code.casefold()):
            yield from _judge_on_experiment(model, dataset, outputs)


def _judge_on_experiment(
    model: HandedInModel, dataset: Dataset, outputs: ExperimentOutputs
) -> Iterator[UnsavedEvaluation]:
    """Evaluate the model on each dimension of one experiment, unless that is a pilot or 2AFC."""
    analysis = sources.analysis_of(dataset)
    if not sources.is_comparable(analysis):
        return
    score, blind = analysis.result["score"], _is_blind(outputs, dataset)
    for dimension, scored in judging.by_dimension(sources.score_rows(dataset)).items():
        faults: Sequence[Finding] = ()
        try:
            aligned = align(scored, judging.outputs_for(dimension, outputs.rows))
        except InputError as error:
            aligned, faults = Aligned([None] * len(scored), []), error.findings
        reference, scale = analysis.settings.reference_hrc, sources.score_scale(dataset)
        outcome = judging.judge(model.name, aligned, scored, score, reference, scale)
        outcome = replace(outcome, findings=(*faults, *outcome.findings))
        yield UnsavedEvaluation(dataset, dimension, score, blind, outcome)


def _judge_on_superset(
    model: HandedInModel, superset: Superset, newest: dict[str, ExperimentOutputs]
) -> Iterator[UnsavedEvaluation]:
    """Evaluate the model on a superset, if `newest` has outputs for any of its sources."""
    made_from = superset.made_from
    outputs_by_source = {
        source: newest[source.code.casefold()]
        for source in made_from
        if source.code.casefold() in newest
    }
    if not outputs_by_source:
        return
    assert superset.dataset is not None
    pooled = superset.result["stimuli"]
    dimension = pooled[0].get("dimension")
    parts = [
        (
            judging.by_dimension(sources.score_rows(source))[dimension],
            judging.outputs_for(dimension, outputs.rows),
        )
        for source, outputs in outputs_by_source.items()
    ]
    aligned = pooling.align_pooled(pooled, parts, superset.recipe)
    scale = sources.score_scale(superset.dataset)
    outcome = judging.judge(model.name, aligned, pooled, superset.recipe.score, scale=scale)
    blind = all(_is_blind(outputs, source) for source, outputs in outputs_by_source.items())
    yield UnsavedEvaluation(superset.dataset, dimension, superset.recipe.score, blind, outcome)


def _content(rows: Sequence[Row]) -> Counter[frozenset[tuple[str, Any]]]:
    """Which clip has which output, whatever the order of the rows."""
    placed = ("file", "row", "experiment")
    return Counter(frozenset(cell for cell in row.items() if cell[0] not in placed) for row in rows)


def _is_blind(outputs: ExperimentOutputs, dataset: Dataset) -> bool:
    """Whether any file that held the outputs was sent without knowledge of the dataset's scores.

    The ILG's files count as such. A proponent's does not if it could ever see the scores by then,
    and never on an experiment that it owns or ran: it may have had the votes before it sent them.
    """
    if any(file.by_ilg for file in outputs.files):
        return True
    first = outputs.files[0]
    proponent = first.model.organisation
    own = Q(owner=proponent) | Q(labs=proponent) | Q(uploads__organisation=proponent)
    ran = Q(involvements__organisation=proponent, involvements__part=Part.RAN)
    known = first.model.campaign.experiments.filter(own | ran | Q(pk__in=first.seen.all()))
    return not known.filter(datasets=dataset).exists()


def _replace_results(model: HandedInModel, judged: Sequence[UnsavedEvaluation]) -> None:
    """Store `judged` as the model's only results. Rows that stay keep their ids and URLs."""
    kept = []
    for each in judged:
        result = each.outcome.to_result()
        points = result.pop("points")
        evaluation, _ = Evaluation.objects.update_or_create(
            model=model,
            dataset=each.dataset,
            dimension=each.dimension or "",
            defaults={
                "score": each.score,
                "blind": each.blind,
                "result": result,
                "stored_points_id": Blob.store_json(points),
            },
        )
        kept.append(evaluation.pk)
    model.evaluations.exclude(pk__in=kept).delete()


def _save_reading(outputs: ModelOutputs, reading: output_files.OutputsReading) -> None:
    """Accept or refuse the file, and store its rows."""
    outputs.outcome = OutputsStatus.ACCEPTED if reading.rows else OutputsStatus.REFUSED
    outputs.stored_rows_id = Blob.store_json(reading.rows) if reading.rows else None
    outputs.save()


def _save_summary(outputs: ModelOutputs, reading: output_files.OutputsReading) -> None:
    """Store the file's findings, and how many outputs count for each experiment."""
    outputs.findings = [finding.to_json() for finding in reading.findings]
    outputs.clips = {code: len(rows) for code, rows in reading.rows.items()}
    outputs.save(update_fields=["findings", "clips"])
