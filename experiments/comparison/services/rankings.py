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
from screening.evaluation import judging, ranking, same_clips

Result = dict[str, Any]


@dataclass(frozen=True)
class Ranking:
    """The models' results on one dimension of one dataset, as one viewer may see them.

    Attributes:
        dataset: The experiment's or superset's dataset.
        dimension: None where the test has no dimensions.
        score: The score that the models predict: "mos" or "dmos".
        ranked: False while the viewer has only their own results, which then have no ranks.
        results: One for each model, best first, and those without a rank last. Each has its
            `points`, on the clips that the models share.
    """

    dataset: Dataset
    dimension: str | None
    score: str
    ranked: bool
    results: list[Result]

    @property
    def title(self) -> str:
        """The dataset's code and version, and the dimension if there is one."""
        return f"{self.dataset}, {self.dimension}" if self.dimension else str(self.dataset)

    @property
    def key(self) -> str:
        """What selects this ranking in the page's `?on=`."""
        return f"{self.dataset.pk}-{self.dimension}" if self.dimension else str(self.dataset.pk)

    @property
    def marks(self) -> list[str]:
        """For a superset, a sentence on each source that was corrected or withdrawn since."""
        return [] if self.dataset.experiment_id else self.dataset.superset.marks

    @property
    def summary(self) -> str:
        """In words, which model is best, or why there is no ranking."""
        if self.ranked:
            return ranking.summary(self.results)
        return "These are your own results. The ILG has not released the ranking yet."


def is_released(campaign: Campaign) -> bool:
    """Whether the ILG has released the models' results to the whole campaign."""
    return ResultsRelease.objects.filter(campaign=campaign).exists()


def rankings_for(viewer: access.Viewer, campaign: Campaign) -> list[Ranking]:
    """The viewer's rankings on the campaign's current datasets: supersets first, then by title."""
    evaluations = visible.evaluations(viewer).filter(
        dataset__in=sources.current(campaign.datasets.all())
    )
    found = _rankings(viewer, campaign, evaluations)
    return sorted(found, key=lambda each: (each.dataset.experiment_id is not None, each.title))


def ranking_with(viewer: access.Viewer, evaluation: Evaluation) -> Ranking:
    """The ranking that holds `evaluation`, which must be one that the viewer may see."""
    dataset = evaluation.dataset
    on_same_scores = visible.evaluations(viewer).filter(
        dataset=dataset, dimension=evaluation.dimension
    )
    return _rankings(viewer, dataset.campaign, on_same_scores)[0]


def files_for(viewer: access.Viewer, campaign: Campaign) -> list[tuple[ModelOutputs, list[str]]]:
    """The files of outputs that the viewer may see, each with its codes that match no dataset.

    Only the datasets that the viewer may have, and that are not withdrawn, count as a match.
    """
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
        "points": evaluation.points,
        "id": evaluation.pk,
        "model": model.pk,
        "name": model.name,
        "proponent": model.organisation.slug,
        "blind": evaluation.blind,
        "late": model.late,
        "exception": model.exception or None,
    }


def evaluation_jobs(viewer: access.Viewer, campaign: Campaign, *statuses: str) -> list[Job]:
    """The evaluation jobs of the viewer's models that have one of these `statuses`.

    Only each model's newest job counts, and those of files not yet read. So a failure counts until
    a later job has made up for it.
    """
    models = visible.own_models(viewer).filter(campaign=campaign)
    ids = list(models.values_list("pk", flat=True))
    all_jobs = Job.objects.filter(kind="evaluate", arguments__model_id__in=ids)
    newest = {job.arguments["model_id"]: job for job in all_jobs}
    unread = visible.model_outputs(viewer).filter(model__in=ids, outcome="")
    relevant = {*newest.values(), *(file.job for file in unread)}
    return [job for job in relevant if job.status in statuses]


def retry_failed(*, actor: User, campaign: Campaign) -> None:
    """Queue the failed evaluations of the actor's models again. For whoever may send outputs."""
    with guards.locked_campaign(campaign):
        outputs.check_sender(actor, campaign)
        retried = [jobs.retry(job) for job in evaluation_jobs(actor, campaign, JobStatus.FAILED)]
        if any(retried):
            summary = "had the failed evaluations run again"
            audit.record(
                actor, campaign, "evaluations-retried", summary, private_to=actor.organisation
            )


def check_release(actor: User, campaign: Campaign) -> None:
    """Refuse unless the actor is the ILG, the campaign is open and it has results to release."""
    guards.require_ilg(actor, campaign)
    guards.require_open(campaign)
    if is_released(campaign):
        raise Conflict("already-released", "The results have been released already.")
    if not Evaluation.objects.filter(model__campaign=campaign).exists():
        raise Conflict("no-results", "No model has been evaluated yet.")


def release(*, actor: User, campaign: Campaign) -> None:
    """Open the models' results, later ones too, to the whole campaign, and mail the news.

    For the ILG, in an open campaign. It cannot be undone.
    """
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
    """Group `evaluations` into one ranking per dataset and dimension."""
    ranked = access.is_ilg(viewer, campaign) or is_released(campaign)
    groups: dict[tuple[Dataset, str], list[Evaluation]] = {}
    for evaluation in evaluations:
        groups.setdefault((evaluation.dataset, evaluation.dimension), []).append(evaluation)
    return [
        Ranking(dataset, dimension or None, group[0].score, ranked, _ranked_results(group, ranked))
        for (dataset, dimension), group in groups.items()
    ]


def _ranked_results(evaluations: Sequence[Evaluation], ranked: bool) -> list[Result]:
    """The results, best first. A late model has no rank until the ILG has granted its exception."""
    results = _on_same_clips(evaluations)
    competing = [each for each in evaluations if ranked and each.model.counts]
    placed = ranking.rank([results[each] for each in competing])
    unranked = [results[each] | ranking.UNRANKED for each in evaluations if each not in competing]
    return [dict(result) for result in ranking.best_first(placed + unranked)]


def _on_same_clips(evaluations: Sequence[Evaluation]) -> dict[Evaluation, Result]:
    """Each evaluation's result, without the clips that the models do not share.

    A late model without an exception has no say in that, since most viewers cannot see it.
    """
    own = {each: _result_of(each) for each in evaluations}
    unshared = same_clips.unshared_clips([own[each] for each in own if each.model.counts])
    first = evaluations[0]
    by_dimension = judging.by_dimension(sources.score_rows(first.dataset) if unshared else [])
    scored = by_dimension.get(first.dimension or None, [])
    results = {
        each: same_clips.without_clips(result, unshared, scored, first.score)
        for each, result in own.items()
    }
    for result in results.values():
        notes = [note.to_json() for note in same_clips.left_out_notes(result)]
        result["findings"] = [*result["findings"], *notes]
    return results
