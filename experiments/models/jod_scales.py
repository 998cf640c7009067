"""The stored JOD of 2AFC analyses."""

from django.db import models

from experiments.models.analyses import Analysis
from experiments.models.jobs import Job


class JodScale(models.Model):
    """One analysis's choices in JOD, with intervals. It is seeded, so one run serves everybody.

    Attributes:
        result: None until `job` has finished. Then `stimuli` holds the JOD columns for each of the
            analysis's rows, and `findings` those that the analysis lacks.
    """

    analysis = models.OneToOneField(Analysis, models.CASCADE, related_name="+")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    result = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"JOD of analysis {self.analysis_id}"
