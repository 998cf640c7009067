"""Shortcuts that take an experiment through the workflow as the demo's users."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.core.files.base import ContentFile

from accounts.models import Organisation, User
from experiments.common import jobs
from experiments.datasets.services import publishing
from experiments.models import Campaign, Dataset, Experiment, Job, JobStatus, Phase, Role, Upload
from experiments.uploads.services import uploads
from experiments.workflow.services import experiments, reviews, states
from screening.formats import InputFile, writers
from screening.plans import PLANS
from screening.votes import Votes

ROLES = {
    "ilg-a": Role.ILG,
    "ilg-b": Role.ILG,
    "lab": Role.LAB,
    "lab-b": Role.LAB,
    "proponent-a": Role.PROPONENT,
    "proponent-b": Role.PROPONENT,
    "observer": Role.OBSERVER,
}


class Stage:
    """Calls the services as the demo's users, for the demo, the tests and the benchmarks.

    The users and organisations in `ROLES` must exist first. Each user is named after the slug of
    their organisation.

    Attributes:
        users: Every user, by username.
        organisations: Every organisation, by slug.
    """

    def __init__(self) -> None:
        self.users = {user.username: user for user in User.objects.select_related("organisation")}
        self.organisations = Organisation.objects.in_bulk(field_name="slug")

    def campaign(
        self,
        slug: str,
        title: str,
        description: str = "",
        *,
        plan: str = "p913",
        phase: Phase = Phase.TESTING,
        simulated: bool = True,
    ) -> Campaign:
        """Create and return a campaign in which each organisation in `ROLES` has its role.

        Args:
            slug: Its name in URLs.
            title: Its title.
            description: Its description.
            plan: A key of `PLANS`.
            phase: The phase that it starts in.
            simulated: Whether to mark its votes as simulated.
        """
        campaign = Campaign.objects.create(
            slug=slug,
            title=title,
            description=description,
            phase=phase,
            plan_values=PLANS[plan].to_json(),
            simulated=simulated,
        )
        for name, role in ROLES.items():
            campaign.participations.create(organisation=self.organisations[name], role=role)
        return campaign

    def register(
        self,
        campaign: Campaign,
        code: str,
        title: str = "Simulated test",
        *,
        by: str = "proponent-a",
        labs: Sequence[str] = ("lab",),
        **values: Any,
    ) -> Experiment:
        """Register an experiment, and return it.

        Args:
            campaign: The campaign that it belongs to.
            code: Its code, such as "HD1".
            title: Its title.
            by: The username of who registers it.
            labs: The slugs of the organisations that run it.
            **values: More arguments for `experiments.register`, such as `method`.
        """
        lab_organisations = [self.organisations[slug] for slug in labs]
        return experiments.register(
            actor=self.users[by],
            campaign=campaign,
            code=code,
            title=title,
            labs=lab_organisations,
            **values,
        )

    def upload(
        self, experiment: Experiment, votes: Votes | InputFile, *, by: str = "lab", **values: Any
    ) -> Upload:
        """Upload votes, and run the job that reads them.

        Args:
            experiment: Where they go. It is refreshed afterwards.
            votes: A file, or votes to be written as a CSV file.
            by: The username of who sends them.
            **values: More arguments for `uploads.send`.

        Returns:
            The upload with its outcome, which may be a refusal.
        """
        if isinstance(votes, Votes):
            name = f"{experiment.code}_simulated_{experiment.uploads.count() + 1}.csv"
            labelled = replace(votes, experiment=experiment.code)
            votes = InputFile(name, writers.votes_csv(labelled, experiment.settings))
        actor, file = self.users[by], ContentFile(votes.content, votes.name)
        upload, _ = uploads.send(actor=actor, experiment=experiment, files=[file], **values)
        self.run_jobs()
        experiment.refresh_from_db()
        return Upload.objects.get(pk=upload.pk)

    def submit(self, experiment: Experiment, *, by: str = "") -> None:
        """Submit `experiment` for review, as the user called `by` or else as its owner."""
        actor = self.users[by or experiment.owner.slug]
        states.submit(actor=actor, experiment=experiment)

    def review(
        self,
        experiment: Experiment,
        decision: str = "approve",
        comment: str = "The votes and the screening are sound.",
    ) -> None:
        """Review `experiment` with this `decision` and `comment`, as the first independent ILG."""
        reviews.review(
            actor=self.users[reviews.independent_reviewers(experiment)[0].slug],
            experiment=experiment,
            decision=decision,
            digest=experiment.analysis.digest,
            comment=comment,
        )

    def release(self, experiment: Experiment) -> Dataset:
        """Submit, approve and publish `experiment`, and return the new dataset."""
        self.submit(experiment)
        self.review(experiment)
        publishing.publish(actor=self.users["ilg-a"], experiment=experiment)
        self.run_jobs()
        experiment.refresh_from_db()
        return experiment.datasets.latest("version")

    def run_jobs(self) -> None:
        """Run every queued job but mail in this process, as the workers would.

        Raises:
            RuntimeError: If a job does not finish.
        """
        waiting = Job.objects.filter(status=JobStatus.QUEUED).exclude(kind="mail")
        while job := waiting.first():
            jobs.run(job.pk)
            job.refresh_from_db()
            if job.status != JobStatus.DONE:
                raise RuntimeError(f"{job} did not finish; the log above says why.")
