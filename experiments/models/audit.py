"""The history of campaigns and experiments."""

from django.db import models

from accounts.models import Organisation, User
from experiments.models.campaigns import Campaign
from experiments.models.experiments import Experiment


class AuditEvent(models.Model):
    """One entry in the history: who did what, when and why.

    Attributes:
        experiment: None if the entry is about the campaign as a whole.
        actor: None if the portal itself acted.
        action: A stable code, such as "upload-accepted".
        summary: The words that follow the actor's name, such as "submitted it for review".
        private_to: If set, only this organisation and the ILG see the entry.
    """

    campaign = models.ForeignKey(Campaign, models.PROTECT, null=True, related_name="events")
    experiment = models.ForeignKey(Experiment, models.PROTECT, null=True, related_name="events")
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    action = models.CharField(max_length=40)
    summary = models.TextField()
    reason = models.TextField(blank=True)
    private_to = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.summary
