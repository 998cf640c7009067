"""Whose votes stand for each lab, when an experiment's labs were screened as one panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from screening.analysis import analyse
from screening.labs.panels import LabPanel, lab_panels, rows_by_dimension, valid_rows
from screening.settings import Decision, Settings
from screening.votes import Mask, Votes

_FEWEST_TESTABLE = 2


@dataclass(frozen=True)
class ScreenedAlone:
    """A lab that lost over half its subjects to the pooled screening, and was screened by itself.

    Attributes:
        lab: Its name.
        dimension: What was rated, or None in a test that rates one thing.
        subjects: How many of its subjects voted and are not discarded.
        rejected: How many of those the pooled screening rejects.
        valid_alone: How many pass when the lab is screened by itself.
    """

    lab: str
    dimension: str | None
    subjects: int
    rejected: int
    valid_alone: int


@dataclass(frozen=True)
class ScreenedLabs:
    """An experiment's labs, ready to be compared.

    Attributes:
        labs: Each lab's name with each dimension that it rated, whether or not it has a panel.
        used: A boolean per vote: whether it is in one of the `panels`.
        panels: The votes that stand for each lab, by lab and dimension.
        unscreened: The same with the rejected subjects' votes too; empty unless a lab is `alone`.
        alone: The labs that were screened by themselves.
    """

    labs: list[tuple[str, str | None]]
    used: Mask
    panels: list[LabPanel]
    unscreened: list[LabPanel]
    alone: list[ScreenedAlone]

    def renamed(self, names: Mapping[tuple[str, str | None], str]) -> "ScreenedLabs":
        """Return the same labs under `names`, which has an entry for each of `labs`."""

        def renamed_panels(panels: list[LabPanel]) -> list[LabPanel]:
            return [replace(panel, name=names[panel.name, panel.dimension]) for panel in panels]

        return ScreenedLabs(
            [(names[lab, dimension], dimension) for lab, dimension in self.labs],
            self.used,
            renamed_panels(self.panels),
            renamed_panels(self.unscreened),
            [replace(each, lab=names[each.lab, each.dimension]) for each in self.alone],
        )


def screen_labs(
    unnamed: str,
    votes: Votes,
    subjects: Sequence[Mapping[str, Any]],
    settings: Settings,
    decisions: Sequence[Decision] = (),
    most: int | None = None,
) -> ScreenedLabs:
    """Split an analysed experiment into its labs, so that its screening hides none of them.

    A lab stands by its valid subjects. Ours: one that loses over half its subjects to the pooled
    screening is screened by itself, since a lab that differs is rejected for just that. Discarded
    and surplus subjects are no loss, and the surplus stand in where an exact quota leaves a lab too
    few for a t-test.

    Args:
        unnamed: The lab name for the subjects who have none.
        votes: The votes that were analysed.
        subjects: The `subjects` rows of that analysis's JSON.
        settings: The settings of that analysis.
        decisions: Its discards and keeps.
        most: Only this many labs get panels, in the order of their first subjects; None for all.
    """
    scored, surplus, rejected = (
        valid_rows(votes, subjects, (status,)) for status in ("valid", "surplus", "rejected")
    )
    judged = scored | surplus | rejected
    names = [subject.lab or unnamed for subject in votes.subjects]
    codes = {name: code for code, name in enumerate(dict.fromkeys(names))}
    lab_of_vote = np.array([codes[name] for name in names], np.intp)[votes.subject]
    lab_names = list(codes)

    def headcount(rows: Mask) -> int:
        return len(np.unique(votes.subject[rows]))

    used, labs, alone = scored.copy(), [], []
    for dimension, rated in rows_by_dimension(votes).items():
        present = np.unique(lab_of_vote[rated]).tolist()
        labs += [(lab_names[code], dimension) for code in present]
        for code in (code for code in present if most is None or code < most):
            own = rated & judged & (lab_of_vote == code)
            total, lost = headcount(own), headcount(own & rejected)
            if 2 * lost > total and (rated & judged & ~own).any():
                used[own] = _passing_alone(votes.take(own), settings, decisions)
                passing = headcount(own & used)
                alone.append(ScreenedAlone(lab_names[code], dimension, total, lost, passing))
            elif headcount(own & scored) < _FEWEST_TESTABLE:
                used |= own & surplus
    panels = lab_panels(unnamed, votes, used, settings.method, most)
    unscreened = lab_panels(unnamed, votes, judged, settings.method, most) if alone else []
    return ScreenedLabs(labs, used, panels, unscreened, alone)


def _passing_alone(votes: Votes, settings: Settings, decisions: Sequence[Decision]) -> Mask:
    """Mark those of one lab's votes whose subjects pass, as if its file held no other PVS."""
    own = votes.of_stimuli(np.bincount(votes.stimulus, minlength=len(votes.stimuli)) > 0)
    no_surplus = replace(settings, required=len(votes.subjects))
    return analyse(own, no_surplus, decisions).used
