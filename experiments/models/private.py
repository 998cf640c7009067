"""What a private analysis has that an experiment in a campaign lacks."""

from django.db import models

from experiments.models.experiments import Experiment
from screening.methods import Scale
from screening.settings import Settings


class MethodChoice(models.Model):
    """How a private analysis came by its method and scale.

    The scale in force is in `Experiment.voting`, and all other choices are in its `overrides`.

    Attributes:
        chosen: Whether its owner chose the method. If not, the votes propose it.
        scale: The fields of the `Scale` that its owner stated. With None, the votes propose it.
        reason: What in the votes speaks for the proposed method, to follow "because".
    """

    experiment = models.OneToOneField(Experiment, models.CASCADE, related_name="method_choice")
    chosen = models.BooleanField(default=False)
    scale = models.JSONField(null=True)
    reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return "chosen" if self.chosen else "proposed"

    @property
    def stated_scale(self) -> Scale | None:
        """The scale that its owner stated, if any."""
        return Settings.from_json({"custom_scale": self.scale}).custom_scale
