"""What one lab's subjects said about each clip: the unit that labs are compared in."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from screening.ids import plain_id
from screening.votes import Codes, Floats, Mask, Stimulus, Votes

ClipKey = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class LabPanel:
    """One row per subject and clip, repeats averaged. `clip` indexes `clips`, all of them rated."""

    name: str
    dimension: str | None
    clips: tuple[Stimulus, ...]
    keys: tuple[ClipKey, ...]
    clip: Codes
    subject: Codes
    value: Floats

    @cached_property
    def counts(self) -> Codes:
        return np.bincount(self.clip, minlength=len(self.clips))

    @cached_property
    def means(self) -> Floats:
        return np.asarray(np.bincount(self.clip, self.value, len(self.clips)) / self.counts)

    @property
    def subjects(self) -> int:
        return len(np.unique(self.subject))

    def positions(self, common: Collection[ClipKey] | None = None) -> dict[ClipKey, int]:
        """Where each clip stands. `common` narrows them: an entry is (SRC,) or (SRC, HRC)."""
        return {
            key: at
            for at, key in enumerate(self.keys)
            if common is None or key[:1] in common or key[:2] in common
        }


def valid_rows(
    votes: Votes, subjects: Sequence[Mapping[str, Any]], statuses: Collection[str] = ("valid",)
) -> Mask:
    """The votes of those `subjects` of an analysis whose status, in that dimension, is such."""
    codes = {(subject.id, subject.lab): code for code, subject in enumerate(votes.subjects)}
    dimensions = {name: code for code, name in enumerate(votes.dimensions)}
    chosen = np.zeros((len(votes.subjects), len(dimensions) or 1), np.bool_)
    for row in subjects:
        if row["status"] in statuses:
            chosen[codes[row["id"], row["lab"]], dimensions.get(row.get("dimension", ""), 0)] = True
    return np.asarray(chosen[votes.subject, 0 if votes.dimension is None else votes.dimension])


def whole_panels(name: str, votes: Votes, used: Mask, method: str) -> list[LabPanel]:
    """The votes that enter the scores, as one panel per dimension."""
    if votes.dimension is None or not votes.dimensions:
        parts: dict[str | None, Mask] = {None: used}
    else:
        parts = {
            dimension: used & (votes.dimension == code)
            for code, dimension in enumerate(votes.dimensions)
        }
    return [
        _panel(name, dimension, votes.take(rows), method)
        for dimension, rows in parts.items()
        if rows.any()
    ]


def lab_panels(
    unnamed: str, votes: Votes, used: Mask, method: str, most: int | None = None
) -> list[LabPanel]:
    """One panel per lab and dimension. Subjects without a lab form the panel `unnamed`."""
    labs = [subject.lab or unnamed for subject in votes.subjects]
    return [
        panel
        for lab in list(dict.fromkeys(labs))[:most]
        for panel in whole_panels(
            lab, votes, used & np.array([own == lab for own in labs])[votes.subject], method
        )
    ]


def _panel(name: str, dimension: str | None, votes: Votes, method: str) -> LabPanel:
    values = votes.value
    if method == "ccr":
        values = -values if votes.order is None else -values * votes.order
    cells, cell = np.unique(
        votes.stimulus * len(votes.subjects) + votes.subject, return_inverse=True
    )
    stimulus, subject = np.divmod(cells, len(votes.subjects))
    rated, clip = np.unique(stimulus, return_inverse=True)
    keys = _keys(votes.stimuli)
    return LabPanel(
        name,
        dimension,
        tuple(votes.stimuli[code] for code in rated),
        tuple(keys[code] for code in rated),
        clip,
        subject,
        np.asarray(np.bincount(cell, values) / np.bincount(cell)),
    )


def _keys(stimuli: tuple[Stimulus, ...]) -> list[ClipKey]:
    """SRC and HRC, and the PVS name as well only where those do not single a clip out."""
    keys = [(plain_id(each.src), plain_id(each.hrc), plain_id(each.against)) for each in stimuli]
    uses = Counter(keys)
    return [
        key if uses[key] == 1 and all(key[:2]) else (*key, stimulus.pvs)
        for key, stimulus in zip(keys, stimuli, strict=True)
    ]
