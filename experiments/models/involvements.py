"""What organisations have had to do with an experiment, which no later change of role undoes."""

from django.db import models

from accounts.models import Organisation
from experiments.models.experiments import Experiment


class Part(models.TextChoices):
    """The part that an organisation has had. Whoever ran an experiment knows its scores too."""

    RAN = "ran"
    SAW_SCORES = "saw_scores"


class Involvement(models.Model):
    """A record that an organisation has had a part in an experiment. It is never taken back.

    It decides who reviews independently, and whose model outputs are blind.
    """

    experiment = models.ForeignKey(Experiment, models.CASCADE, related_name="involvements")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    part = models.CharField(max_length=12, choices=Part)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["experiment", "organisation", "part"], name="one_of_each_part"
            )
        ]

    def __str__(self) -> str:
        return f"{self.organisation} in {self.experiment}"
