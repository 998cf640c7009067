from django.db import models

from experiments.models.campaigns import Campaign
from vqeg_portal.accounts.models import Organisation


class Purchase(models.Model):
    """Sources sold together. A dataset that uses them goes only to the buyers."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="purchases")
    seller = models.CharField(max_length=200)
    cost = models.CharField(max_length=100)
    buyers = models.ManyToManyField(Organisation, related_name="purchases")

    def __str__(self) -> str:
        return self.seller
