"""Decisions about single subjects, and reviews of whole experiments."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import models

from accounts.models import Organisation, User
from experiments.models.analyses import Analysis
from experiments.models.experiments import Experiment, ExperimentData
from screening.merging import Member


class Action(models.TextChoices):
    """What a person can decide about a subject."""

    DISCARD = "discard"
    KEEP = "keep"


class Category(models.TextChoices):
    """The kind of reason for a decision about a subject."""

    INSTRUCTIONS = "instructions", "Did not follow the instructions"
    VISION = "vision", "Failed an eye test"
    INELIGIBLE = "ineligible", "Not eligible"
    TECHNICAL = "technical", "Technical fault"
    LEFT = "left", "Left the test"
    OTHER = "other", "Other"


class Decision(ExperimentData):
    """A person's decision to discard or keep one subject, whatever the screening rule says.

    Attributes:
        organisation: The one that sent the subject's votes, which need not be the one that decided.
        subject_id: The subject's id in that organisation's files.
        subject_lab: The lab label that those files gave the subject, if any.
        by_ilg: Whether `decided_by` acted for the ILG.
    """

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
        """The subject that it is about, in the form that a roster lists."""
        return Member(self.organisation.slug, self.subject_id, self.subject_lab or None)


def decisions_on(experiment: Experiment, roster: Sequence[Member]) -> dict[Member, Decision]:
    """Match an experiment's decisions to its subjects.

    As in merging, a lab label tells subjects apart only where both sides have one. An exact match
    wins over one that ignores a missing label.

    Args:
        experiment: Whose stored decisions to match.
        roster: The subjects to match them to.

    Returns:
        The decision about each subject who has one.
    """
    members_by_id: dict[tuple[str, str], list[Member]] = defaultdict(list)
    for member in roster:
        members_by_id[member.organisation, member.id].append(member)
    by_member: dict[Member, Decision] = {}
    for decision in experiment.decisions.select_related("organisation"):
        named = decision.member
        same_id = members_by_id[named.organisation, named.id]
        if named in same_id:
            by_member[named] = decision
        elif len(same_id) == 1 and None in (named.lab, same_id[0].lab):
            by_member.setdefault(same_id[0], decision)
    return by_member


class Verdict(models.TextChoices):
    """What a reviewer can decide about a submitted experiment."""

    APPROVE = "approve", "Approved"
    CHANGES = "changes", "Changes asked for"
    REJECT = "reject", "Rejected"


class Review(models.Model):
    """One verdict of the ILG on a submitted experiment.

    Attributes:
        analysis: The one that the reviewer examined.
        round: 1 for the experiment's first review, 2 for its second, and so on.
        organisation: The reviewer's, at the time.
        independent: Whether that organisation neither owns nor ran the experiment.
    """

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
