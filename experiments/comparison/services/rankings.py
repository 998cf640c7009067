"""The models' results as one viewer may see them, and their release to the campaign."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.urls import reverse

from accounts.models import User
from experiments.common import access, audit, guards, jobs, mail, people
from experiments.common.errors import Conflict
from experiments.comparison import access as visible
from experiments.comparison.services import outputs, sources
from experiments.datasets.access import visible_datasets
from experiments.models import Campaign, Dataset, Job, JobStatus, Role
from experiments.models.comparison import Evaluation, ModelOutputs, ResultsRelease
from screening.evaluation import ranking

Result = dict[str, Any]


@dataclass(frozen=True)
class Ranking:
    """Where it is not `ranked`, the viewer has only its own results, and no places."""

    dataset: Dataset
    dimension: str | None
    score: str
    ranked: bool
    results: list[Result]

    @property
    def title(self) -> str:
        return f"{self.dataset}" + (f", {self.dimension}" if self.dimension else "")

    @property
    def key(self) -> str:
        return f"{self.dataset.pk}-{self.dimension}" if self.dimension else str(self.dataset.pk)

    @property
    def marks(self) -> list[str]:
        return [] if self.dataset.experiment_id else self.dataset.superset.marks

    @property
    def summary(self) -> str:
        if self.ranked:
            return ranking.summary(self.results)
        return "These are your own results. The ILG has not released the ranking yet."


def is_released(campaign: Campaign) -> bool:
    return ResultsRelease.objects.filter(campaign=campaign).exists()


def rankings_for(viewer: access.Viewer, campaign: Campaign) -> list[Ranking]:
    """Those of the current datasets, supersets first."""
    evaluations = visible.evaluations(viewer).filter(
        dataset__in=sources.current(campaign.datasets.all())
    )
    found = _rankings(viewer, campaign, evaluations)
    return sorted(found, key=lambda each: (each.dataset.experiment_id is not None, each.title))


def ranking_with(viewer: access.Viewer, evaluation: Evaluation) -> Ranking:
    dataset = evaluation.dataset
    rivals = visible.evaluations(viewer).filter(dataset=dataset, dimension=evaluation.dimension)
    return _rankings(viewer, dataset.campaign, rivals)[0]


def points_of(viewer: access.Viewer, shown: Ranking) -> dict[int, list[list[Any]]]:
    """By the id of each result."""
    ids = [result["id"] for result in shown.results]
    return {each.pk: each.points for each in visible.evaluations(viewer).filter(pk__in=ids)}


def files_for(viewer: access.Viewer, campaign: Campaign) -> list[tuple[ModelOutputs, list[str]]]:
    """Each file, with the experiments in it that name no dataset of the viewer's."""
    published = visible_datasets(viewer).filter(campaign=campaign, withdrawn_at=None)
    codes = {code.casefold() for code in published.values_list("code", flat=True)}
    return [
        (file, [code for code in file.clips if code.casefold() not in codes])
        for file in visible.model_outputs(viewer).filter(model__campaign=campaign)
    ]


def _result_of(evaluation: Evaluation) -> Result:
    model = evaluation.model
    return {
        **evaluation.result,
        "id": evaluation.pk,
        "model": model.pk,
        "name": model.name,
        "proponent": model.organisation.slug,
        "blind": evaluation.blind,
        "late": model.late,
        "exception": model.exception or None,
    }


def evaluation_jobs(viewer: access.Viewer, campaign: Campaign, *statuses: str) -> list[Job]:
    """Work on the viewer's models. A failure counts until a later job has made up for it."""
    models = visible.own_models(viewer).filter(campaign=campaign)
    ids = list(models.values_list("pk", flat=True))
    everything = Job.objects.filter(kind="evaluate", arguments__model_id__in=ids)
    newest = {job.arguments["model_id"]: job for job in everything}
    unread = visible.model_outputs(viewer).filter(model__in=ids, outcome="")
    counting = {*newest.values(), *(file.job for file in unread)}
    return [job for job in counting if job.status in statuses]


def retry_failed(*, actor: User, campaign: Campaign) -> None:
    with guards.locked_campaign(campaign):
        outputs.check_sender(actor, campaign)
        if sum(map(jobs.retry, evaluation_jobs(actor, campaign, JobStatus.FAILED))):
            summary, own = "had the failed evaluations run again", actor.organisation
            audit.record(actor, campaign, "evaluations-retried", summary, private_to=own)


def check_release(actor: User, campaign: Campaign) -> None:
    guards.require_ilg(actor, campaign)
    guards.require_open(campaign)
    if is_released(campaign):
        raise Conflict("already-released", "The results have been released already.")
    if not Evaluation.objects.filter(model__campaign=campaign).exists():
        raise Conflict("no-results", "No model has been evaluated yet.")


def release(*, actor: User, campaign: Campaign) -> None:
    with guards.locked_campaign(campaign):
        check_release(actor, campaign)
        ResultsRelease.objects.create(campaign=campaign)
        audit.record(actor, campaign, "results-released", "released the models' results")
        mail.notify(
            people.members(campaign, Role.PROPONENT, Role.ILG),
            subject=f"{campaign}: the models' results are out",
            text="Everybody in the campaign now sees the rankings.",
            path=reverse("rankings", args=[campaign.slug]),
            but=actor,
        )


def _rankings(
    viewer: access.Viewer, campaign: Campaign, evaluations: Iterable[Evaluation]
) -> list[Ranking]:
    ranked = access.is_ilg(viewer, campaign) or is_released(campaign)
    groups: dict[tuple[Dataset, str], list[Evaluation]] = {}
    for evaluation in evaluations:
        groups.setdefault((evaluation.dataset, evaluation.dimension), []).append(evaluation)
    return [
        Ranking(dataset, dimension or None, own[0].score, ranked, _placed(own, ranked))
        for (dataset, dimension), own in groups.items()
    ]


def _placed(evaluations: Sequence[Evaluation], ranked: bool) -> list[Result]:
    """A late model takes no place until the ILG has granted its exception."""
    competing = [each for each in evaluations if ranked and each.model.counts]
    placed = ranking.rank([_result_of(each) for each in competing])
    apart = [_result_of(each) | ranking.UNRANKED for each in evaluations if each not in competing]
    return [dict(result) for result in ranking.best_first(placed + apart)]
