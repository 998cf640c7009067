"""Experiments, and the base class of the rows that belong to one."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import Organisation, User
from experiments.models.blobs import Blob
from experiments.models.campaigns import Campaign, Phase
from screening.headline import headline, without_ilg
from screening.merging import Merged
from screening.methods import METHODS
from screening.settings import Settings

if TYPE_CHECKING:
    from experiments.models.analyses import Analysis
    from experiments.models.rule_requests import RuleRequest


class State(models.TextChoices):
    """Where an experiment is in the workflow, from collecting votes to being published."""

    COLLECTING = "collecting"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    REJECTED = "rejected"
    PUBLISHED = "published"
    ABANDONED = "abandoned"


# The states in which an experiment has come to nothing, and bears on no other.
GIVEN_UP = (State.REJECTED, State.ABANDONED)
# The states in which somebody still has a step to take.
UNDER_WAY = (State.COLLECTING, State.SUBMITTED, State.APPROVED)


class Reminder(models.TextChoices):
    """The two reminders of a due date."""

    BEFORE = "before"
    AFTER = "after"


class Experiment(models.Model):
    """One subjective test in a campaign.

    Attributes:
        owner: The organisation that is responsible for it.
        of_ilg: Whether its owner was of the ILG at any time since registering it. If so, it is a
            secret during planning.
        labs: The organisations that run its subjects.
        method: A key of `METHODS`, such as "acr-hr".
        pilot: Whether it is a pilot, which may be submitted before its quota is met.
        voting: The fields of `Settings` that say how the owner ran the test.
        overrides: The fields of `Settings` by which the ILG screens it otherwise than planned.
        dropped_factors: The names of the factors that its analyses leave out.
        stored_votes: What `merged_votes` loads. None while there are no votes.
        current_analysis: Read it through `analysis`.
        before_correction: While a correction is open, a record of the experiment as it was
            published, from which it can be put back.
        due_on: The day by whose end, in UTC, it should be published. No analysis depends on it.
        reminded: The last `Reminder` that went out about this `due_on`, or "".
    """

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="experiments")
    code = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    owner = models.ForeignKey(Organisation, models.PROTECT, related_name="owned_experiments")
    of_ilg = models.BooleanField(default=False)
    labs = models.ManyToManyField(Organisation, related_name="lab_experiments")
    method = models.CharField(max_length=12)
    pilot = models.BooleanField(default=False)
    voting = models.JSONField(default=dict)
    overrides = models.JSONField(default=dict)
    override_reason = models.TextField(blank=True)
    dropped_factors = models.JSONField(default=list)
    state = models.CharField(max_length=12, choices=State, default=State.COLLECTING)
    stored_votes = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    current_analysis = models.ForeignKey("Analysis", models.PROTECT, null=True, related_name="+")
    submitted_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    correction_reason = models.TextField(blank=True)
    before_correction = models.ForeignKey(Blob, models.PROTECT, null=True, related_name="+")
    due_on = models.DateField(null=True)
    reminded = models.CharField(max_length=12, choices=Reminder, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        """The path of the experiment's page."""
        return reverse("experiment", args=[self.pk])

    @property
    def analysis(self) -> "Analysis":
        """The current analysis. Registering makes the first one, so there always is one."""
        assert self.current_analysis is not None
        return self.current_analysis

    @property
    def rule_request(self) -> "RuleRequest | None":
        """The newest request about the present doubt, if it waits or was declined."""
        if self.state != State.COLLECTING or self.analysis.doubt is None:
            return None
        return next((request for request in self.rule_requests.all() if not request.ended), None)

    @property
    def headline(self) -> str:
        """The sentence that a lab acts on: the quota, any doubt, and what the ILG says to that."""
        analysis, request = self.analysis, self.rule_request
        if self.state == State.ABANDONED:
            return f"Abandoned with {analysis.valid:,} of {analysis.required} valid subjects"
        if analysis.doubt is None or self.state != State.COLLECTING:
            return analysis.quota_sentence
        if request is None:
            sentence = headline(analysis.quota, analysis.doubt)
            return without_ilg(sentence) if self.campaign.is_private else sentence
        if request.answer:
            return f"{analysis.quota_sentence}. The ILG keeps the rule: {analysis.quota.outlook}."
        return f"{analysis.quota_sentence}. The ILG has been asked, and has yet to answer."

    @property
    def in_doubt(self) -> bool:
        """Whether the number of subjects still to run should not be acted on yet."""
        request = self.rule_request
        is_open = self.state == State.COLLECTING and not (request and request.answer)
        return is_open and self.analysis.doubt is not None

    def holds_slots(self, but: Iterable[int] = ()) -> bool:
        """Whether any accepted upload, `but` for those with these ids, has slots for subjects."""
        return (
            self.uploads.filter(outcome="accepted", effect__slots=True).exclude(pk__in=but).exists()
        )

    def merged_votes(self) -> Merged:
        """Load the merged votes of the uploads that count, under the labs' own subject ids."""
        if self.stored_votes_id is None:
            return Merged()
        return Merged.from_bytes(Blob.load(self.stored_votes_id))

    @property
    def settings(self) -> Settings:
        """The plan's settings for the method, overlaid with `voting` and then `overrides`."""
        planned = self.campaign.plan.settings(self.method).to_json()
        return Settings.from_json(planned | self.voting | self.overrides)

    @property
    def days_late(self) -> int:
        """By how many days it has missed its due date. 0 unless somebody is still waited for."""
        if not self.due_on or self.state not in UNDER_WAY or self.campaign.phase == Phase.CLOSED:
            return 0
        return max((timezone.localdate() - self.due_on).days, 0)

    @property
    def method_title(self) -> str:
        """The name of the method as people read it."""
        return METHODS[self.method].title

    @property
    def in_correction(self) -> bool:
        """Whether it was published and has been opened again for a correction."""
        return self.before_correction_id is not None


class ExperimentData(models.Model):
    """The base of rows that belong to one experiment.

    They are put back as they were if a correction of the experiment is cancelled or rejected.
    """

    experiment = models.ForeignKey(Experiment, models.CASCADE, related_name="%(class)ss")

    class Meta:
        abstract = True
