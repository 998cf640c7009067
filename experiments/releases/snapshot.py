"""The frozen analysis that a release is built from, and whose votes it lets out."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from experiments.releases.packaging import Facts
from screening.analysis import analyse
from screening.labs.panels import valid_rows
from screening.plans import Plan
from screening.remarks import count
from screening.settings import Settings
from screening.votes import Votes

Result = Mapping[str, Any]


@dataclass(frozen=True)
class Snapshot:
    """The subjects of `votes` are numbered 1..n, and `result` is the JSON of their analysis.

    `facts` has what `packaging.pack` needs, and `description`, `pilot`, `simulated`, `digest`,
    `correction`, `review` (`organisation`, `comment`, `independent`, `date`) and `context`
    (`design`, `setup`, `sources`, `hrcs`, `demographics`, `conformance`). `photos` holds the
    images that the set-up names by their SHA-256.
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
        rows = valid_rows(self.votes, self.result["subjects"], statuses)
        return replace(self.votes.take(rows), experiment=self.facts["code"])

    @property
    def summary(self) -> str:
        valid = subjects_with(self.result, "valid")
        subjects = count(len({row["id"] for row in valid}), "valid subject")
        votes = count(sum(row["votes"] for row in valid), "vote")
        return f"{subjects} gave {votes} on {count(len(self.votes.stimuli), 'PVS')}."

    @cached_property
    def with_rejected(self) -> Result | None:
        """The scores with the rejected subjects, where there are any and the plan releases them."""
        if not (self.plan.releases_rejected and subjects_with(self.result, "rejected")):
            return None
        return unscreened(self.votes_of("valid", "rejected"), self.settings)


def subjects_with(result: Result, *statuses: str) -> list[dict[str, Any]]:
    return [row for row in result["subjects"] if row["status"] in statuses]


def unscreened(votes: Votes, settings: Settings) -> Result:
    """The analysis in which all of these votes count."""
    return analyse(votes, replace(settings, rule="none", exactly=False)).to_json()
