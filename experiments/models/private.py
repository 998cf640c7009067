"""What a private analysis has that an experiment in a campaign lacks."""

from django.db import models

from experiments.models.experiments import Experiment


class MethodChoice(models.Model):
    """How a private analysis came by its method.

    All else that its owner chose is in `Experiment.overrides`. A scale that was only proposed is
    in `Experiment.voting`.

    Attributes:
        chosen: Whether its owner chose the method. If not, the votes propose it.
        reason: What in the votes speaks for the proposed method, to follow "because".
    """

    experiment = models.OneToOneField(Experiment, models.CASCADE, related_name="method_choice")
    chosen = models.BooleanField(default=False)
    reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return "chosen" if self.chosen else "proposed"
