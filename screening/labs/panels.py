"""One lab's votes on each clip: the unit that labs are compared in."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from screening.ids import plain_id
from screening.labs.clips import clip_name
from screening.votes import Codes, Floats, Mask, Stimulus, Votes

ClipKey = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class LabPanel:
    """One lab's or experiment's votes, with one row per subject and clip and repeats averaged.

    Attributes:
        name: The lab's or experiment's name.
        dimension: What was rated, or None in a test that rates one thing.
        clips: The clips that have votes.
        keys: For each of `clips`, what matches it in another panel. It begins with the plain SRC
            and HRC ids.
        clip: Each row's index in `clips`.
        subject: Each row's subject code in the experiment's votes.
        value: Each row's vote. Under CCR, how much worse the clip was judged than the other.
    """

    name: str
    dimension: str | None
    clips: tuple[Stimulus, ...]
    keys: tuple[ClipKey, ...]
    clip: Codes
    subject: Codes
    value: Floats

    @cached_property
    def counts(self) -> Codes:
        """How many subjects rated each clip."""
        return np.bincount(self.clip, minlength=len(self.clips))

    @cached_property
    def means(self) -> Floats:
        """Each clip's mean vote."""
        return np.asarray(np.bincount(self.clip, self.value, len(self.clips)) / self.counts)

    @property
    def subjects(self) -> int:
        """How many subjects have votes."""
        return len(np.unique(self.subject))

    def positions(self, common: Collection[ClipKey] | None = None) -> dict[ClipKey, int]:
        """Return each clip's index in `clips`, under its key.

        Args:
            common: Only these clips, or None for all. An entry is (SRC,) for all clips of a source,
                or (SRC, HRC), in plain ids.
        """
        return {
            key: at
            for at, key in enumerate(self.keys)
            if common is None or key[:1] in common or key[:2] in common
        }


def valid_rows(
    votes: Votes, subjects: Sequence[Mapping[str, Any]], statuses: Collection[str] = ("valid",)
) -> Mask:
    """Mark the votes whose subject is valid, or has another given status, in that dimension.

    Args:
        votes: The votes that were analysed.
        subjects: The `subjects` rows of that analysis's JSON.
        statuses: The statuses to mark.

    Returns:
        A boolean per row of `votes`.
    """
    codes = {(subject.id, subject.lab): code for code, subject in enumerate(votes.subjects)}
    dimensions = {name: code for code, name in enumerate(votes.dimensions)}
    chosen = np.zeros((len(votes.subjects), len(dimensions) or 1), np.bool_)
    for row in subjects:
        if row["status"] in statuses:
            subject = codes[row["id"], row["lab"]]
            dimension = dimensions.get(row.get("dimension", ""), 0)
            chosen[subject, dimension] = True
    return np.asarray(chosen[votes.subject, 0 if votes.dimension is None else votes.dimension])


def rows_by_dimension(votes: Votes) -> dict[str | None, Mask]:
    """Mark the rows of `votes` in each dimension; all under None in a test that rates one thing."""
    if votes.dimension is None or not votes.dimensions:
        return {None: np.ones(len(votes), np.bool_)}
    return {name: votes.dimension == code for code, name in enumerate(votes.dimensions)}


def lab_name(lab: str, dimension: str | None) -> str:
    """Name a `lab`, with the `dimension` if there is one: "north (comfort)"."""
    return f"{lab} ({dimension})" if dimension else lab


def whole_panels(name: str, votes: Votes, used: Mask, method: str) -> list[LabPanel]:
    """Build one panel per dimension from an experiment's votes, whichever lab gave them.

    Args:
        name: What to call the panels.
        votes: The experiment's votes.
        used: Marks the rows that enter the scores. A dimension with none gets no panel.
        method: The test method. Under `ccr` the order of presentation is taken out of the votes.
    """
    parts = {dimension: used & rows for dimension, rows in rows_by_dimension(votes).items()}
    return [
        _panel(name, dimension, votes.take(rows), method)
        for dimension, rows in parts.items()
        if rows.any()
    ]


def lab_panels(
    unnamed: str, votes: Votes, used: Mask, method: str, most: int | None = None
) -> list[LabPanel]:
    """Build one panel per lab and dimension from an experiment's votes.

    Args:
        unnamed: The lab name for the subjects who have none.
        votes: The experiment's votes.
        used: Marks the rows that enter the scores. A lab with none gets no panel.
        method: The test method, as for `whole_panels`.
        most: Take only this many labs, in the order of their first subjects; None for all.
    """
    labs = [subject.lab or unnamed for subject in votes.subjects]
    panels = []
    for lab in list(dict.fromkeys(labs))[:most]:
        in_lab = np.array([own == lab for own in labs])
        panels += whole_panels(lab, votes, used & in_lab[votes.subject], method)
    return panels


def means_by_clip(
    panels: Sequence[LabPanel], common: Collection[ClipKey] | None = None
) -> list[dict[str, Any]]:
    """Lay the labs' mean votes side by side, for the clips that two or more of them rated.

    Args:
        panels: The labs' votes.
        common: Only these clips, as `LabPanel.positions` takes them; None for all.

    Returns:
        A row per dimension and clip: its `dimension`, its name as `clip`, and `means` by lab.
    """
    rows: dict[object, dict[str, Any]] = {}
    for panel in panels:
        for key, at in panel.positions(common).items():
            clip = panel.clips[at]
            name = clip.pvs if key[-1] == clip.pvs else clip_name(clip.src, clip.hrc)
            new: dict[str, Any] = {"dimension": panel.dimension, "clip": name, "means": {}}
            row = rows.setdefault((panel.dimension, key), new)
            row["means"][panel.name] = float(panel.means[at])
    return [row for row in rows.values() if len(row["means"]) > 1]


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
    """Return each clip's key: its plain SRC, HRC and `against`.

    The PVS name is added only where those do not single a clip out.
    """
    keys = [(plain_id(each.src), plain_id(each.hrc), plain_id(each.against)) for each in stimuli]
    uses = Counter(keys)
    return [
        key if uses[key] == 1 and all(key[:2]) else (*key, stimulus.pvs)
        for key, stimulus in zip(keys, stimuli, strict=True)
    ]
