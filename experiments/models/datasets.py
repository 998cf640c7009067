from django.db import models
from django.urls import reverse

from experiments.models.blobs import Blob
from experiments.models.campaigns import Campaign
from experiments.models.experiments import Experiment
from experiments.models.planning import Purchase
from experiments.models.reviews import Review


class Dataset(models.Model):
    """A frozen, numbered release: of one experiment, or, without one, of a superset."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="datasets")
    experiment = models.ForeignKey(Experiment, models.PROTECT, null=True, related_name="datasets")
    review = models.OneToOneField(Review, models.PROTECT, null=True, related_name="dataset")
    code = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    version = models.PositiveIntegerField()
    archive = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    files = models.JSONField()
    purchases = models.ManyToManyField(Purchase, related_name="datasets")
    published_at = models.DateTimeField(auto_now_add=True)
    public_from = models.DateTimeField(null=True)
    withdrawn_at = models.DateTimeField(null=True)
    withdrawn_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["experiment", "version"], name="one_of_each_version")
        ]

    def __str__(self) -> str:
        return f"{self.code} version {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("dataset", args=[self.pk])

    @property
    def sha256(self) -> str:
        return self.archive_id
