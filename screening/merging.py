"""Merging the votes of several uploads into one experiment.

A vote's place is its subject, PVS, dimension and repeat. Two uploads that fill one place with the
same vote count once; with different votes they clash.
"""

import json
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from screening.grouped import occurrence
from screening.merged_clips import match_stimuli
from screening.votes import Codes, Mask, Subject, Votes


class Member(NamedTuple):
    """A subject as their lab knows them.

    Attributes:
        organisation: The slug of the organisation that sent their votes.
        id: Their id in its files.
        lab: The lab label that the file gave, if any.
    """

    organisation: str
    id: str
    lab: str | None


@dataclass(frozen=True)
class Merged:
    """The votes of an experiment's uploads so far, and who each of their subjects is.

    Attributes:
        votes: All those votes in one table.
        roster: One member for each of `votes.subjects`, in the same order.
    """

    votes: Votes = field(default_factory=Votes.empty)
    roster: tuple[Member, ...] = ()

    def to_bytes(self) -> bytes:
        """Return the stored form: a JSON line of the subjects' organisations, then the votes."""
        organisations = [member.organisation for member in self.roster]
        return json.dumps(organisations).encode() + b"\n" + self.votes.to_bytes()

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        """Restore merged votes from `stored`, which `to_bytes` wrote."""
        organisations, _, table = stored.partition(b"\n")
        votes = Votes.from_bytes(table)
        pairs = zip(json.loads(organisations), votes.subjects, strict=True)
        return cls(votes, tuple(Member(slug, subject.id, subject.lab) for slug, subject in pairs))

    def numbered(self) -> Votes:
        """Return the votes with subjects numbered 1..n, as everyone but their lab gets them.

        A subject with no lab label is given their organisation as the lab.
        """
        subjects = tuple(
            Subject(str(number), member.lab or member.organisation)
            for number, member in enumerate(self.roster, 1)
        )
        return replace(self.votes, subjects=subjects)


@dataclass(frozen=True)
class Overlay:
    """An upload's votes matched with those held, to be examined before they are merged.

    Attributes:
        before: The votes held.
        both: The held rows and then the new ones, under common codes. Held codes do not change.
        roster: The held subjects, then those whom the upload adds.
        subject_codes: For each subject of the upload, their index in `roster`.
        held_rows: The held rows of `both` whose place the upload fills too.
        new_rows: For each of `held_rows`, the upload's row of `both` in the same place.
    """

    before: Merged
    both: Votes
    roster: tuple[Member, ...]
    subject_codes: Codes
    held_rows: Codes
    new_rows: Codes

    @property
    def differs(self) -> Mask:
        """For each of `held_rows`, whether the upload gives another vote or CCR order there."""
        differs: Mask = self.both.value[self.held_rows] != self.both.value[self.new_rows]
        if self.both.order is not None:
            differs |= self.both.order[self.held_rows] != self.both.order[self.new_rows]
        return differs

    @property
    def clashing_subjects(self) -> Codes:
        """The codes of the subjects for whom the upload contradicts a held vote."""
        return np.unique(self.both.subject[self.held_rows[self.differs]])

    @property
    def added_votes(self) -> int:
        """How many of the upload's votes fill a place that was empty."""
        return len(self.both) - len(self.before.votes) - len(self.new_rows)

    @property
    def added_subjects(self) -> int:
        """How many of the upload's subjects are new."""
        return len(self.roster) - len(self.before.roster)

    @property
    def absent_rows(self) -> Codes:
        """The held rows of the upload's subjects that it lacks: what a correction removes."""
        absent = np.isin(self.before.votes.subject, self.subject_codes)
        absent[self.held_rows] = False
        return np.flatnonzero(absent)

    def merged(self, *, correction: bool = False) -> Merged:
        """Return the merged votes. Where both fill a place, the new vote takes the held one's row.

        Args:
            correction: Also remove `absent_rows`, and any PVS that this leaves with no votes.
        """
        source = np.arange(len(self.both))
        source[self.held_rows] = self.new_rows
        stays = np.ones(len(self.both), bool)
        stays[self.new_rows] = False
        if correction:
            stays[self.absent_rows] = False
        votes = self.both.take(source[stays])
        if correction:
            votes = _without_stimuli(votes, self.both.stimulus[self.absent_rows])
        return Merged(votes, self.roster)


