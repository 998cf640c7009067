from django.db import models
from django.urls import reverse

from accounts.models import Organisation
from screening.plans import Plan


class Phase(models.TextChoices):
    PLANNING = "planning"
    TESTING = "testing"
    CLOSED = "closed"


class Role(models.TextChoices):
    ILG = "ilg", "ILG"
    PROPONENT = "proponent"
    LAB = "lab"
    OBSERVER = "observer"


WORKING = (Role.ILG, Role.PROPONENT, Role.LAB)


class Campaign(models.Model):
    slug = models.SlugField(unique=True)
    title = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    phase = models.CharField(max_length=12, choices=Phase, default=Phase.PLANNING)
    plan_values = models.JSONField()
    simulated = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["title", "pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("campaign", args=[self.slug])

    @property
    def plan(self) -> Plan:
        return Plan.from_json(self.plan_values)


class Participation(models.Model):
    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="participations")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="participations")
    role = models.CharField(max_length=12, choices=Role)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["campaign", "organisation"], name="one_role_each")
        ]

    def __str__(self) -> str:
        return f"{self.organisation} as {self.get_role_display()}"
