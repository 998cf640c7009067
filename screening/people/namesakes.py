"""Which of a lab's subjects an id and a lab label may stand for, going by the names alone."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from screening.ids import plain_subject
from screening.votes import Subject

_COPY_MARK = re.compile(r"(?: \([0-9]+\))+$")
_SEPARATORS = re.compile(r"[\s_.-]+")
_IDLE_SPACE = re.compile(r"(?<![0-9]) | (?![0-9])")
_LEADING_ZEROS = re.compile(r"(?<![0-9])0+(?=[0-9])")


def loose(text: str) -> str:
    """Return an id or a label without its case, spacing and leading zeros: `P-07` gives `p7`."""
    folded = unicodedata.normalize("NFKC", text).casefold().removesuffix(".0")
    return _LEADING_ZEROS.sub("", _IDLE_SPACE.sub("", _SEPARATORS.sub(" ", folded)))


def family(subject_id: str) -> str:
    """Return what ids that may be one person's have in common: `03` and `sub3 (2)` give `3`."""
    return plain_subject(loose(unmarked(subject_id)))


def unmarked(subject_id: str) -> str:
    """Return the id without the mark that tells its subject from a namesake: `3 (2)` gives `3`."""
    return _COPY_MARK.sub("", subject_id)


def is_marked(subject_id: str) -> bool:
    """Return whether the id has a mark, like `3 (2)`, that tells its subject from a namesake."""
    return bool(_mark(subject_id))


def is_called(subject: Subject, written_id: str) -> bool:
    """Return whether `subject` has the id `written_id`, or had until it was marked like `3 (2)`."""
    rest = subject.id.removeprefix(written_id)
    return subject.id.startswith(written_id) and (not rest or bool(_COPY_MARK.fullmatch(rest)))


class Namesakes:
    """Finds the subjects whom a file's ids may stand for.

    Args:
        held: The subjects that one organisation has sent.
        written: The subjects as a new file of that organisation names them.
    """

    def __init__(self, held: Iterable[Subject], written: Sequence[Subject]) -> None:
        self._families = _by_family(held)
        self._written = set(written)
        self._uses = Counter(subject.id for subject in written)
        self._written_labels = {subject.lab for subject in written}
        self._file_shares_ids = len(self._uses) < len(written)
        self._labels_sharing_ids = {
            frozenset(subject.lab for subject in namesakes) for namesakes in self._families.values()
        }

    def alike(self, subject: Subject) -> list[Subject]:
        """The held subjects with this id in any spelling, under any label.

        One whom another subject of the file names exactly is left out. An id with a mark, like
        `3 (2)`, fits only ids with that mark.
        """
        mark = _mark(subject.id)
        return [
            held
            for held in self._families.get(family(subject.id), ())
            if (held == subject or held not in self._written) and _mark(held.id).startswith(mark)
        ]

    def closest(self, subject: Subject) -> list[Subject]:
        """Those of `alike` who were sent under this very id, and under no other label.

        A label is taken to be newly added only if no namesake has one, here or in the file.
        """
        alike = self.alike(subject)
        called = [held for held in alike if is_called(held, subject.id)]
        if self._uses[subject.id] <= 1 and not any(held.lab for held in alike):
            return called
        return [held for held in called if subject.lab in (None, held.lab)]

    def are_two_labs(self, one: str | None, other: str | None) -> bool:
        """Whether the held subjects show that these labels are labs with ids of their own."""
        if one == other or None in (one, other):
            return False
        return any({one, other} <= labels for labels in self._labels_sharing_ids)

    def seem_two_labs(self, written: str | None, held: str | None) -> bool:
        """Whether the held subjects or the new file suggest that these labels are two labs."""
        if self.are_two_labs(written, held):
            return True
        if written is None or loose(written) == loose(held or ""):
            return False
        return self._file_shares_ids or (held is not None and held in self._written_labels)


def _by_family(subjects: Iterable[Subject]) -> dict[str, list[Subject]]:
    families = defaultdict(list)
    for subject in subjects:
        families[family(subject.id)].append(subject)
    return families


def _mark(subject_id: str) -> str:
    found = _COPY_MARK.search(subject_id)
    return found[0] if found else ""
