"""Sources that must be bought."""

from django.db import models

from accounts.models import Organisation
from experiments.models.campaigns import Campaign


class Purchase(models.Model):
    """Sources that are sold together. A dataset that uses them goes only to the ILG and buyers.

    Attributes:
        owner: The organisation whose pool lists the sources.
        cost: The total for all its sources, as free text such as "400 EUR".
    """

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="purchases")
    owner = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    seller = models.CharField(max_length=200)
    cost = models.CharField(max_length=200)
    buyers = models.ManyToManyField(Organisation, related_name="purchases")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.seller

    @property
    def buyer_slugs(self) -> list[str]:
        """The short names of the organisations that have bought it."""
        return [buyer.slug for buyer in self.buyers.all()]
