"""A lab's request that the ILG screen an experiment by another rule."""

from django.db import models
from django.urls import reverse

from accounts.models import Organisation, User
from experiments.models.analyses import Analysis
from experiments.models.experiments import Experiment, State


class RequestStatus(models.TextChoices):
    """Where a request stands. Only the ILG's two answers are stored."""

    WAITING = "waiting"
    GRANTED = "granted"
    DECLINED = "declined"
    LAPSED = "lapsed"


class RuleRequest(models.Model):
    """One request, with the ILG's answer once there is one.

    Attributes:
        analysis: The one that was in doubt when the lab asked: the evidence.
        rule: The key in `RULES` of the rule that is asked for.
        organisation: That of `asked_by`, at the time.
        answer: `granted`, `declined`, or "" while there is none.
        reason: The ILG's, for its answer.
        ended: Whether its doubt has gone since. It then bears on no later doubt.
    """

    experiment = models.ForeignKey(Experiment, models.PROTECT, related_name="rule_requests")
    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="+")
    rule = models.CharField(max_length=20)
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    answer = models.CharField(max_length=12, blank=True)
    reason = models.TextField(blank=True)
    answered_at = models.DateTimeField(null=True)
    ended = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"request for the rule {self.rule}"

    def get_absolute_url(self) -> str:
        """The path of the page with the evidence and the answer."""
        return reverse("rule-request", args=[self.experiment_id])

    @property
    def status(self) -> str:
        """The answer; or else `waiting` while its doubt lasts, and then `lapsed`."""
        is_open = self.experiment.state == State.COLLECTING and not self.ended
        return self.answer or (RequestStatus.WAITING if is_open else RequestStatus.LAPSED)
