"""The whole analysis of one experiment: a pure function of votes, settings and decisions."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from screening import suitability
from screening.dimensions import Dimension, in_force, is_preference, split
from screening.findings import Finding
from screening.grouped import numbers
from screening.methods import METHODS
from screening.rules import criteria_for, thresholds_for
from screening.rules.cautions import cautions
from screening.rules.verdicts import Quota, Verdicts
from screening.scores.pairs import score_pairs
from screening.scores.ratings import score_ratings
from screening.scores.table import Row, Scores
from screening.settings import Decision, Settings
from screening.votes import Mask, Votes

_PREFERENCE = "MOS is the mean preference for the clip over the one it was compared with"


@dataclass(frozen=True)
class Part:
    """One dimension, screened and scored by itself."""

    dimension: Dimension
    verdicts: Verdicts
    scores: Scores

    def named(self, rows: list[Row]) -> list[Row]:
        name = self.dimension.name
        return rows if name is None else [row | {"dimension": name} for row in rows]

    @property
    def findings(self) -> list[Finding]:
        found, name = cautions(self.verdicts) + self.scores.findings, self.dimension.name
        if name is None:
            return found
        return [replace(one, message=f"{one.message} Dimension: {name}.") for one in found]

    @property
    def subject_codes(self) -> list[int]:
        """Those listed: under a named dimension, only the subjects who rated it."""
        rated = self.dimension.panel.rated
        return [code for code in range(len(rated)) if rated[code] or self.dimension.name is None]

    def subject_rows(self) -> list[Row]:
        votes, verdicts = self.dimension.votes, self.verdicts
        given = np.bincount(votes.subject, minlength=len(votes.subjects)).tolist()
        r1, r2 = map(numbers, verdicts.correlations)
        return [
            {
                "id": votes.subjects[code].id,
                "lab": votes.subjects[code].lab,
                "votes": given[code],
                "status": verdicts.status(code),
                "r1": r1[code],
                "r2": r2[code],
                "reason": verdicts.reason(code),
                "kept": bool(verdicts.kept[code]),
                "category": verdicts.decisions[code].category if verdicts.discarded[code] else None,
            }
            | {name: column[code] for name, column in self.scores.subject_columns.items()}
            for code in self.subject_codes
        ]


@dataclass(frozen=True)
class Analysis:
    """`settings` are those in force, which may have no rule where none applies."""

    votes: Votes
    settings: Settings
    parts: tuple[Part, ...]
    findings: tuple[Finding, ...]

    @cached_property
    def used(self) -> Mask:
        """The rows of `votes` that enter the scores."""
        used = np.zeros(len(self.votes), np.bool_)
        for part in self.parts:
            used[part.dimension.rows] = part.verdicts.used[part.dimension.votes.subject]
        return used

    @property
    def quota(self) -> Quota:
        return Quota.over([part.verdicts.quota for part in self.parts], self.settings.required)

    def to_json(self) -> dict[str, Any]:
        settings, parts = self.settings, self.parts
        limits = parts[0].verdicts.thresholds if len(parts) == 1 else thresholds_for(settings)
        return {
            "method": settings.method,
            "rule": settings.rule,
            "estimator": settings.estimator,
            **self._what_the_score_is(),
            "thresholds": asdict(limits),
            "criteria": criteria_for(settings),
            "votes": len(self.votes),
            "quota": asdict(self.quota),
            "dimensions": [
                {
                    "name": part.dimension.name,
                    "quota": asdict(part.verdicts.quota),
                    "thresholds": asdict(part.verdicts.thresholds),
                }
                for part in parts
                if part.dimension.name is not None
            ],
            "subjects": [row for part in parts for row in part.named(part.subject_rows())],
            "stimuli": [row for part in parts for row in part.named(part.scores.stimuli)],
            "hrcs": [row for part in parts for row in part.named(part.scores.hrcs)],
            "srcs": [row for part in parts for row in part.named(part.scores.srcs)],
            "pair_comparison": self._pair_comparison(),
            "findings": [finding.to_json() for finding in self.findings],
        }

    def _what_the_score_is(self) -> dict[str, Any]:
        method = METHODS[self.settings.method]
        score, meaning, rising = method.scores[-1], method.meaning, method.higher_is_better
        if is_preference(self.votes, self.settings):
            score, meaning, rising = "mos", _PREFERENCE, True
        meaning += f". Higher is {'better' if rising else 'worse'}."
        if score == "dmos" and any(stimulus.against for stimulus in self.votes.stimuli):
            meaning += f" Where a pair holds no reference, {_PREFERENCE}, and higher is better."
        return {"score": score, "higher_is_better": rising, "meaning": meaning}

    def _pair_comparison(self) -> dict[str, list[Row]] | None:
        if self.settings.method != "2afc":
            return None
        return {
            table: [row for part in self.parts for row in part.named(part.scores.choices[table])]
            for table in ("fits", "positions", "pairs", "between_labs")
        }


def analyse(votes: Votes, settings: Settings, decisions: Sequence[Decision] = ()) -> Analysis:
    """Screen and score. What is wrong with the votes is a finding, never an exception."""
    applied = in_force(votes, settings)
    if obstacles := suitability.obstacles(votes, settings):
        return Analysis(votes, applied, (), tuple(obstacles))
    decisions = [made for made in decisions if 0 <= made.subject < len(votes.subjects)]
    parts = tuple(_part(dimension, applied, decisions) for dimension in split(votes, applied))
    findings = suitability.remarks(votes, settings, applied)
    findings += [finding for part in parts for finding in part.findings]
    return Analysis(votes, applied, parts, tuple(findings))


def _part(dimension: Dimension, settings: Settings, decisions: Sequence[Decision]) -> Part:
    votes = dimension.votes
    verdicts = Verdicts(dimension.panel, settings, decisions, votes.subject_name)
    if settings.method == "2afc":
        return Part(dimension, verdicts, score_pairs(votes.take(verdicts.used[votes.subject])))
    scores = score_ratings(votes, dimension.panel, verdicts.scored, settings)
    return Part(dimension, verdicts, scores)
