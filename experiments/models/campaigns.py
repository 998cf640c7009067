"""Campaigns, and the roles that organisations have in them."""

from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from screening.plans import Plan


class Phase(models.TextChoices):
    """How far a campaign is. A closed one is read-only."""

    PLANNING = "planning"
    TESTING = "testing"
    CLOSED = "closed"


class Role(models.TextChoices):
    """What an organisation does in a campaign.

    The ILG (Independent Lab Group) reviews and publishes, a proponent has a model under test, a lab
    runs subjects, and an observer only reads.
    """

    ILG = "ilg", "ILG"
    PROPONENT = "proponent"
    LAB = "lab"
    OBSERVER = "observer"


# The roles that do a campaign's work. An observer only reads.
WORKING = (Role.ILG, Role.PROPONENT, Role.LAB)


class SharedCampaigns(models.Manager["Campaign"]):
    """Leaves out those that only hold a private analysis."""

    def get_queryset(self) -> models.QuerySet["Campaign"]:
        """The campaigns that organisations can take part in."""
        return super().get_queryset().filter(private_to=None)


class Campaign(models.Model):
    """A set of experiments that several organisations run under one test plan.

    Attributes:
        plan_values: The campaign's own copy of its plan, as JSON. Read it through `plan`.
        simulated: Whether its votes are simulated, as in the demo. Its releases say so.
        private_to: If set, it has no members, and only holds the plan of this person's one private
            analysis.
    """

    slug = models.SlugField(unique=True)
    title = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    phase = models.CharField(max_length=12, choices=Phase, default=Phase.PLANNING)
    plan_values = models.JSONField()
    simulated = models.BooleanField(default=False)
    private_to = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    objects = SharedCampaigns()
    with_private = models.Manager["Campaign"]()

    class Meta:
        ordering = ["title", "pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        """The path of the campaign's page."""
        return reverse("campaign", args=[self.slug])

    @property
    def is_private(self) -> bool:
        """Whether it stands behind a private analysis."""
        return self.private_to_id is not None

    @property
    def plan(self) -> Plan:
        """The test plan that the campaign's experiments follow."""
        return Plan.from_json(self.plan_values)


class Participation(models.Model):
    """The one role that an organisation has in a campaign."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="participations")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="participations")
    role = models.CharField(max_length=12, choices=Role)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["campaign", "organisation"], name="one_role_each")
        ]

    def __str__(self) -> str:
        return f"{self.organisation} as {self.get_role_display()}"
