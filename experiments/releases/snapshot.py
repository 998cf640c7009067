"""The frozen analysis that an experiment's release is built from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from experiments.releases.packaging import Facts
from screening.analysis import analyse
from screening.labs.panels import valid_rows
from screening.plans import Plan
from screening.remarks import count
from screening.settings import Decision, Settings
from screening.votes import Votes

Result = Mapping[str, Any]


@dataclass(frozen=True)
class Snapshot:
    """Everything that an experiment's release is built from.

    Attributes:
        votes: Every subject's votes, whatever the verdict. The subjects must be numbered 1..n, so
            that no lab's own ids are released.
        settings: How the votes were screened and scored.
        plan: The test plan, which says whether the rejected subjects' votes are released.
        result: The JSON of the votes' analysis.
        facts: What `packaging.pack` needs, and `description`, `pilot`, `simulated`, `digest`,
            `correction`, `review` (`organisation`, `comment`, `independent`, `date`) and `context`
            (`design`, `setup`, `sources`, `hrcs`, `demographics`, `conformance`). With
            `lab_names`, the report shows those in place of the organisations' slugs.
        photos: The images that the set-up names, by their SHA-256.
    """

    votes: Votes
    settings: Settings
    plan: Plan
    result: Result
    facts: Facts
    photos: Mapping[str, bytes] = field(default_factory=dict)

    def __post_init__(self) -> None:
        ids = [subject.id for subject in self.votes.subjects]
        if ids != [str(number) for number in range(1, len(ids) + 1)]:
            raise ValueError("A release takes subjects numbered 1..n, never a lab's own ids.")

    def votes_of(self, *statuses: str) -> Votes:
        """The votes of the subjects who have one of these `statuses` in the vote's dimension."""
        rows = valid_rows(self.votes, self.result["subjects"], statuses)
        return replace(self.votes.take(rows), experiment=self.facts["code"])

    @property
    def summary(self) -> str:
        """A sentence that counts the valid subjects, their votes and the PVSs."""
        valid = subjects_with(self.result, "valid")
        subjects = count(len({row["id"] for row in valid}), "valid subject")
        votes = count(sum(row["votes"] for row in valid), "vote")
        stimuli = count(len(self.votes.stimuli), "PVS")
        if self.settings.slots:
            return f"{votes} on {stimuli}, in slots that do not say who gave them."
        return f"{subjects} gave {votes} on {stimuli}."

    @cached_property
    def with_rejected(self) -> Result | None:
        """The analysis with the rejected subjects too, if there are any and they are released."""
        if not (self.plan.releases_rejected and subjects_with(self.result, "rejected")):
            return None
        return analyse_unscreened(self.votes_of("valid", "rejected"), self.settings)


def subjects_with(result: Result, *statuses: str) -> list[dict[str, Any]]:
    """The subject rows of `result`, one per subject and dimension, with one of these `statuses`."""
    return [row for row in result["subjects"] if row["status"] in statuses]


def decisions_in(result: Result, votes: Votes) -> list[Decision]:
    """The discards and keeps that `result` records, by the subject codes of `votes`."""
    codes = {subject.id: code for code, subject in enumerate(votes.subjects)}
    return [
        Decision(codes[row["id"]], "keep" if row["kept"] else "discard")
        for row in result["subjects"]
        if row["kept"] or row["status"] == "discarded"
    ]


def analyse_unscreened(votes: Votes, settings: Settings) -> Result:
    """The JSON of an analysis in which all `votes` count: with no rule and no exact quota."""
    return analyse(votes, replace(settings, rule="none", exactly=False)).to_json()
