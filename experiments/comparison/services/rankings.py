"""The models' results as one viewer may see them, and their release to the campaign."""

from collections.abc import Iterable, Sequence

from django.urls import reverse

from accounts.models import User
from experiments.common import access, audit, guards, jobs, mail, people
from experiments.common.errors import Conflict, Invalid
from experiments.comparison import access as visible
from experiments.comparison.services import outputs, sources
from experiments.comparison.services.ranked_models import Ranking
from experiments.datasets.access import visible_datasets
from experiments.models import Campaign, Dataset, Job, JobStatus, Role
from experiments.models.comparison import Evaluation, ModelOutputs, ResultsRelease
from screening.evaluation.breakdown import Breakdown
from screening.evaluation.mappings import CUBIC


def is_released(campaign: Campaign) -> bool:
    """Whether the ILG has released the models' results to the whole campaign."""
    return ResultsRelease.objects.filter(campaign=campaign).exists()


def rankings_for(viewer: access.Viewer, campaign: Campaign, mapping: str = CUBIC) -> list[Ranking]:
    """The viewer's rankings on the campaign's current datasets: supersets first, then by title."""
    evaluations = visible.evaluations(viewer).filter(
        dataset__in=sources.current(campaign.datasets.all())
    )
    found = _rankings(viewer, campaign, evaluations, mapping)
    return sorted(found, key=lambda each: (each.dataset.experiment_id is not None, each.title))


def ranking_with(viewer: access.Viewer, evaluation: Evaluation, mapping: str = CUBIC) -> Ranking:
    """The ranking that holds `evaluation`, which must be one that the viewer may see."""
    dataset = evaluation.dataset
    on_same_scores = visible.evaluations(viewer).filter(
        dataset=dataset, dimension=evaluation.dimension
    )
    return _rankings(viewer, dataset.campaign, on_same_scores, mapping)[0]


def breakdowns(shown: Sequence[Ranking], by: str) -> dict[str, Breakdown]:
    """Break down those of the rankings whose clips differ in `by`. The keys are their `key`s.

    Raises:
        Invalid: There are rankings, and it applies to none.
    """
    found, refusals = {}, []
    for ranking in shown:
        try:
            found[ranking.key] = ranking.breakdown(by)
        except Invalid as refusal:
            refusals.append(refusal)
    if refusals and not found:
        raise refusals[0]
    return found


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
    viewer: access.Viewer, campaign: Campaign, evaluations: Iterable[Evaluation], mapping: str
) -> list[Ranking]:
    """Group `evaluations` into one ranking per dataset and dimension."""
    ranked = access.is_ilg(viewer, campaign) or is_released(campaign)
    groups: dict[tuple[Dataset, str], list[Evaluation]] = {}
    for evaluation in evaluations:
        groups.setdefault((evaluation.dataset, evaluation.dimension), []).append(evaluation)
    return [Ranking(group, ranked, mapping) for group in groups.values()]
