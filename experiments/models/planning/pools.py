"""Source videos, and the pools in which organisations offer them."""

from django.db import models
from django.urls import reverse

from accounts.models import Organisation
from experiments.models.campaigns import Campaign
from experiments.models.planning.purchases import Purchase
from screening.planning import records
from screening.planning.fields import restore


class PoolStatus(models.TextChoices):
    """How far a source pool is on its way to being final."""

    DRAFT = "draft"
    SUBMITTED = "submitted", "Open for comment"
    FINAL = "final"


class SourcePool(models.Model):
    """The sources that one organisation brings to a campaign.

    Attributes:
        of_ilg: Whether its owner brought them as an ILG, which makes them a secret during planning.
            An organisation that changes sides starts another pool.
    """

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="pools")
    owner = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    of_ilg = models.BooleanField(default=False)
    status = models.CharField(max_length=12, choices=PoolStatus, default=PoolStatus.DRAFT)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["campaign", "owner", "of_ilg"], name="one_pool_a_side")
        ]

    def __str__(self) -> str:
        return f"Sources of {self.owner}"

    def get_absolute_url(self) -> str:
        """The path of the pool's page."""
        return reverse("source-pool", args=[self.pk])


class Source(models.Model):
    """The description of one source video in a pool.

    Attributes:
        values: Its `record` as JSON, without the name.
        purchase: None unless the source must be bought.
        revealed: Whether an experiment that uses it has ever been submitted. Until then, only its
            owner and the ILG know a purchased source.
        pretest: The result of its 3D pre-test, a `Pretest` as JSON. None if it has had none.
    """

    pool = models.ForeignKey(SourcePool, models.PROTECT, related_name="sources")
    name = models.CharField(max_length=200)
    values = models.JSONField(default=dict)
    purchase = models.ForeignKey(Purchase, models.PROTECT, null=True, related_name="sources")
    revealed = models.BooleanField(default=False)
    pretest = models.JSONField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["pool", "name"], name="one_source_per_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def campaign(self) -> Campaign:
        """The campaign of its pool."""
        return self.pool.campaign

    @property
    def record(self) -> records.SourceRecord:
        """All that is stated about the source, its name included."""
        return restore(records.SourceRecord, self.values | {"name": self.name})

    @property
    def passed_pretest(self) -> bool | None:
        """Whether the pre-test says to keep the source, or None if it has had none."""
        return self.pretest["keep"] if self.pretest else None
