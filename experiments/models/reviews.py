"""What people rule: on one subject, and on a whole experiment."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import models

from accounts.models import Organisation, User
from experiments.models.analyses import Analysis
from experiments.models.experiments import Experiment, ExperimentData
from screening.merging import Member


class Action(models.TextChoices):
    DISCARD = "discard"
    KEEP = "keep"


class Category(models.TextChoices):
    INSTRUCTIONS = "instructions", "Did not follow the instructions"
    VISION = "vision", "Failed an eye test"
    INELIGIBLE = "ineligible", "Not eligible"
    TECHNICAL = "technical", "Technical fault"
    LEFT = "left", "Left the test"
    OTHER = "other", "Other"


class Decision(ExperimentData):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    subject_id = models.TextField()
    subject_lab = models.TextField(blank=True)
    action = models.CharField(max_length=12, choices=Action)
    category = models.CharField(max_length=12, choices=Category, default=Category.OTHER)
    reason = models.TextField()
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    by_ilg = models.BooleanField()
    decided_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.action} subject {self.subject_id}"

    @property
    def member(self) -> Member:
        return Member(self.organisation.slug, self.subject_id, self.subject_lab or None)


def decisions_on(experiment: Experiment, roster: Sequence[Member]) -> dict[Member, Decision]:
    """As in merging, a lab label tells subjects apart only where both sides have one."""
    namesakes: dict[tuple[str, str], list[Member]] = defaultdict(list)
    for member in roster:
        namesakes[member.organisation, member.id].append(member)
    found: dict[Member, Decision] = {}
    for decision in experiment.decisions.select_related("organisation"):
        about = decision.member
        alike = namesakes[about.organisation, about.id]
        if about in alike:
            found[about] = decision
        elif len(alike) == 1 and None in (about.lab, alike[0].lab):
            found.setdefault(alike[0], decision)
    return found


class Verdict(models.TextChoices):
    APPROVE = "approve", "Approved"
    CHANGES = "changes", "Changes asked for"
    REJECT = "reject", "Rejected"


class Review(models.Model):
    experiment = models.ForeignKey(Experiment, models.PROTECT, related_name="reviews")
    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="+")
    round = models.PositiveIntegerField()
    decision = models.CharField(max_length=12, choices=Verdict)
    comment = models.TextField(blank=True)
    reviewer = models.ForeignKey(User, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    independent = models.BooleanField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.get_decision_display()} in round {self.round}"
