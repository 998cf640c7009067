"""The frozen analysis that a release is built from, and whose votes it lets out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from experiments.releases.packaging import Facts
from screening.analysis import analyse
from screening.plans import Plan
from screening.settings import Decision, Settings
from screening.votes import Mask, Votes


@dataclass(frozen=True)
class Snapshot:
    """The subjects of `votes` are numbered, and `result` is the JSON of their analysis.

    `facts` has what `packaging.pack` needs, and `pilot`, `digest`, `correction`, `review`
    (`organisation`, `comment`, `independent`, `date`) and `context` (`design`, `setup`,
    `demographics`, `conformance`).
    """

    votes: Votes
    settings: Settings
    decisions: Sequence[Decision]
    plan: Plan
    result: dict[str, Any]
    facts: Facts

    def rows_of(self, *statuses: str) -> Mask:
        """The votes of subjects with such a status, which may differ from one dimension to the next."""
        votes = self.votes
        subjects = {subject.id: code for code, subject in enumerate(votes.subjects)}
        dimensions = {name: code for code, name in enumerate(votes.dimensions)}
        chosen = np.zeros((len(subjects), len(dimensions) or 1), bool)
        for row in self.result["subjects"]:
            dimension = dimensions.get(row.get("dimension"), 0)
            chosen[subjects[row["id"]], dimension] = row["status"] in statuses
        return chosen[votes.subject, 0 if votes.dimension is None else votes.dimension]

    def votes_of(self, *statuses: str) -> Votes:
        """Those votes, with no trace of the other subjects."""
        votes = self.votes.take(self.rows_of(*statuses))
        present, codes = np.unique(votes.subject, return_inverse=True)
        subjects = tuple(votes.subjects[code] for code in present)
        return replace(votes, subjects=subjects, subject=codes, experiment=self.facts["code"])

    def has(self, status: str) -> bool:
        return any(row["status"] == status for row in self.result["subjects"])

    def scored(self, *statuses: str) -> dict[str, Any]:
        """The analysis of those subjects' votes, with nobody screened out."""
        unscreened = replace(self.settings, rule="none", r1=None, r2=None, exactly=False)
        return analyse(self.votes_of(*statuses), unscreened).to_json()

    @cached_property
    def with_rejected(self) -> dict[str, Any]:
        return self.scored("valid", "rejected") if self.has("rejected") else self.result
