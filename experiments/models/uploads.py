"""Uploads of votes, and their files."""

from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from experiments.models.blobs import Blob
from experiments.models.experiments import Experiment
from experiments.models.jobs import Job, JobStatus
from screening.findings import Finding
from screening.formats import InputFile, Reading, ReadOptions, read_votes
from screening.settings import Settings
from screening.votes import Votes


class UploadStatus(models.TextChoices):
    """What has become of an upload.

    `CHECKED` means that it passed but was sent only to be checked. `REPLACED` means that a later
    upload, or a new reading of the same files, took its place.
    """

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
    """The lab's answer when an upload uses subject ids that are taken: what those subjects are."""

    NEW = "new", "New subjects"
    CORRECTION = "correction", "A correction"
    MORE = "more", "More votes of the same subjects"


class Upload(models.Model):
    """One reading of the files of votes that a lab sent, and what came of it.

    Attributes:
        organisation: The lab whose votes these are.
        options: The `ReadOptions` that the files are read with, as JSON.
        clash: Blank unless the sender said what subjects are whose ids are taken.
        same_as: The lab's answers about ids that could be several people, as the choices of the
            question "subjects-unclear" give them.
        identified: Whether the stored votes name each subject exactly as the experiment does. In
            those of the first release, a subject's lab label may be left out or added.
        check_only: Whether to report on the files without adding their votes.
        fingerprint: A hash of the files, `options` and `check_only`, to recognise a repeat.
        reread_of: The earlier upload whose files this one reads again.
        outcome: Blank until the job has judged the files. `status` covers that time too.
        effect: What it does, or would do, to the votes that the experiment holds.
        position: The experiment's votes are those of the uploads that have a position, merged in
            that order.
        erased_at: When the bytes of its files were erased, if they were. Its votes stay.
    """

    experiment = models.ForeignKey(Experiment, models.PROTECT, related_name="uploads")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="uploads")
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    options = models.JSONField(default=dict)
    clash = models.CharField(max_length=12, choices=Clash, blank=True)
    same_as = models.JSONField(default=list)
    identified = models.BooleanField(default=False)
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
    position = models.PositiveIntegerField(null=True)
    accepted_at = models.DateTimeField(null=True)
    withdrawn_reason = models.TextField(blank=True)
    erased_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        first, *others = self.files.all()
        return f"{first.name} and {len(others)} more" if others else first.name

    def get_absolute_url(self) -> str:
        """The path of the upload's page."""
        return reverse("upload", args=[self.pk])

    def read(self, settings: Settings) -> Reading:
        """Read the files afresh, with the upload's options and the experiment's `settings`."""
        if self.erased_at:
            return Reading(
                None, [Finding("erased", "error", "The file is erased.", "Send it again.")]
            )
        return read_votes(self.load_files(), settings, ReadOptions.from_json(self.options))

    def load_files(self) -> list[InputFile]:
        """The files as they were sent. They must not be erased."""
        return [InputFile(file.name, Blob.load(file.sha256)) for file in self.files.all()]

    @cached_property
    def votes(self) -> Votes:
        """The votes that were read from the files. Use it only once `stored_votes` is set."""
        assert self.stored_votes_id is not None
        return Votes.from_bytes(Blob.load(self.stored_votes_id))

    @cached_property
    def reading(self) -> dict[str, Any]:
        """How the files were understood; empty until a worker has read them."""
        return dict(Blob.load_json(self.stored_reading_id)) if self.stored_reading_id else {}

    @property
    def preview(self) -> dict[str, Any]:
        """The excerpt of the first sheet in `reading`; empty if there is none."""
        return next(iter(self.reading.get("previews", [])), {})

    @property
    def status(self) -> UploadStatus:
        """The outcome or, while there is none, whether the job is queued, running or failed."""
        if self.outcome:
            return UploadStatus(self.outcome)
        # A job that finished between the reads of the two rows still counts as running.
        if self.job.status == JobStatus.DONE:
            return UploadStatus.RUNNING
        return UploadStatus(self.job.status)

    @property
    def all_findings(self) -> list[dict[str, Any]]:
        """The findings as JSON. A failed job wrote none, so its error is given as one."""
        if self.status != UploadStatus.FAILED:
            return list(self.findings)
        fix = "Try again. If it fails again, tell the portal's administrator."
        return [Finding("job-failed", "error", self.job.error, fix).to_json()]

    @property
    def standing_findings(self) -> list[dict[str, Any]]:
        """Its findings, less those about the panel that a later change has put to rest."""
        about_panel = set(self.effect.get("panel_findings", ()))
        if self.outcome != UploadStatus.ACCEPTED or not about_panel:
            return list(self.findings)
        gone = about_panel - {one["code"] for one in self.experiment.analysis.result["findings"]}
        return [finding for finding in self.findings if finding["code"] not in gone]

    @property
    def pending(self) -> bool:
        """Whether the files are waiting to be read, or being read."""
        return self.status in (UploadStatus.QUEUED, UploadStatus.RUNNING)


class UploadFile(models.Model):
    """One file of an upload, exactly as it was sent.

    Attributes:
        size: In bytes.
        sha256: The hash of its bytes, which outlives them.
        blob: None once the upload's files are erased.
    """

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, default="")
    blob = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
