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
_SEPARATOR = r"[\s_.-]"
_LONGEST_INITIALS = 3
_FIXED_WORDS = ("code", "severity")
_SUBJECT_WORD = r"(?:subjects?|subj|sub|viewers?|observers?|participants?|users?|s)"
_EARLIER_IN_A_LIST = r"(?:[0-9]+(?:,| and|, and) )*"


class Person:
    """A subject to be forgotten, among their lab's others.

    If their id needs a pseudonym, making the instance records one.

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
        self._name = _name_pattern(member.id, [one.id for one in own])
        self._mention = self._name if self.renamed else re.compile(_by_number(member.id))
        self._other_labs = _other_labs_pattern(experiment, member)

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
        if not (isinstance(value, str) and self.renamed):
            return value
        if could_be(self.member, value):
            return self.new_id
        return self._name.sub(self._replacement, value)

    def without_mentions(self, text: str) -> str:
        """A person's text without the sentences that name the subject."""
        parts = _BETWEEN_SENTENCES.split(text)
        return "".join(ERASED if self._is_named_in(part) else part for part in parts)

    def _is_named_in(self, sentence: str) -> bool:
        if not self.renamed and self._other_labs and self._other_labs.search(sentence):
            return False
        return any(found["name"] for found in self._mention.finditer(sentence))

    def _replacement(self, found: re.Match[str]) -> str:
        return found[0].replace(found["name"], unmarked(self.new_id)) if found["name"] else found[0]


def could_be(member: Member, subject_id: str, label: str | None = None) -> bool:
    """Whether an id and label are those of `member`, but for spelling or a missing label."""
    marks = {one.removeprefix(unmarked(one)) for one in (member.id, subject_id)}
    labels = {loose(one) for one in (member.lab, label) if one}
    return family(member.id) == family(subject_id) and len(marks) == 1 and len(labels) < 2


def _name_pattern(subject_id: str, others: Sequence[str]) -> re.Pattern[str]:
    """Finds an id as the group `name`, but not within one of `others`: "Anna" in "Anna Smith"."""
    written = unmarked(subject_id)
    name = f"(?P<name>{_spellings(written)})"
    if written.isalpha() and written.islower() and len(written) <= _LONGEST_INITIALS:
        # These may be a word too, such as "an", so they count only as a subject's or a file's name.
        name = rf"(?:(?i:{_SUBJECT_WORD})[ _](?:\S+, )*(?:\S+ and )?|(?=\w+\.\w)){name}"
    longer = [
        _spellings(other)
        for other in dict.fromkeys(map(unmarked, others))
        if family(other) != family(written) and re.search(_spellings(written), other)
    ]
    return re.compile(rf"(?<![^\W_])(?:{'|'.join([*longer, name])})(?![^\W_])")


def _spellings(name: str) -> str:
    """A pattern for a name in any case and spacing, but "Will" is not taken for the word "will"."""
    if name.isalpha():
        return f"(?:{name}|{name.title()}|{name.upper()})"
    words = filter(None, re.split(_SEPARATOR, name))
    return f"(?i:{f'{_SEPARATOR}*'.join(map(re.escape, words)) or re.escape(name)})"


def _other_labs_pattern(experiment: Experiment, member: Member) -> re.Pattern[str] | None:
    """Finds the name of another lab that has a subject of the same number."""
    namesakes = [one for one in experiment.analysis.roster if family(one.id) == family(member.id)]
    slugs = {one.organisation for one in namesakes} - {member.organisation}
    names = {one.lab for one in namesakes if one.lab and one.lab != member.lab}
    names |= set(Organisation.objects.filter(slug__in=slugs).values_list("name", flat=True))
    spelt = "|".join(map(re.escape, names | slugs))
    return re.compile(rf"(?i)\b(?:of|in|from|at) (?:{spelt})(?![\w-])") if spelt else None


def _by_number(subject_id: str) -> str:
    """A pattern for how people name a numbered subject: "viewer 07", "subjects 2 and 7", "P07"."""
    written, number = unmarked(subject_id), family(subject_id)
    name = f"0*{number}" if number.isdigit() else re.escape(written)
    named = rf"\b{_SUBJECT_WORD}[ _#]*{_EARLIER_IN_A_LIST}{name}"
    if len(written) > 1 and not written.isdigit():
        named = rf"(?:{named}|\b{re.escape(written)})"
    return rf"(?i)(?P<name>{named}){re.escape(subject_id.removeprefix(written))}(?!\w| \([0-9]+\))"
