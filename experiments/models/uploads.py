from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from experiments.models.blobs import Blob
from experiments.models.experiments import Experiment
from experiments.models.jobs import Job
from screening.findings import Finding
from screening.formats import InputFile, Reading, ReadOptions, read_votes
from screening.settings import Settings
from screening.votes import Votes


class UploadStatus(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    ACCEPTED = "accepted"
    NEEDS_INPUT = "needs_input", "Needs an answer"
    REFUSED = "refused"
    CHECKED = "checked"
    FAILED = "failed"
    WITHDRAWN = "withdrawn"
    REPLACED = "replaced"


class Clash(models.TextChoices):
    NEW = "new", "New subjects"
    CORRECTION = "correction", "A correction"


class Upload(models.Model):
    """Files' exact bytes, the options they were read with, and what came of it."""

    experiment = models.ForeignKey(Experiment, models.PROTECT, related_name="uploads")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="uploads")
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    options = models.JSONField(default=dict)
    clash = models.CharField(max_length=12, choices=Clash, blank=True)
    check_only = models.BooleanField(default=False)
    fingerprint = models.CharField(max_length=64)
    reread_of = models.ForeignKey("self", models.PROTECT, null=True, related_name="rereads")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    outcome = models.CharField(max_length=12, choices=UploadStatus, blank=True)
    findings = models.JSONField(default=list)
    summary = models.TextField(blank=True)
    stored_reading = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    stored_votes = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    effect = models.JSONField(default=dict)
    # The experiment's votes are those of the uploads that have a position, merged in that order.
    position = models.PositiveIntegerField(null=True)
    accepted_at = models.DateTimeField(null=True)
    withdrawn_reason = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        first, *others = self.files.all()
        return f"{first.name} and {len(others)} more" if others else first.name

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.pk])

    def read(self, settings: Settings) -> Reading:
        files = [InputFile(file.name, Blob.load(file.blob_id)) for file in self.files.all()]
        return read_votes(files, settings, ReadOptions.from_json(self.options))

    @cached_property
    def votes(self) -> Votes:
        """What an accepted upload gave."""
        assert self.stored_votes_id is not None
        return Votes.from_bytes(Blob.load(self.stored_votes_id))

    @cached_property
    def reading(self) -> dict[str, Any]:
        """How the files were understood; empty until a worker has read them."""
        return dict(Blob.load_json(self.stored_reading_id)) if self.stored_reading_id else {}

    @property
    def status(self) -> UploadStatus:
        # A job that finished between the reads of the two rows still counts as running.
        return UploadStatus(self.outcome or self.job.status.replace("done", "running"))

    @property
    def all_findings(self) -> list[dict[str, Any]]:
        """A failed job wrote none, so its error stands in."""
        if self.status != UploadStatus.FAILED:
            return list(self.findings)
        fix = "Try again. If it fails again, tell the portal's administrator."
        return [Finding("job-failed", "error", self.job.error, fix).to_json()]

    @property
    def pending(self) -> bool:
        return self.status in (UploadStatus.QUEUED, UploadStatus.RUNNING)


class UploadFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    blob = models.ForeignKey(Blob, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
