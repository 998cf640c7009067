"""The stored comparisons of analyses that are too large to compare while someone waits."""

from django.db import models

from experiments.models.analyses import Analysis
from experiments.models.jobs import Job


class StoredComparison(models.Model):
    """One comparison of one analysis. It is seeded, so one run serves everybody.

    Attributes:
        key: The SHA-256 of the options, which are among the arguments of `job`.
        result: The comparison's JSON, as text to keep its order. "" until `job` has finished.
    """

    analysis = models.ForeignKey(Analysis, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64)
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    result = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["analysis", "key"], name="one_comparison_each")
        ]

    def __str__(self) -> str:
        return f"comparison of analysis {self.analysis_id}"
