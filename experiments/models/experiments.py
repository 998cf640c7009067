from typing import TYPE_CHECKING

from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from experiments.models.blobs import Blob
from experiments.models.campaigns import Campaign
from screening.merging import Merged
from screening.methods import METHODS
from screening.settings import Settings

if TYPE_CHECKING:
    from experiments.models.analyses import Analysis


class State(models.TextChoices):
    COLLECTING = "collecting"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    REJECTED = "rejected"
    PUBLISHED = "published"


class Experiment(models.Model):
    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="experiments")
    code = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    owner = models.ForeignKey(Organisation, models.PROTECT, related_name="owned_experiments")
    labs = models.ManyToManyField(Organisation, related_name="lab_experiments")
    method = models.CharField(max_length=12)
    pilot = models.BooleanField(default=False)
    # Both hold fields of `Settings`: how the owner ran the test, and how the ILG screens it.
    voting = models.JSONField(default=dict)
    overrides = models.JSONField(default=dict)
    override_reason = models.TextField(blank=True)
    state = models.CharField(max_length=12, choices=State, default=State.COLLECTING)
    stored_votes = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    current_analysis = models.ForeignKey("Analysis", models.PROTECT, null=True, related_name="+")
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    correction_reason = models.TextField(blank=True)
    before_correction = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("experiment", args=[self.pk])

    @property
    def analysis(self) -> "Analysis":
        """Registering makes the first one, so only that transaction sees the column empty."""
        assert self.current_analysis is not None
        return self.current_analysis

    def merged_votes(self) -> Merged:
        """The votes of the uploads that count, under their labs' own subject ids."""
        if self.stored_votes_id is None:
            return Merged()
        return Merged.from_bytes(Blob.load(self.stored_votes_id))

    @property
    def settings(self) -> Settings:
        planned = self.campaign.plan.settings(self.method).to_json()
        return Settings.from_json(planned | self.voting | self.overrides)

    @property
    def method_title(self) -> str:
        return METHODS[self.method].title

    @property
    def in_correction(self) -> bool:
        return self.before_correction_id is not None


class ExperimentData(models.Model):
    """Rows that belong to one experiment, and are put back when its correction is cancelled."""

    experiment = models.ForeignKey(Experiment, models.CASCADE, related_name="%(class)ss")

    class Meta:
        abstract = True
