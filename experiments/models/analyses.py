from functools import cached_property
from typing import Any

from django.db import models

from experiments.models.blobs import Blob
from experiments.models.experiments import Experiment
from screening.merging import Member
from screening.settings import Decision, Settings
from screening.votes import Votes


class Analysis(models.Model):
    """A frozen analysis with all that it was computed from. Its subjects are numbered 1..n."""

    experiment = models.ForeignKey(Experiment, models.CASCADE, related_name="analyses")
    digest = models.CharField(max_length=64)
    stored_votes = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    stored_inputs = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    stored_result = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    # Copied out of the result, so that lists need not open it.
    required = models.PositiveIntegerField()
    valid = models.PositiveIntegerField()
    needed = models.PositiveIntegerField()
    vote_count = models.PositiveIntegerField()
    changed_verdicts = models.JSONField(default=list)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.digest

    @cached_property
    def votes(self) -> Votes:
        return Votes.from_bytes(Blob.load(self.stored_votes_id))

    @cached_property
    def result(self) -> dict[str, Any]:
        return dict(Blob.load_json(self.stored_result_id))

    @cached_property
    def inputs(self) -> dict[str, Any]:
        return dict(Blob.load_json(self.stored_inputs_id))

    @property
    def settings(self) -> Settings:
        return Settings.from_json(self.inputs["settings"])

    @cached_property
    def roster(self) -> list[Member]:
        """Who each numbered subject is. Private to its lab and the ILG."""
        return [Member(*member) for member in self.inputs["roster"]]

    @property
    def decisions(self) -> list[Decision]:
        return [
            Decision(ruling["subject"], ruling["action"], ruling["category"])
            for ruling in self.inputs["decisions"]
        ]

    @property
    def context(self) -> dict[str, Any]:
        """The design, set-up, demographics and conformance list, as a release states them."""
        return dict(self.inputs["context"])

    @property
    def deviations(self) -> list[dict[str, Any]]:
        return [check for check in self.context["conformance"] if check["status"] == "deviation"]

    @property
    def quota(self) -> dict[str, int]:
        return {"required": self.required, "valid": self.valid, "needed": self.needed}

    @property
    def reached(self) -> int:
        """Less than `valid` where some PVS lacks votes."""
        return self.required - self.needed

    @property
    def quota_sentence(self) -> str:
        outlook = f"run {self.needed} more" if self.needed else "the quota is met"
        return f"{self.valid} of {self.required} valid subjects: {outlook}"
