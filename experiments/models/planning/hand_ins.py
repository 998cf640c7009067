"""The objective models that proponents hand in."""

from django.db import models
from django.utils import timezone

from accounts.models import Organisation
from experiments.models.campaigns import Campaign


class HandedInModel(models.Model):
    """An objective model that a proponent has committed to, by the hash of its file.

    Attributes:
        sha256: That of the model's file. The portal does not hold the file.
        late: Whether it was handed in after the planning phase.
        exception: The ILG's reason for letting a late model count, if it does.
        declined: The ILG's reason for refusing that exception, if it did.
    """

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="handed_in_models")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    sha256 = models.CharField(max_length=64)
    late = models.BooleanField(default=False)
    exception = models.TextField(blank=True)
    declined = models.TextField(blank=True)
    handed_in_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "name"], name="one_model_per_name")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def counts(self) -> bool:
        """Whether the model is ranked: it came in time, or the ILG granted an exception."""
        return not self.late or bool(self.exception)
