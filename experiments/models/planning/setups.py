"""The labs' set-ups, the displays that they announce, and objections to those."""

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
    """How one lab runs an experiment, and what it hands to its subjects.

    Attributes:
        values: Its `record`, as JSON.
        consent: What the lab has filled in for its consent form, a `Consent` as JSON.
        instructions: The lab's own wording, by dimension; under "" where the test has none.
    """

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    values = models.JSONField(default=dict)
    photo = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    consent = models.JSONField(default=dict)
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
        """All that the lab has stated about its set-up."""
        return restore(Setup, self.values)

    @property
    def display_values(self) -> dict[str, Any]:
        """The part of `values` that describes the display."""
        names = [name for name, spec in specs(Setup).items() if spec.group == "Display"]
        return {name: self.values[name] for name in names if name in self.values}

    def announcement(self) -> "DisplayAnnouncement | None":
        """The lab's first announcement of this same display in the campaign, or None."""
        if not self.record.model:
            return None
        for announced in self.experiment.campaign.displays.filter(organisation=self.organisation):
            if announced.record.same_display(self.record):
                return announced
        return None


class DisplayAnnouncement(models.Model):
    """A lab's notice to a campaign that it means to use a display, so that others can object.

    It names no experiment, so it gives none away, and it serves all in which the lab uses the
    display.

    Attributes:
        values: The fields of a `Setup` that describe the display, as JSON.
        open_until: When the time for objections ends.
    """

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
        """The display, as a `Setup` in which nothing else is stated."""
        return restore(Setup, self.values)

    @property
    def is_open(self) -> bool:
        """Whether there is still time to object."""
        return timezone.now() < self.open_until


class Objection(models.Model):
    """An organisation's objection to an announced display.

    Attributes:
        resolution: Blank while the objection stands. Once its author withdraws it or the ILG
            overrules it, a sentence that says who did and why.
    """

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
        """The campaign in which the display was announced."""
        return self.announcement.campaign
