"""The stored results of scramble tests."""

from django.db import models

from experiments.models.analyses import Analysis
from experiments.models.jobs import Job


class Scramble(models.Model):
    """The scramble test of one analysis. It is seeded, so one run serves everybody.

    Attributes:
        result: None until `job` has finished.
    """

    analysis = models.OneToOneField(Analysis, models.CASCADE, related_name="+")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    result = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"scramble test of analysis {self.analysis_id}"
