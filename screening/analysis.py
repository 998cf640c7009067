"""The whole analysis of one experiment: a pure function of votes, settings and decisions."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from screening import slots, suitability
from screening.cautions import cautions
from screening.dimensions import Dimension, in_force, is_preference, split
from screening.findings import Finding
from screening.grouped import json_numbers
from screening.headline import Doubt, find_doubt, headline
from screening.methods import METHODS
from screening.quota import Quota
from screening.revisions import REVISIONS
from screening.rules import criteria_for, thresholds_for
from screening.rules.verdicts import Verdicts
from screening.scores import ESTIMATORS
from screening.scores.ratings import score_ratings
from screening.scores.table import Row, Scores
from screening.settings import JOD, Decision, Settings
from screening.votes import Mask, Votes

_PREFERENCE = "MOS is the {mean} preference for the clip over the one it was compared with"
JOD_MEANING = (
    "JOD is the distance in just-objectionable differences within each SRC: at 1 apart, 75% prefer "
    "the better clip. The reference is at 10; without one, the mean is at 0"
)


@dataclass(frozen=True)
class DimensionResult:
    """The verdicts and scores of one dimension, which is screened and scored by itself.

    Attributes:
        dimension: Its name and votes.
        verdicts: Each subject's status in this dimension.
        scores: The scores from the subjects who are used.
    """

    dimension: Dimension
    verdicts: Verdicts
    scores: Scores

    def with_dimension(self, rows: list[Row]) -> list[Row]:
        """Return `rows` with the key `dimension` added, or as they are if it has no name."""
        name = self.dimension.name
        return rows if name is None else [row | {"dimension": name} for row in rows]

    @property
    def findings(self) -> list[Finding]:
        """The findings of screening and scoring, each naming the dimension if it has a name."""
        found = cautions(self.dimension.votes, self.verdicts, self.scores) + self.scores.findings
        name = self.dimension.name
        if name is None:
            return found
        return [
            replace(finding, message=f"{finding.message} Dimension: {name}.") for finding in found
        ]

    @property
    def subject_codes(self) -> list[int]:
        """The subjects to list: all, or under a named dimension only those who rated it."""
        votes = self.dimension.votes
        if self.dimension.name is None:
            return list(range(len(votes.subjects)))
        codes: list[int] = np.flatnonzero(np.bincount(votes.subject)).tolist()
        return codes

    def subject_rows(self) -> list[Row]:
        """Return the screening JSON's `subjects` rows, one for each of `subject_codes`."""
        votes, verdicts = self.dimension.votes, self.verdicts
        vote_counts = np.bincount(votes.subject, minlength=len(votes.subjects)).tolist()
        r1, r2 = map(json_numbers, verdicts.correlations)
        return [
            {
                "id": votes.subjects[code].id,
                "lab": votes.subjects[code].lab,
                "votes": vote_counts[code],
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
    """The outcome of `analyse`: each subject's verdict, the scores, the quota and the findings.

    Read the verdicts and scores from `to_json()`.

    Attributes:
        votes: All the votes that were analysed, those of rejected subjects included.
        settings: The settings in force. They differ from those asked for where no rule or estimator
            applies, as under 2AFC.
        parts: One result per dimension; a test that rates one thing has one. Empty when the votes
            do not suit the method, scale or dimensions at all.
        findings: Errors, warnings and notes about the votes and the panel. An error can stand
            beside scores, as when one SRC lacks its hidden reference.
    """

    votes: Votes
    settings: Settings
    parts: tuple[DimensionResult, ...]
    findings: tuple[Finding, ...]

    @cached_property
    def used(self) -> Mask:
        """A boolean per row of `votes`: whether that vote enters the scores.

        It is false for the votes of rejected, discarded and surplus subjects.
        """
        used = np.zeros(len(self.votes), np.bool_)
        for part in self.parts:
            used[part.dimension.rows] = part.verdicts.used[part.dimension.votes.subject]
        return used

    @property
    def quota(self) -> Quota:
        """How many subjects are `required` and `valid`, how many are `needed`, and `to_book`.

        With several dimensions, `valid` is the lowest count, and the last two are the highest.
        """
        return Quota.over([part.verdicts.quota for part in self.parts], self.settings.required)

    @property
    def quota_explanation(self) -> str | None:
        """Why the number to run is not `required - valid`. None where it is, and for slots."""
        if self.settings.slots or self.quota.explanation() is None:
            return None
        neediest = max(self.parts, key=lambda part: part.verdicts.quota.to_book)
        quota = replace(neediest.verdicts.quota, valid=self.quota.valid)
        why, name = quota.explanation(neediest.verdicts.shortfall), neediest.dimension.name
        return f"{why} Dimension: {name}." if name else why

    @cached_property
    def doubt(self) -> Doubt | None:
        """Why the quota should not be acted on as it stands, or None if it can be."""
        parts = [(part.dimension.name, part.dimension.votes, part.verdicts) for part in self.parts]
        return find_doubt(parts, self.quota)

    @property
    def headline(self) -> str:
        """What a lab should do next, in a sentence or two that carry any `doubt`."""
        return headline(self.quota, self.doubt)

    def to_json(self) -> dict[str, Any]:
        """Return the screening JSON, as `screen --json`, the API and a release give it.

        Returns:
            The fields that docs/reference.md lists. `subjects` holds the verdicts, and `stimuli`,
            `hrcs` and `srcs` the scores. Numbers are unrounded, and None where undefined.
        """
        settings, parts = self.settings, self.parts
        thresholds = thresholds_for(settings)
        if len(parts) == 1:
            thresholds = parts[0].verdicts.ruling.thresholds
        return {
            "method": settings.method,
            "rule": settings.rule,
            "estimator": settings.estimator,
            "revision": settings.revision,
            **self.score_description(),
            "thresholds": asdict(thresholds),
            "criteria": criteria_for(settings),
            "votes": len(self.votes),
            "quota": asdict(self.quota),
            "quota_explanation": self.quota_explanation,
            "headline": self.headline,
            "doubt": self.doubt and self.doubt.to_json(),
            "dimensions": [
                {
                    "name": part.dimension.name,
                    "quota": asdict(part.verdicts.quota),
                    "thresholds": asdict(part.verdicts.ruling.thresholds),
                }
                for part in parts
                if part.dimension.name is not None
            ],
            "subjects": [row for part in parts for row in part.with_dimension(part.subject_rows())],
            "stimuli": [row for part in parts for row in part.with_dimension(part.scores.stimuli)],
            "hrcs": [row for part in parts for row in part.with_dimension(part.scores.hrcs)],
            "srcs": [row for part in parts for row in part.with_dimension(part.scores.srcs)],
            "pair_comparison": self._pair_comparison(),
            "findings": [finding.to_json() for finding in self.findings],
        }

    def score_description(self) -> dict[str, Any]:
        """Return the JSON fields that say which column is the result, and how to read it."""
        method = METHODS[self.settings.method]
        score, meaning, higher_is_better = (
            method.scores[-1],
            method.meaning,
            method.higher_is_better,
        )
        if is_preference(self.votes, self.settings):
            score, meaning, higher_is_better = "mos", _PREFERENCE, True
        if self.settings.estimator == JOD:
            score, meaning = "jod", JOD_MEANING
        meaning += f". Higher is {'better' if higher_is_better else 'worse'}."
        if score == "dmos" and any(stimulus.against for stimulus in self.votes.stimuli):
            meaning += f" Where a pair holds no reference, {_PREFERENCE}, and higher is better."
        meaning = meaning.format(mean=ESTIMATORS[self.settings.estimator].mean)
        return {"score": score, "higher_is_better": higher_is_better, "meaning": meaning}

    def _pair_comparison(self) -> dict[str, list[Row]] | None:
        """Return the four further tables of a 2AFC test, or None under another method."""
        if self.settings.method != "2afc":
            return None
        return {
            table: [
                row
                for part in self.parts
                for row in part.with_dimension(part.scores.choices[table])
            ]
            for table in ("fits", "positions", "pairs", "between_labs")
        }


def analyse(votes: Votes, settings: Settings, decisions: Sequence[Decision] = ()) -> Analysis:
    """Screen the subjects of one experiment, and score the votes of those who remain.

    Each dimension is treated by itself: decisions first, then the basic checks, the rule, the quota
    and the estimator. docs/methods.md states each step and its source.

    Args:
        votes: The experiment's votes, without training, as `read_votes` gives them.
        settings: The method, rule, estimator and quota, usually from `Plan.settings`.
        decisions: Subjects whom a person discards or keeps, in every dimension. Of several on one
            subject the last counts; one on an unknown subject code is ignored.

    Returns:
        The verdicts, scores and quota. What is wrong with the votes is among its `findings`, and
        never an exception.
    """
    applied = in_force(votes, settings)
    if obstacles := suitability.obstacles(votes, settings):
        return Analysis(votes, applied, (), tuple(obstacles))
    decisions = [decision for decision in decisions if 0 <= decision.subject < len(votes.subjects)]
    parts = tuple(
        _analyse_dimension(dimension, applied, decisions) for dimension in split(votes, applied)
    )
    findings = suitability.remarks(votes, settings, applied)
    findings += [slots.warning(applied)] if applied.slots else []
    findings += [finding for part in parts for finding in part.findings]
    return Analysis(votes, applied, parts, tuple(findings))


def _analyse_dimension(
    dimension: Dimension, settings: Settings, decisions: Sequence[Decision]
) -> DimensionResult:
    votes, panel, revision = dimension.votes, dimension.panel, REVISIONS[settings.revision]
    verdicts = Verdicts(panel, settings, decisions, votes.subject_name, revision.screening)
    if settings.method == "2afc":
        scores = _score_choices(votes.take(verdicts.used[votes.subject]), settings)
    else:
        scores = score_ratings(votes, panel, verdicts.scored, settings)
    return DimensionResult(dimension, verdicts, scores)


def _score_choices(votes: Votes, settings: Settings) -> Scores:
    # Imported here, so that no test waits for a method that it does not use.
    from screening.scores.pairs import score_pairs

    scores = score_pairs(votes, REVISIONS[settings.revision].choices)
    if settings.estimator != JOD:
        return scores
    from screening.scores.jod import scenes_of, with_jod

    return with_jod(scores, scenes_of(votes, settings.reference_hrc))
