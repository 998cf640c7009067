from typing import Any

from django.db import models
from django.utils import timezone

from accounts.models import Organisation
from experiments.models.blobs import Blob
from experiments.models.campaigns import Campaign
from experiments.models.experiments import ExperimentData
from screening.planning.fields import restore, specs
from screening.planning.records import Setup


class LabSetup(ExperimentData):
    """How one lab runs an experiment, and what it hands to its subjects."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    values = models.JSONField(default=dict)
    photo = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    consent = models.JSONField(default=dict)
    # The lab's own wording, by dimension; under "" where the test has none.
    instructions = models.JSONField(default=dict)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["experiment", "organisation"], name="one_setup_each")
        ]

    def __str__(self) -> str:
        return f"Set-up of {self.organisation}"

    @property
    def record(self) -> Setup:
        return restore(Setup, self.values)

    @property
    def display_values(self) -> dict[str, Any]:
        shown = [name for name, spec in specs(Setup).items() if spec.group == "Display"]
        return {name: self.values[name] for name in shown if name in self.values}

    def announcement(self) -> "DisplayAnnouncement | None":
        """The lab's first announcement of this very display."""
        if not self.record.model:
            return None
        announced = self.experiment.campaign.displays.filter(organisation=self.organisation)
        return next((one for one in announced if one.record.same_display(self.record)), None)


class DisplayAnnouncement(models.Model):
    """It names no experiment, so it gives none away, and serves all that use this display."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="displays")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    values = models.JSONField()
    announced_at = models.DateTimeField()
    open_until = models.DateTimeField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.record.display or ""

    @property
    def record(self) -> Setup:
        return restore(Setup, self.values)

    @property
    def is_open(self) -> bool:
        return timezone.now() < self.open_until


class Objection(models.Model):
    """It stands until its author withdraws it or the ILG overrules it, saying why."""

    announcement = models.ForeignKey(DisplayAnnouncement, models.CASCADE, related_name="objections")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    reason = models.TextField()
    resolution = models.TextField(blank=True)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.reason

    @property
    def campaign(self) -> Campaign:
        return self.announcement.campaign
