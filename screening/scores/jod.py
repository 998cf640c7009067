"""2AFC choices in JOD, with a scale per scene. See "Pairs in JOD" in docs/methods.md."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from screening.findings import Finding
from screening.grouped import json_numbers, sums
from screening.ids import is_reference, plain_name
from screening.remarks import first_few, listing
from screening.scores.bradley_terry import linked_groups
from screening.scores.jod_fit import Wins, fit_jod
from screening.scores.pair_tests import between_two_clips, paired
from screening.scores.table import Scores
from screening.votes import Codes, Floats, Mask, Stimulus, Votes

REFERENCE_JOD = 10
# The prior's cost grows with the square of the pairs, and a step's with the cube of the items.
MOST_PAIRS, MOST_ITEMS = 2000, 300


@dataclass(frozen=True)
class Scene:
    """The items that comparisons link, usually the versions of one SRC, and their choices.

    Attributes:
        items: The items' stimulus codes.
        stimuli: The items themselves.
        is_reference: Marks the reference among them.
        a: For each pair that was compared, one item's index in `items`.
        b: The other's.
        pair: Each choice's index in `a` and `b`.
        for_a: Each choice: 1 for `a`, 0 for `b`, and 0.5 for a tie.
        subject: Who made each choice, counted from 0 among those who saw the scene.
    """

    items: Codes
    stimuli: Sequence[Stimulus]
    is_reference: Mask
    a: Codes
    b: Codes
    pair: Codes
    for_a: Floats
    subject: Codes

    @property
    def name(self) -> str:
        """How a message names it."""
        first = self.stimuli[0]
        return f"the group of {first.pvs}" if first.src is None else f"SRC {first.src}"

    @property
    def subjects(self) -> int:
        """How many subjects saw it."""
        return int(self.subject.max()) + 1

    @property
    def too_large(self) -> bool:
        """Whether it has more than `MOST_PAIRS` or `MOST_ITEMS`, and so gets no scale."""
        return len(self.a) > MOST_PAIRS or len(self.items) > MOST_ITEMS

    def wins(self, draws: Codes | None = None) -> Wins:
        """Count the wins, with each subject as often as `draws` says, or else once."""
        weight = 1.0 if draws is None else draws[self.subject]
        for_a = sums(self.pair, weight * self.for_a, len(self.a))
        for_b = sums(self.pair, weight * (1 - self.for_a), len(self.a))
        seen = for_a + for_b > 0
        return Wins(len(self.items), self.a[seen], self.b[seen], for_a[seen], for_b[seen])

    def anchored(self, centred: Floats) -> Floats:
        """Shift a scale whose mean is 0, so that the reference is at 10 if there is one."""
        if not self.is_reference.any():
            return centred
        return centred - float(centred[self.is_reference].mean()) + REFERENCE_JOD

    @cached_property
    def jod(self) -> Floats:
        """Each item's JOD."""
        return self.anchored(fit_jod(self.wins()))


def scenes_of(votes: Votes, reference_hrc: str | None = None) -> list[Scene]:
    """Split 2AFC choices into the groups of items that comparisons link.

    Args:
        votes: The choices of the scored subjects in one dimension. Every repeat counts.
        reference_hrc: The reference's HRC, or its name where items have no HRC. With None, it is
            `0`, `ref` or `reference`.
    """
    votes = between_two_clips(votes)
    a, b, pair, for_a = paired(votes)
    scenes = []
    for items in linked_groups(a, b, len(votes.stimuli)):
        stimuli = [votes.stimuli[code] for code in items.tolist()]
        references = [
            is_reference(one.hrc or plain_name(one.pvs), reference_hrc) for one in stimuli
        ]
        inside = np.isin(a, items)
        rows = inside[pair]
        scenes.append(
            Scene(
                items,
                stimuli,
                np.array(references),
                np.searchsorted(items, a[inside]),
                np.searchsorted(items, b[inside]),
                (np.cumsum(inside) - 1)[pair[rows]],
                for_a[rows],
                np.unique(votes.subject[rows], return_inverse=True)[1],
            )
        )
    return scenes


def with_jod(scores: Scores, scenes: Sequence[Scene]) -> Scores:
    """Add JOD to the `scores` that `score_pairs` gave for the choices in `scenes`.

    Returns:
        A copy whose stimuli have `jod`, and `jod_anchor`: "reference" where the scene's reference
        is at 10, and "mean" where its mean is at 0. Both are None for an item that was never
        compared, or whose scene is too large. JOD compares only within a `group`.
    """
    jod = np.full(len(scores.stimuli), np.nan)
    anchors = np.full(len(jod), None)
    scaled = [scene for scene in scenes if not scene.too_large]
    for scene in scaled:
        jod[scene.items] = scene.jod
        anchors[scene.items] = "reference" if scene.is_reference.any() else "mean"
    rows = zip(scores.stimuli, json_numbers(jod), anchors.tolist(), strict=True)
    findings = [
        *first_few([_too_large(scene) for scene in scenes if scene.too_large]),
        *first_few([finding for scene in scaled for finding in _unanimous(scene)]),
        *_mixed_anchors(scaled),
    ]
    return replace(
        scores,
        stimuli=[row | {"jod": value, "jod_anchor": anchor} for row, value, anchor in rows],
        findings=[*scores.findings, *findings],
    )


def _too_large(scene: Scene) -> Finding:
    return Finding(
        "jod-too-large",
        "warning",
        f"There is no JOD for {scene.name}, which has {len(scene.items):,} items in "
        f"{len(scene.a):,} pairs. One scale holds {MOST_ITEMS} items and {MOST_PAIRS:,} pairs.",
        "Use the strengths, or give each item its SRC and compare versions of one SRC only.",
    )


def _unanimous(scene: Scene) -> Iterator[Finding]:
    sets = scene.wins().rival_sets()
    if not sets.any():
        return
    largest = np.bincount(sets, 1 + scene.is_reference / 2).argmax()
    apart = np.flatnonzero(sets != largest).tolist()
    yield Finding(
        "jod-unanimous",
        "warning",
        f"In {scene.name}, the choices between {listing([scene.stimuli[at].pvs for at in apart])} "
        "and the other items were unanimous. They give the order, but not the distance: it may be "
        "far larger than its JOD and its interval say.",
        "More subjects, or an item in between, let the votes decide.",
    )


def _mixed_anchors(scenes: Sequence[Scene]) -> Iterator[Finding]:
    without = [scene for scene in scenes if not scene.is_reference.any()]
    if 0 < len(without) < len(scenes):
        names = listing([one.pvs for scene in without for one in scene.stimuli])
        yield Finding(
            "jod-no-reference",
            "warning",
            f"No comparison links {names} to a reference, so their JOD is centred on 0. "
            f"Elsewhere the reference is at {REFERENCE_JOD}.",
            "Compare them with their reference, or read only the differences within a group.",
        )
