"""The worker's part: a model on every dataset and superset that it has outputs for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import Q

from experiments.common import guards, jobs
from experiments.comparison.services import output_files, sources
from experiments.models import Blob, Dataset, Job
from experiments.models.comparison import Evaluation, ModelOutputs, OutputsStatus, Superset
from experiments.models.planning import HandedInModel
from screening.evaluation import judging, pooling
from screening.evaluation.matching import Aligned, Row, align
from screening.findings import Finding, InputError


@dataclass(frozen=True)
class Given:
    """A model's outputs for one experiment, and the file that they came in."""

    file: ModelOutputs
    rows: Sequence[Row]


@dataclass(frozen=True)
class Judged:
    dataset: Dataset
    dimension: str | None
    score: str
    blind: bool
    outcome: judging.Evaluation


def dataset_published(dataset: Dataset) -> None:
    """For models without outputs too, since a file may be on its way in at this moment."""
    for model in dataset.campaign.handed_in_models.all():
        jobs.enqueue("evaluate", model_id=model.pk)


def evaluate(job: Job, model_id: int) -> None:
    """Read the file that this job came with, if any, and bring the model's results up to date."""
    model = HandedInModel.objects.filter(pk=model_id).first()
    if model is None:
        return
    new = model.outputs.filter(job=job, outcome="").first()
    read = output_files.read(new) if new else output_files.Read()
    basis = accepted, datasets = _basis(model)
    files = [(file, Blob.load_json(file.stored_rows_id or "")) for file in accepted]
    judged = list(_judge(model, [*files, (new, read.rows)] if new else files, datasets))
    with jobs.finishing(job), guards.locked_campaign(model.campaign):
        if _basis(model) == basis:
            _replace_results(model, judged)
        else:
            jobs.enqueue("evaluate", model_id=model.pk)
        if new:
            _conclude(new, read)


def _basis(model: HandedInModel) -> tuple[list[ModelOutputs], list[Dataset]]:
    datasets = model.campaign.datasets.filter(withdrawn_at=None)
    return list(model.outputs.filter(outcome=OutputsStatus.ACCEPTED)), list(datasets)


def _judge(
    model: HandedInModel,
    files: Sequence[tuple[ModelOutputs, dict[str, Any]]],
    datasets: Sequence[Dataset],
) -> Iterator[Judged]:
    newest = {
        code.casefold(): Given(file, rows)
        for file, by_experiment in sorted(files, key=lambda pair: pair[0].pk)
        for code, rows in by_experiment.items()
    }
    for dataset in datasets:
        if dataset.experiment_id is None:
            yield from _on_superset(model, dataset.superset, newest)
        elif given := newest.get(dataset.code.casefold()):
            yield from _on_experiment(model, dataset, given)


def _on_experiment(model: HandedInModel, dataset: Dataset, given: Given) -> Iterator[Judged]:
    analysis = sources.analysis_of(dataset)
    if not sources.is_comparable(analysis):
        return
    score, blind = analysis.result["score"], _is_blind(given.file, dataset)
    for dimension, scored in judging.by_dimension(_scored(dataset)).items():
        faults: Sequence[Finding] = ()
        try:
            aligned = align(scored, judging.outputs_for(dimension, given.rows))
        except InputError as error:
            aligned, faults = Aligned([None] * len(scored), []), error.findings
        outcome = judging.judge(model.name, aligned, scored, score, analysis.settings.reference_hrc)
        outcome = replace(outcome, findings=(*faults, *outcome.findings))
        yield Judged(dataset, dimension, score, blind, outcome)


def _on_superset(
    model: HandedInModel, superset: Superset, newest: dict[str, Given]
) -> Iterator[Judged]:
    made_from = list(superset.sources.order_by("code"))
    given = {each: newest[key] for each in made_from if (key := each.code.casefold()) in newest}
    if not given:
        return
    assert superset.dataset is not None
    pooled = superset.result["stimuli"]
    dimension = pooled[0].get("dimension")
    parts = [
        (judging.by_dimension(_scored(each))[dimension], judging.outputs_for(dimension, own.rows))
        for each, own in given.items()
    ]
    aligned = pooling.align_pooled(pooled, parts, superset.recipe)
    outcome = judging.judge(model.name, aligned, pooled, superset.recipe.score)
    blind = all(_is_blind(own.file, each) for each, own in given.items())
    yield Judged(superset.dataset, dimension, superset.recipe.score, blind, outcome)


def _scored(dataset: Dataset) -> list[Row]:
    return [{**row, "experiment": dataset.code} for row in sources.source_of(dataset).stimuli]


def _is_blind(file: ModelOutputs, dataset: Dataset) -> bool:
    """Never on a proponent's own experiment: it may have run the viewers before it uploaded."""
    if file.by_ilg:
        return True
    proponent = file.model.organisation
    own = Q(owner=proponent) | Q(labs=proponent) | Q(uploads__organisation=proponent)
    known = file.model.campaign.experiments.filter(own | Q(pk__in=file.seen.all()))
    return not known.filter(datasets=dataset).exists()


def _replace_results(model: HandedInModel, judged: Sequence[Judged]) -> None:
    """Rows that stay keep their ids, and so their addresses."""
    kept = [
        Evaluation.objects.update_or_create(
            model=model,
            dataset=each.dataset,
            dimension=each.dimension or "",
            defaults={
                "score": each.score,
                "blind": each.blind,
                "result": each.outcome.to_json()
                | {"findings": [finding.to_json() for finding in each.outcome.findings]},
                "stored_points_id": Blob.store_json(each.outcome.points),
            },
        )[0].pk
        for each in judged
    ]
    model.evaluations.exclude(pk__in=kept).delete()


def _conclude(outputs: ModelOutputs, read: output_files.Read) -> None:
    outputs.outcome = OutputsStatus.ACCEPTED if read.rows else OutputsStatus.REFUSED
    outputs.findings = [finding.to_json() for finding in read.findings]
    outputs.clips = {code: len(rows) for code, rows in read.rows.items()}
    outputs.stored_rows_id = Blob.store_json(read.rows) if read.rows else None
    outputs.save()
