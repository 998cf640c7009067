"""The common set of each format group."""

from django.db import models
from django.urls import reverse

from experiments.models.campaigns import Campaign
from screening.votes import Stimulus


class CommonSet(models.Model):
    """The clips that every experiment of one format group contains.

    Attributes:
        format_group: Such as "VGA".
        clips: Each PVS with its SRC and HRC, as JSON. Read them through `stimuli`.
        settled_at: None while it is only a proposal.
    """

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="common_sets")
    format_group = models.CharField(max_length=200)
    frame_rate = models.FloatField(null=True)
    clips = models.JSONField(default=list)
    settled_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "format_group"], name="one_common_set_each")
        ]

    def __str__(self) -> str:
        return f"{self.format_group} common set"

    def get_absolute_url(self) -> str:
        """The path of the common set's page."""
        return reverse("common-set", args=[self.pk])

    @property
    def stimuli(self) -> tuple[Stimulus, ...]:
        """The clips, as `Stimulus` objects."""
        return tuple(Stimulus(**clip) for clip in self.clips)
