from django.db import models
from django.utils import timezone

from accounts.models import Organisation
from experiments.models.campaigns import Campaign


class HandedInModel(models.Model):
    """A proponent's commitment to one file. A late one counts once the ILG grants an exception."""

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
        return not self.late or bool(self.exception)
