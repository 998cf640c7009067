"""Merging the votes of several uploads into one experiment.

A vote's place is its subject, PVS, dimension and repeat. Two uploads that fill one place with the
same vote count once; with different votes they clash.
"""

import json
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple, Self

import numpy as np

from screening.grouped import occurrence
from screening.ids import condition, ids_agree
from screening.votes import Codes, Mask, Stimulus, Subject, Votes


class Member(NamedTuple):
    """A subject as its lab knows it. `lab` is the label that the file gave, if any."""

    organisation: str
    id: str
    lab: str | None


@dataclass(frozen=True)
class Merged:
    """The votes so far, and who each of their subjects is."""

    votes: Votes = field(default_factory=Votes.empty)
    roster: tuple[Member, ...] = ()

    def to_bytes(self) -> bytes:
        organisations = [member.organisation for member in self.roster]
        return json.dumps(organisations).encode() + b"\n" + self.votes.to_bytes()

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        organisations, _, table = stored.partition(b"\n")
        votes = Votes.from_bytes(table)
        pairs = zip(json.loads(organisations), votes.subjects, strict=True)
        return cls(votes, tuple(Member(slug, who.id, who.lab) for slug, who in pairs))

    def numbered(self) -> Votes:
        """The votes with subjects numbered 1..n, as everyone but their lab gets them."""
        subjects = tuple(
            Subject(str(number), member.lab or member.organisation)
            for number, member in enumerate(self.roster, 1)
        )
        return replace(self.votes, subjects=subjects)


@dataclass(frozen=True)
class Overlay:
    """New votes laid over those held. `both` has the held rows, then the new ones."""

    before: Merged
    both: Votes
    roster: tuple[Member, ...]
    subject_codes: Codes
    held_rows: Codes
    new_rows: Codes

    @property
    def differs(self) -> Mask:
        """For each place that both fill, whether they disagree."""
        differs: Mask = self.both.value[self.held_rows] != self.both.value[self.new_rows]
        if self.both.order is not None:
            differs |= self.both.order[self.held_rows] != self.both.order[self.new_rows]
        return differs

    @property
    def clashing_subjects(self) -> Codes:
        return np.unique(self.both.subject[self.held_rows[self.differs]])

    @property
    def added_votes(self) -> int:
        return len(self.both) - len(self.before.votes) - len(self.new_rows)

    @property
    def added_subjects(self) -> int:
        return len(self.roster) - len(self.before.roster)

    @property
    def absent_rows(self) -> Codes:
        """Held votes of the new file's subjects that it lacks: what a correction removes."""
        absent = np.isin(self.before.votes.subject, self.subject_codes)
        absent[self.held_rows] = False
        return np.flatnonzero(absent)

    def merged(self, *, correction: bool = False) -> Merged:
        """Where both fill a place, the new vote takes the held one's row."""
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


def overlay(before: Merged, new: Votes, organisation: str) -> Overlay:
    held = before.votes
    roster, subject_codes = _match_subjects(before.roster, new.subjects, organisation)
    stimuli, stimulus_codes = _match_stimuli(held.stimuli, new.stimuli)
    dimensions, dimension_codes = _match_dimensions(held.dimensions, new.dimensions)

    def joined(old: Codes | None, added: Codes | None, default: int) -> Codes | None:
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


def as_new_subjects(before: Merged, new: Votes, organisation: str) -> Votes:
    """Give other ids, like "3 (2)", to subjects that share an id with other held votes."""
    renamed = new
    for attempt in count(2):
        laid = overlay(before, renamed, organisation)
        same_votes = np.setdiff1d(laid.both.subject[laid.held_rows], laid.clashing_subjects)
        taken = (laid.subject_codes < len(before.roster)) & ~np.isin(laid.subject_codes, same_votes)
        if not taken.any():
            break
        in_use = set(renamed.subjects)
        subjects = list(renamed.subjects)
        for code in np.flatnonzero(taken):
            candidate = replace(new.subjects[code], id=f"{new.subjects[code].id} ({attempt})")
            if candidate not in in_use:
                subjects[code] = candidate
        renamed = replace(new, subjects=tuple(subjects))
    return renamed


def _recoded(column: Codes | None, codes: Codes) -> Codes | None:
    return None if column is None else codes[column]


def _match_dimensions(held: tuple[str, ...], new: tuple[str, ...]) -> tuple[tuple[str, ...], Codes]:
    """A name that differs from a held one only in case is that one."""
    known = {name.casefold() for name in held}
    names = (*held, *{n.casefold(): n for n in new if n.casefold() not in known}.values())
    folded = [name.casefold() for name in names]
    return names, np.array([folded.index(name.casefold()) for name in new], np.intp)


def _match_subjects(
    roster: tuple[Member, ...], subjects: tuple[Subject, ...], organisation: str
) -> tuple[tuple[Member, ...], Codes]:
    """A lab label tells subjects apart only where both files give one."""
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
        alone = len(namesakes) == 1 and uses_of_id[subject.id] == 1
        if match is None and alone and None in (subject.lab, roster[namesakes[0]].lab):
            match = namesakes[0]
        if match is None:
            match = len(members)
            members.append(Member(organisation, subject.id, subject.lab))
        codes.append(match)
    return tuple(members), np.array(codes, np.intp)


def _match_stimuli(
    held: tuple[Stimulus, ...], new: tuple[Stimulus, ...]
) -> tuple[tuple[Stimulus, ...], Codes]:
    """Labs rename their files, so SRC and HRC identify a clip wherever they name only one."""
    stimuli = list(held)
    by_identity = {stimulus: code for code, stimulus in enumerate(held)}
    by_condition, by_name = _unique(held, _condition), _unique(held, _name)
    new_conditions, new_names = _unique(new, _condition), _unique(new, _name)
    exact = {by_identity[stimulus] for stimulus in new if stimulus in by_identity}
    codes = []
    for stimulus in new:
        match = by_identity.get(stimulus)
        if match is None:
            if _condition(stimulus) in new_conditions:
                match = by_condition.get(_condition(stimulus))
            if match is None and _name(stimulus) in new_names:
                match = by_name.get(_name(stimulus))
                if match is not None and not ids_agree(held[match], stimulus):
                    match = None
            if match is None or match in exact:
                match = len(stimuli)
                stimuli.append(stimulus)
            exact.add(match)
            known = stimuli[match]
            stimuli[match] = replace(
                known, src=known.src or stimulus.src, hrc=known.hrc or stimulus.hrc
            )
        codes.append(match)
    return tuple(stimuli), np.array(codes, np.intp)


_Key = tuple[str | None, ...] | None


def _condition(stimulus: Stimulus) -> _Key:
    ids = condition(stimulus)
    return ids and (*ids, stimulus.against)


def _name(stimulus: Stimulus) -> _Key:
    return (stimulus.pvs, stimulus.against)


def _unique(stimuli: tuple[Stimulus, ...], key: Callable[[Stimulus], _Key]) -> dict[_Key, int]:
    keys = [key(stimulus) for stimulus in stimuli]
    uses = Counter(keys)
    return {key: code for code, key in enumerate(keys) if key is not None and uses[key] == 1}


def _shared_places(both: Votes, held: int) -> tuple[Codes, Codes]:
    """The held rows and the new ones that fill the same places, pair by pair."""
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
