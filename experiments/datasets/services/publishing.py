"""From an approved review to a release that a worker has built and verified."""

import csv
from collections.abc import Callable
from functools import partial

from django.db.models import Q
from django.utils import timezone

from accounts.models import Organisation, User
from experiments.common import guards, jobs
from experiments.common.lab_names import lab_names
from experiments.comparison.services import evaluations
from experiments.datasets.services import datasets
from experiments.models import Blob, Experiment, Job, Review, State
from experiments.models.planning import Purchase
from experiments.releases.experiment import build_release
from experiments.releases.packaging import Release
from experiments.releases.snapshot import Snapshot
from experiments.releases.verification import verify
from experiments.workflow.services import states
from screening.plans import Plan


def check_publish(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is the ILG, the campaign is open and the experiment is approved."""
    guards.require_ilg(actor, experiment.campaign)
    guards.require_state(experiment, State.APPROVED)


def latest_job(experiment: Experiment) -> Job | None:
    """The latest job to build the release of the current approval, or None if there is none.

    Only an approved or published experiment has a current approval.
    """
    if experiment.state not in (State.APPROVED, State.PUBLISHED):
        return None
    approval = experiment.reviews.latest("pk")
    if experiment.state == State.PUBLISHED:
        approval = experiment.reviews.exclude(dataset=None).latest("pk")
    return Job.objects.filter(kind="publish", arguments__review_id=approval.pk).last()


def publish(*, actor: User, experiment: Experiment) -> Job:
    """Queue the job that builds an approved experiment's release. For the ILG, in an open campaign.

    The experiment becomes published only once the job has built the release.

    Returns:
        The new job, or the earlier one if that is still queued or running.
    """
    with guards.locked(experiment):
        check_publish(actor, experiment)
        job = latest_job(experiment)
        if job and job.pending:
            return job
        approval = experiment.reviews.latest("pk")
        return jobs.enqueue("publish", review_id=approval.pk, actor_id=actor.pk)


def build(job: Job, review_id: int, actor_id: int) -> None:
    """Run a `publish` job: build and verify the release, store it, and queue the evaluations.

    It stores nothing if the review is no longer the experiment's current approval.

    Args:
        job: The job, claimed by this worker.
        review_id: The approval, whose frozen analysis is released.
        actor_id: The user who asked for the publication.
    """
    review, actor = Review.objects.get(pk=review_id), User.objects.get(pk=actor_id)
    experiment = review.experiment
    if _current_approval(experiment) != review:
        return
    version = experiment.datasets.count() + 1
    release = verified(partial(build_release, _snapshot(review, version)))
    with (
        jobs.finishing(job),
        guards.locked_campaign(experiment.campaign),
        guards.locked(experiment),
    ):
        # The approval may have been revoked while the release was being built.
        if _current_approval(experiment) != review:
            return
        dataset = datasets.add_dataset(
            actor=actor,
            campaign=experiment.campaign,
            code=experiment.code,
            title=experiment.title,
            version=version,
            release=release,
            purchases=Purchase.objects.filter(sources__uses__experiment=experiment).distinct(),
            review=review,
        )
        states.move(actor, experiment, State.PUBLISHED, "dataset-published", f"published {dataset}")
        evaluations.dataset_published(dataset)


def verified(build: Callable[[], Release]) -> Release:
    """Return the release that `build` makes, once it has passed `vqeg-portal verify`.

    Raises:
        jobs.Failure: With the reason, if the data cannot be written or the release does not verify.
    """
    try:
        release = build()
        outcome = verify(release.content)
    except (ValueError, LookupError, csv.Error) as error:
        raise jobs.Failure(f"Its data could not be written: {error!r:.300}.") from error
    if not outcome.verified:
        reasons = " ".join(f"{finding.message:.300}" for finding in outcome.findings[:3])
        raise jobs.Failure(f"It does not verify: {reasons}")
    return release


def _current_approval(experiment: Experiment) -> Review | None:
    return experiment.reviews.first() if experiment.state == State.APPROVED else None


def _snapshot(review: Review, version: int) -> Snapshot:
    """Gather what the release is built from, out of the analysis that `review` approved.

    Of the roster only the organisations go in, and of the decisions only their categories.
    """
    experiment, analysis = review.experiment, review.analysis
    senders = {member.organisation for member in analysis.roster}
    labs = Organisation.objects.filter(Q(slug__in=senders) | Q(pk__in=experiment.labs.values("pk")))
    facts = {
        "code": experiment.code,
        "title": experiment.title,
        "description": experiment.description,
        "campaign": experiment.campaign.title,
        "owner": experiment.owner.name,
        "labs": sorted(lab.name for lab in labs),
        "lab_names": lab_names(analysis.roster),
        "method": analysis.settings.method,
        "version": version,
        "published": timezone.now().date().isoformat(),
        "pilot": analysis.inputs["pilot"],
        "simulated": experiment.campaign.simulated,
        "digest": analysis.digest,
        "correction": experiment.correction_reason,
        "review": {
            "organisation": review.organisation.name,
            "comment": review.comment,
            "independent": review.independent,
            "date": review.created_at.date().isoformat(),
        },
        "context": analysis.context,
    }
    photos = {setup["photo"] for setup in analysis.context["setup"] if setup["photo"]}
    return Snapshot(
        analysis.votes,
        analysis.settings,
        Plan.from_json(analysis.inputs["plan"]),
        analysis.result,
        facts,
        {photo: Blob.load(photo) for photo in photos},
    )
