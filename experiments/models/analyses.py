"""The stored results of screening and scoring an experiment's votes."""

from functools import cached_property
from typing import Any

from django.db import models

from experiments.models.blobs import Blob
from experiments.models.experiments import Experiment
from screening.captions import with_hrcs_described
from screening.headline import Doubt
from screening.merging import Member
from screening.quota import Quota
from screening.revisions import with_todays_fields
from screening.settings import Decision, Settings
from screening.votes import Stimulus, Votes


class Analysis(models.Model):
    """One screening and scoring of an experiment's votes, with all that it was computed from.

    Only an erasure changes a row: new votes, settings or decisions make a new one. Its subjects are
    numbered 1..n, and `roster` says who they are.

    Attributes:
        digest: The SHA-256 of the votes and of all inputs but the roster. A review quotes it, to
            say which analysis was examined.
        required: How many valid subjects the plan asks for.
        valid: How many subjects are valid, surplus ones included.
        needed: What the quota lacks; 0 when it is met.
        to_book: How many more people to book.
        valid_by_lab: How many of the `valid` each organisation sent, by its slug. None in those
            that an earlier release made and nothing can make current again.
        stored_doubt: What `doubt` loads.
        changed_verdicts: The subjects whom the rule judges differently than in the analysis before,
            each with `id`, `dimension`, `was` and `now`, and `revised` if new methods caused it.
    """

    experiment = models.ForeignKey(Experiment, models.CASCADE, related_name="analyses")
    digest = models.CharField(max_length=64)
    stored_votes = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    stored_inputs = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    stored_result = models.ForeignKey(Blob, models.PROTECT, related_name="+")
    # Copied out of the result, so that lists need not open it.
    required = models.PositiveIntegerField()
    valid = models.PositiveIntegerField()
    needed = models.PositiveIntegerField()
    to_book = models.PositiveIntegerField(default=0)
    valid_by_lab = models.JSONField(null=True)
    stored_doubt = models.JSONField(null=True)
    vote_count = models.PositiveIntegerField()
    changed_verdicts = models.JSONField(default=list)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.digest

    @cached_property
    def votes(self) -> Votes:
        """The votes that were analysed, under the subjects' numbers."""
        return Votes.from_bytes(Blob.load(self.stored_votes_id))

    @cached_property
    def result(self) -> dict[str, Any]:
        """The screening and the scores, as JSON."""
        return with_todays_fields(Blob.load_json(self.stored_result_id))

    @cached_property
    def inputs(self) -> dict[str, Any]:
        """The `settings`, `plan`, `pilot`, `decisions`, `context` and `roster`, as JSON."""
        return dict(Blob.load_json(self.stored_inputs_id))

    @property
    def settings(self) -> Settings:
        """The settings that the votes were analysed with."""
        return Settings.from_json(self.inputs["settings"])

    @cached_property
    def roster(self) -> list[Member]:
        """Who each subject is, from number 1 on. An entry is private to its lab and the ILG."""
        return [Member(*member) for member in self.inputs["roster"]]

    @property
    def decisions(self) -> list[Decision]:
        """The discards and keeps that were applied, by subject number."""
        return [
            Decision(row["subject"], row["action"], row["category"])
            for row in self.inputs["decisions"]
        ]

    @property
    def context(self) -> dict[str, Any]:
        """The design, set-up, demographics and conformance list, as a release states them."""
        return dict(self.inputs["context"])

    @cached_property
    def clips(self) -> tuple[Stimulus, ...]:
        """The PVSs with their factors, read without loading the votes."""
        return tuple(dict.fromkeys(map(Stimulus.from_json, self.result["stimuli"])))

    @property
    def hrc_descriptions(self) -> dict[str, str]:
        """What the design or its side files say of the HRCs, by id."""
        return {row["hrc"]: row["description"] for row in self.context.get("hrcs", ())}

    def with_hrcs_described(self, result: dict[str, Any]) -> dict[str, Any]:
        """Return its `result` as pages show it: with a `description` beside each known HRC."""
        return with_hrcs_described(result, self.settings.common_src, self.hrc_descriptions)

    @property
    def deviations(self) -> list[dict[str, Any]]:
        """The conformance checks that found a deviation from the plan."""
        return [check for check in self.context["conformance"] if check["status"] == "deviation"]

    @property
    def quota(self) -> Quota:
        """How many subjects are `required`, `valid`, still `needed` and `to_book`."""
        return Quota(self.required, self.valid, self.needed, self.to_book)

    @property
    def quota_explanation(self) -> str | None:
        """Why the number to run is not the plain difference. Only then is the result opened."""
        return self.quota.explanation() and self.result["quota_explanation"]

    @property
    def doubt(self) -> Doubt | None:
        """Why the quota should not be acted on as it stands, if there is a reason."""
        return Doubt.from_json(self.stored_doubt) if self.stored_doubt else None

    @property
    def reached(self) -> int:
        """How many of the required subjects there are. Below `valid` if some PVS lacks votes."""
        return self.required - self.needed

    @property
    def quota_sentence(self) -> str:
        """The count in words, with any doubt about it but no advice."""
        return self.doubt.statement.removesuffix(".") if self.doubt else self.quota.sentence
