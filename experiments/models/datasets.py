"""Published datasets and their versions."""

from collections.abc import Iterable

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
    """One published version of an experiment or a superset. Its archive never changes.

    Attributes:
        experiment: None for a superset.
        review: The approval that it was published on. None for a superset.
        archive: The zip that people download.
        size: That of the zip, in bytes.
        files: The list of the files in the zip.
        facts: What the release says about itself, without the bulky parts.
        purchases: Only the ILG and the buyers of all of them get it.
        inherited_purchases: Those of `purchases` that it has from the version before or, as a
            superset, from its sources. Only these can be lifted.
        public_from: When it becomes public, which may be in the future. None if that is not set.
    """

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
    inherited_purchases = models.ManyToManyField(Purchase, related_name="+")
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
        """The path of the dataset's page."""
        return reverse("dataset", args=[self.pk])

    @property
    def sha256(self) -> str:
        """The SHA-256 of the zip."""
        return self.archive_id

    @property
    def public(self) -> bool:
        """Whether `public_from` has come. This alone does not decide who may download it."""
        return self.public_from is not None and self.public_from <= timezone.now()

    @property
    def withdrawn_source(self) -> "Dataset | None":
        """Of a superset, the first of its sources to be withdrawn, if any has been."""
        withdrawn = Dataset.objects.filter(supersets__dataset=self).exclude(withdrawn_at=None)
        return withdrawn.order_by("withdrawn_at").first()

    @property
    def versions(self) -> Q:
        """A filter that selects every version of this dataset, itself included."""
        if self.experiment_id is not None:
            return Q(experiment=self.experiment_id)
        return Q(experiment=None, campaign=self.campaign_id, code=self.code)


def with_status(datasets: models.QuerySet[Dataset]) -> models.QuerySet[Dataset]:
    """Return `datasets`, each annotated with a `status` from `STATUSES` and with `restricted`.

    A dataset is "withdrawn" if it was withdrawn, else "superseded" if it has a later version, and
    else "current". Withdrawing a correction does not make the version that it corrected right.
    """
    later = Dataset.objects.filter(version__gt=OuterRef("version"))
    later_of_experiment = later.filter(experiment=OuterRef("experiment"))
    later_of_superset = later.filter(
        experiment=None, campaign=OuterRef("campaign"), code=OuterRef("code")
    )
    is_superset = Q(experiment=None)
    superseded = Q(Exists(later_of_experiment)) | (is_superset & Q(Exists(later_of_superset)))
    return datasets.annotate(
        restricted=Exists(Purchase.objects.filter(datasets=OuterRef("pk"))),
        status=models.Case(
            models.When(withdrawn_at__isnull=False, then=models.Value("withdrawn")),
            models.When(superseded, then=models.Value("superseded")),
            default=models.Value("current"),
        ),
    )


def by_code(datasets: Iterable[Dataset]) -> list[Dataset]:
    """The datasets in the order of their codes. A database's own order depends on its locale."""
    return sorted(datasets, key=lambda dataset: dataset.code)
