"""One subject who is to be forgotten: how to recognise them in rows and in people's words."""

import re
from collections.abc import Sequence
from typing import Any

from accounts.models import Organisation
from experiments.common import pseudonyms
from experiments.models import Experiment
from screening.merging import Member
from screening.people.namesakes import family, loose, unmarked

ERASED = "[erased]"
# After a full stop, but not that of an initial as in "J. Doe".
_BETWEEN_SENTENCES = re.compile(r"((?<=[.!?])(?<!\b[A-Z]\.)\s+|\n+)")
_FIXED_WORDS = ("code", "severity")
_SUBJECT_WORD = r"(?:subjects?|subj|sub|viewers?|observers?|participants?|users?|s)"
_EARLIER_IN_A_LIST = r"(?:[0-9]+(?:,| and|, and) )*"


class Person:
    """A subject to be forgotten, among their lab's others.

    Args:
        experiment: The one that they took part in.
        member: Who they are.
        known: Every subject of whom it has a record.

    Attributes:
        organisation: Their lab.
        renamed: Their pseudonym by their id, if that could tell who they are. Otherwise empty.
    """

    def __init__(self, experiment: Experiment, member: Member, known: Sequence[Member]) -> None:
        self.member, self.organisation = member, Organisation.objects.get(slug=member.organisation)
        own = [one for one in known if one.organisation == member.organisation and one != member]
        self._others = [one for one in own if one in experiment.analysis.roster]
        self.renamed: dict[str, str] = {}
        if pseudonyms.is_telling(member.id, [one.id for one in own]):
            pseudonym = pseudonyms.new_pseudonym(experiment, self.organisation, member.id)
            self.renamed = {unmarked(member.id): pseudonym}
        self._id = _as_a_word(unmarked(member.id))
        self._mention = re.compile(self._id if self.renamed else _by_number(member.id))

    @property
    def new_id(self) -> str:
        """Their id from now on."""
        return self.id_for(self.member.id)

    def id_for(self, subject_id: str) -> str:
        """What replaces an id of their lab. Namesakes share the pseudonym, and keep their marks."""
        return pseudonyms.with_id(subject_id, self.renamed)

    def is_called(self, subject_id: str, label: str | None = None) -> bool:
        """Whether an id and label of their lab could mean them, and are not exactly another's."""
        if not could_be(self.member, subject_id, label):
            return False
        return subject_id == self.member.id or not any(
            other.id == subject_id and could_be(other, subject_id, label) for other in self._others
        )

    def without_id(self, value: Any) -> Any:
        """A text that the portal wrote, or JSON with such texts, with the pseudonym for the id."""
        if isinstance(value, dict):
            return {k: v if k in _FIXED_WORDS else self.without_id(v) for k, v in value.items()}
        if isinstance(value, list):
            return list(map(self.without_id, value))
        if isinstance(value, str) and self.renamed:
            return re.sub(self._id, unmarked(self.new_id), value)
        return value

    def without_mentions(self, text: str) -> str:
        """A person's text without the sentences that name the subject."""
        parts = _BETWEEN_SENTENCES.split(text)
        return str(
            self.without_id("".join(ERASED if self._mention.search(p) else p for p in parts))
        )


def could_be(member: Member, subject_id: str, label: str | None = None) -> bool:
    """Whether an id and label are those of `member`, but for spelling or a missing label."""
    marks = {one.removeprefix(unmarked(one)) for one in (member.id, subject_id)}
    labels = {loose(one) for one in (member.lab, label) if one}
    return family(member.id) == family(subject_id) and len(marks) == 1 and len(labels) < 2


def _as_a_word(name: str) -> str:
    """A pattern for a name in any case, but that "Will" is not taken for the word "will"."""
    cases = f"(?i:{re.escape(name)})"
    if name.isalpha():
        cases = f"(?:{name}|{name.title()}|{name.upper()})"
    return rf"(?<![^\W_]){cases}(?![^\W_])"


def _by_number(subject_id: str) -> str:
    """A pattern for how people name a numbered subject: "viewer 07", "subjects 2 and 7", "P07"."""
    written, number = unmarked(subject_id), family(subject_id)
    name = f"0*{number}" if number.isdigit() else re.escape(written)
    named = rf"\b{_SUBJECT_WORD}[ _#]*{_EARLIER_IN_A_LIST}{name}"
    if len(written) > 1 and not written.isdigit():
        named = rf"(?:{named}|\b{re.escape(written)})"
    return rf"(?i){named}{re.escape(subject_id.removeprefix(written))}(?!\w| \([0-9]+\))"
