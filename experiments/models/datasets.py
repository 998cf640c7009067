from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone

from experiments.models.blobs import Blob
from experiments.models.campaigns import Campaign
from experiments.models.experiments import Experiment
from experiments.models.planning import Purchase
from experiments.models.reviews import Review

STATUSES = ("current", "superseded", "withdrawn")


class Dataset(models.Model):
    """A frozen, numbered release: of one experiment, or, without one, of a superset."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="datasets")
    experiment = models.ForeignKey(Experiment, models.PROTECT, null=True, related_name="datasets")
    review = models.OneToOneField(Review, models.PROTECT, null=True, related_name="dataset")
    code = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    version = models.PositiveIntegerField()
    archive = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    # Copied out of the archive, so that pages need not open it.
    size = models.PositiveBigIntegerField()
    files = models.JSONField()
    facts = models.JSONField()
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

    @property
    def public(self) -> bool:
        return self.public_from is not None and self.public_from <= timezone.now()

    @property
    def versions(self) -> Q:
        """Selects every version of this dataset, itself included."""
        if self.experiment_id is not None:
            return Q(experiment=self.experiment_id)
        return Q(experiment=None, campaign=self.campaign_id, code=self.code)


def with_status(datasets: models.QuerySet[Dataset]) -> models.QuerySet[Dataset]:
    """Adds `status`: withdrawn, superseded by a later version that is not withdrawn, or current."""
    later = Dataset.objects.filter(version__gt=OuterRef("version"), withdrawn_at=None)
    supersets = later.filter(experiment=None, campaign=OuterRef("campaign"), code=OuterRef("code"))
    superseded = Q(Exists(later.filter(experiment=OuterRef("experiment")))) | (
        Q(experiment=None) & Q(Exists(supersets))
    )
    return datasets.annotate(
        status=models.Case(
            models.When(withdrawn_at__isnull=False, then=models.Value("withdrawn")),
            models.When(superseded, then=models.Value("superseded")),
            default=models.Value("current"),
        )
    )
