"""Supersets, and the objective models that are judged against the scores."""

from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from experiments.models.blobs import Blob
from experiments.models.campaigns import Campaign
from experiments.models.datasets import Dataset, by_code, with_status
from experiments.models.experiments import Experiment
from experiments.models.jobs import Job, JobStatus
from experiments.models.planning import HandedInModel
from screening.labs.astray import ASTRAY, astray_clips
from screening.labs.recipe import Recipe


class SupersetState(models.TextChoices):
    """How far a superset is on its way to being published."""

    PROPOSED = "proposed"
    APPROVED = "approved"
    PUBLISHED = "published"


class Superset(models.Model):
    """One version of a superset: the scores of several datasets, mapped onto one scale.

    Attributes:
        sources: The datasets that it combines.
        recipe_values: Its `recipe`, as JSON.
        digest: The SHA-256 of what an approval covers: the sources, the recipe and the title.
        proposed_by: Whoever proposed or changed it last.
        proposer: The organisation of `proposed_by`.
        approver: The organisation of `approved_by`.
        job: The job that builds its release, once somebody has asked to publish it.
        dataset: Its release, once it is published.
    """

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="supersets")
    code = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    version = models.PositiveIntegerField()
    sources = models.ManyToManyField(Dataset, related_name="supersets")
    recipe_values = models.JSONField()
    digest = models.CharField(max_length=64)
    stored_result = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    state = models.CharField(max_length=12, choices=SupersetState, default=SupersetState.PROPOSED)
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    approver = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    approval_comment = models.TextField(blank=True)
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    dataset = models.OneToOneField(Dataset, models.PROTECT, null=True, related_name="superset")

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["campaign", "code", "version"], name="one_of_each_superset_version"
            )
        ]

    def __str__(self) -> str:
        return f"{self.code} version {self.version}"

    def get_absolute_url(self) -> str:
        """The path of the superset's page."""
        return reverse("superset", args=[self.pk])

    @property
    def recipe(self) -> Recipe:
        """The choices by which the sources are combined."""
        return Recipe.from_json(self.recipe_values)

    @property
    def made_from(self) -> list[Dataset]:
        """Its sources, in the order in which they are fitted."""
        return by_code(self.sources.all())

    @cached_property
    def result(self) -> dict[str, Any]:
        """The fits, the combined scores and the findings, as JSON.

        Clips astray are looked for afresh, since an earlier version stored its fits without that.
        """
        stored = Blob.load_json(self.stored_result_id)
        review = self.made_from[0].review
        assert review is not None
        scale = review.analysis.settings.scale
        astray = astray_clips(stored["experiments"], stored["common"], scale.high - scale.low)
        others = [finding for finding in stored["findings"] if finding["code"] != ASTRAY]
        return {**stored, "findings": [*(finding.to_json() for finding in astray), *others]}

    @property
    def building(self) -> bool:
        """Whether the job that builds its release is queued or running."""
        return self.state == SupersetState.APPROVED and self.job is not None and self.job.pending

    @property
    def marks(self) -> list[str]:
        """A sentence for each source that has since been withdrawn or corrected."""
        changed = by_code(with_status(self.sources.all()).filter(~models.Q(status="current")))
        return [
            f"{source} has been {'withdrawn' if source.withdrawn_at else 'corrected'}."
            for source in changed
        ]


class OutputsStatus(models.TextChoices):
    """What has become of a file of model outputs."""

    QUEUED = "queued"
    RUNNING = "running"
    ACCEPTED = "accepted"
    REFUSED = "refused"
    FAILED = "failed"
    WITHDRAWN = "withdrawn"


class ModelOutputs(models.Model):
    """A file of one model's outputs. For each experiment, the newest accepted file counts.

    Attributes:
        name: The file's name.
        options: How the file is to be read. `missing` lists the values that mean no output.
        by_ilg: Whether the ILG sent it, for a model that is not its own.
        seen: The experiments whose scores the sender could see when they sent it.
        job: The job that reads the file and evaluates the model.
        outcome: Blank until the file has been read. `status` covers that time too.
        clips: The number of outputs, by experiment code.
        stored_rows: The outputs that were read from the file, those under `missing` included.
    """

    model = models.ForeignKey(HandedInModel, models.PROTECT, related_name="outputs")
    name = models.CharField(max_length=255)
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    options = models.JSONField(default=dict)
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField(auto_now_add=True)
    by_ilg = models.BooleanField()
    seen = models.ManyToManyField(Experiment, related_name="+")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    outcome = models.CharField(max_length=12, choices=OutputsStatus, blank=True)
    findings = models.JSONField(default=list)
    clips = models.JSONField(default=dict)
    stored_rows = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    withdrawn_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def status(self) -> OutputsStatus:
        """The outcome or, while there is none, whether the job is queued, running or failed."""
        if self.outcome:
            return OutputsStatus(self.outcome)
        # A job that finished between the reads of the two rows still counts as running.
        if self.job.status == JobStatus.DONE:
            return OutputsStatus.RUNNING
        return OutputsStatus(self.job.status)

    @property
    def values_on_offer(self) -> list[str]:
        """The implausible values that its findings offer to read as no output."""
        choices = (choice for finding in self.findings for choice in finding["choices"])
        return [value for choice in choices for value in choice["options"].get("missing", ())]

    @property
    def pending(self) -> bool:
        """Whether the file is waiting to be read, or being read."""
        return self.status in (OutputsStatus.QUEUED, OutputsStatus.RUNNING)


class Evaluation(models.Model):
    """How well one model predicts the scores of one dataset, on one dimension.

    Attributes:
        dimension: Blank if the dataset has no dimensions.
        score: Which score the model is judged against, such as "mos" or "dmos".
        blind: Whether the outputs count as sent without knowledge of the scores.
        result: The fit, the statistics and the findings, as JSON.
    """

    model = models.ForeignKey(HandedInModel, models.CASCADE, related_name="evaluations")
    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="evaluations")
    dimension = models.TextField(blank=True)
    score = models.CharField(max_length=4)
    blind = models.BooleanField()
    result = models.JSONField()
    stored_points = models.ForeignKey(Blob, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["model", "dataset", "dimension"], name="one_evaluation_each"
            )
        ]

    def __str__(self) -> str:
        return f"{self.model} on {self.dataset}"

    @property
    def points(self) -> list[list[Any]]:
        """Each clip's name, output, score, and the score that the fit predicts."""
        return list(Blob.load_json(self.stored_points_id))


class ResultsRelease(models.Model):
    """Records that a campaign's model results are released: all its members now see them all."""

    campaign = models.OneToOneField(Campaign, models.PROTECT, related_name="results_release")
    released_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Results of {self.campaign}"
