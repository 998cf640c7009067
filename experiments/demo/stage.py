"""The demo's cast, and short ways for it to take an experiment through the workflow."""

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
        named = [self.organisations[slug] for slug in labs]
        return experiments.register(
            actor=self.users[by], campaign=campaign, code=code, title=title, labs=named, **values
        )

    def upload(
        self, experiment: Experiment, votes: Votes | InputFile, *, by: str = "lab", **values: Any
    ) -> Upload:
        """Send the votes and wait for the verdict."""
        if isinstance(votes, Votes):
            name = f"{experiment.code}_simulated_{experiment.uploads.count() + 1}.csv"
            own = replace(votes, experiment=experiment.code)
            votes = InputFile(name, writers.votes_csv(own, experiment.settings))
        actor, file = self.users[by], ContentFile(votes.content, votes.name)
        upload, _ = uploads.send(actor=actor, experiment=experiment, files=[file], **values)
        self.run_jobs()
        experiment.refresh_from_db()
        return Upload.objects.get(pk=upload.pk)

    def submit(self, experiment: Experiment, *, by: str = "") -> None:
        actor = self.users[by or experiment.owner.slug]
        states.submit(actor=actor, experiment=experiment)

    def review(
        self,
        experiment: Experiment,
        decision: str = "approve",
        comment: str = "The votes and the screening are sound.",
    ) -> None:
        reviews.review(
            actor=self.users[reviews.independent_reviewers(experiment)[0].slug],
            experiment=experiment,
            decision=decision,
            digest=experiment.analysis.digest,
            comment=comment,
        )

    def release(self, experiment: Experiment) -> Dataset:
        """Submit, approve and publish."""
        self.submit(experiment)
        self.review(experiment)
        publishing.publish(actor=self.users["ilg-a"], experiment=experiment)
        self.run_jobs()
        experiment.refresh_from_db()
        return experiment.datasets.latest("version")

    def run_jobs(self) -> None:
        """Do here and now what the workers would do."""
        waiting = Job.objects.filter(status=JobStatus.QUEUED).exclude(kind="mail")
        while job := waiting.first():
            jobs.run(job.pk)
            job.refresh_from_db()
            if job.status != JobStatus.DONE:
                raise RuntimeError(f"{job} did not finish; the log above says why.")