def overlay(
    before: Merged, new: Votes, organisation: str, *, by_exact_name: bool = False
) -> Overlay:
    """Match an upload's subjects, PVSs, dimensions and votes with those held.

    Args:
        before: The votes held.
        new: The upload's votes.
        organisation: The sender's slug. Subject ids are matched only with those that it sent.
        by_exact_name: Whether a subject with a lab label and one without are always two, as they
            are once `screening.people` has named them.

    Returns:
        What the upload adds, repeats and contradicts. Its `merged` gives the votes together.
    """
    held = before.votes
    roster, subject_codes = _match_subjects(
        before.roster, new.subjects, organisation, by_exact_name
    )
    stimuli, stimulus_codes = match_stimuli(held.stimuli, new.stimuli)
    dimensions, dimension_codes = _match_dimensions(held.dimensions, new.dimensions)

    def joined(old: Codes | None, added: Codes | None, default: int) -> Codes | None:
        """Join an optional column of both tables, with `default` for the one that lacks it."""
        if old is None and added is None:
            return None
        return np.concatenate(
            [
                np.full(len(held), default) if old is None else old,
                np.full(len(new), default) if added is None else added,
            ]
        )

    both = Votes(
        stimuli=stimuli,
        subjects=tuple(Subject(member.id, member.lab) for member in roster),
        stimulus=np.concatenate([held.stimulus, stimulus_codes[new.stimulus]]),
        subject=np.concatenate([held.subject, subject_codes[new.subject]]),
        value=np.concatenate([held.value, new.value]),
        dimensions=dimensions,
        dimension=joined(held.dimension, _recoded(new.dimension, dimension_codes), 0),
        second=joined(held.second, _recoded(new.second, stimulus_codes), 0),
        order=joined(held.order, new.order, 1),
    )
    return Overlay(before, both, roster, subject_codes, *_shared_places(both, len(held)))


def _recoded(column: Codes | None, codes: Codes) -> Codes | None:
    return None if column is None else codes[column]


def _match_dimensions(held: tuple[str, ...], new: tuple[str, ...]) -> tuple[tuple[str, ...], Codes]:
    """Return all dimensions, the held ones first, and the code of each of `new` among them.

    A name that differs from a held one only in case is that one.
    """
    known = {name.casefold() for name in held}
    added = {name.casefold(): name for name in new if name.casefold() not in known}
    names = (*held, *added.values())
    folded = [name.casefold() for name in names]
    return names, np.array([folded.index(name.casefold()) for name in new], np.intp)


def _match_subjects(
    roster: tuple[Member, ...], subjects: tuple[Subject, ...], organisation: str, exact: bool
) -> tuple[tuple[Member, ...], Codes]:
    """Return the roster with the new subjects added, and the code of each of `subjects` in it.

    Unless `exact`, a lab label tells subjects apart only where both files give one.
    """
    members = list(roster)
    own: dict[str, list[int]] = {}
    for code, member in enumerate(roster):
        if member.organisation == organisation:
            own.setdefault(member.id, []).append(code)
    uses_of_id = Counter(subject.id for subject in subjects)
    codes = []
    for subject in subjects:
        namesakes = own.get(subject.id, [])
        match = next((code for code in namesakes if roster[code].lab == subject.lab), None)
        unambiguous = not exact and len(namesakes) == 1 and uses_of_id[subject.id] == 1
        if match is None and unambiguous and None in (subject.lab, roster[namesakes[0]].lab):
            match = namesakes[0]
        if match is None:
            match = len(members)
            members.append(Member(organisation, subject.id, subject.lab))
        codes.append(match)
    return tuple(members), np.array(codes, np.intp)


def _shared_places(both: Votes, held: int) -> tuple[Codes, Codes]:
    """Return the held rows and the new ones that fill the same places, pair by pair.

    The first `held` rows of `both` are the held ones.
    """
    if not held:
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    cell = both.subject * len(both.stimuli) + both.stimulus
    for column, size in ((both.dimension, len(both.dimensions)), (both.second, len(both.stimuli))):
        if column is not None:
            cell = np.unique(cell, return_inverse=True)[1] * size + column
    cell = np.unique(cell, return_inverse=True)[1]
    places = [part * len(both) + occurrence(part) for part in (cell[:held], cell[held:])]
    _, held_rows, new_rows = np.intersect1d(
        places[0], places[1], assume_unique=True, return_indices=True
    )
    return held_rows, new_rows + held


def _without_stimuli(votes: Votes, candidates: Codes) -> Votes:
    """Drop those candidates that no vote names any more, so that they do not hold up the quota."""
    stays = np.ones(len(votes.stimuli), bool)
    stays[candidates] = False
    stays[votes.stimulus] = True
    if votes.second is not None:
        stays[votes.second] = True
    return votes.of_stimuli(stays)
