"""Who each subject of an upload is: one who is held, somebody new, or a matter for the lab."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from screening.merging import Merged
from screening.people.namesakes import Namesakes, is_called
from screening.people.shared_votes import SharedVotes, VoteComparison
from screening.votes import Subject, Votes


class Identification:
    """An upload's subjects, matched with those whom its organisation has sent before.

    No two of them are ever taken for one held subject.

    Args:
        held: The votes of the other uploads.
        new: The upload's votes.
        organisation: The sender's slug.
        settled: Names that are fixed already, by the subject's code in `new`.
        as_new: Whether the lab says that its subjects are new, even under ids that are taken.
            Only one whose votes are sent again is then a held subject.
        correction: Whether the lab says that the upload is a correction.

    Attributes:
        known: The name of each subject who needs no new one, by their code in `new`.
        doubts: For each subject whom only the lab can identify, the held subjects they may be.
    """

    def __init__(
        self,
        held: Merged,
        new: Votes,
        organisation: str,
        settled: Mapping[int, Subject] | None = None,
        *,
        as_new: bool = False,
        correction: bool = False,
    ) -> None:
        self.new = new
        self.known = dict(settled or {})
        self.doubts: dict[int, list[Subject]] = {}
        self._taken = set(self.known.values())
        self._held_codes = {
            Subject(member.id, member.lab): code
            for code, member in enumerate(held.roster)
            if member.organisation == organisation
        }
        self._namesakes = Namesakes(self._held_codes, new.subjects)
        self._comparison = VoteComparison(held, new)
        if not self._held_codes:
            return
        for code in self._unknown():
            if certain := self._sent_again(code) if as_new else self._certain(code, correction):
                self.settle(code, certain)
        if as_new:
            return
        self.doubts = {code: some for code in self._unknown() if (some := self._likely(code))}
        if correction and not (self.known or self.doubts):
            self.doubts = {code: some for code in self._unknown() if (some := self._alike(code))}

    def settle(self, code: int, held: Subject | None) -> None:
        """Take the upload's subject `code` for the subject `held`, or with None for a new one."""
        self.doubts.pop(code, None)
        if held is not None and held not in self._taken:
            self.known[code] = held
            self._taken.add(held)

    def compare(self, code: int, held: Subject) -> SharedVotes:
        """Lay the votes of the upload's subject `code` beside those of the subject `held`."""
        return self._comparison.between(code, self._held_codes[held])

    def copies(self) -> dict[int, Subject]:
        """For each new subject whose votes are nearly those of a held namesake, that namesake."""
        return {
            code: held
            for code in self._unknown()
            for held in self._namesakes.alike(self.new.subjects[code])
            if self.compare(code, held).near_copy
        }

    def votes(self) -> Votes:
        """Return the upload's votes, with each subject under the name that the experiment uses.

        A held subject has the name first sent. A new one keeps theirs, with a mark like "3 (2)"
        if only a missing label, or nothing, would tell them from a held one.
        """
        in_use = {*self._held_codes, *self._taken}
        ids_in_use = {subject.id for subject in in_use}
        written = set(self.new.subjects)
        uses = Counter(subject.id for subject in written)

        def is_free(name: Subject) -> bool:
            if name.lab is None:
                return name.id not in ids_in_use
            return name not in in_use and (uses[name.id] > 1 or Subject(name.id) not in in_use)

        def new_name(subject: Subject) -> Subject:
            if is_free(subject):
                return subject
            marked = (replace(subject, id=f"{subject.id} ({number})") for number in count(2))
            return next(name for name in marked if is_free(name) and name not in written)

        names = (
            self.known.get(code) or new_name(subject)
            for code, subject in enumerate(self.new.subjects)
        )
        return replace(self.new, subjects=tuple(names))

    def _unknown(self) -> list[int]:
        return [code for code in range(len(self.new.subjects)) if code not in self.known]

    def _untaken(self, subjects: Sequence[Subject]) -> list[Subject]:
        return [subject for subject in subjects if subject not in self._taken]

    def _alike(self, code: int) -> list[Subject]:
        return self._untaken(self._namesakes.alike(self.new.subjects[code]))

    def _closest(self, code: int) -> list[Subject]:
        return self._untaken(self._namesakes.closest(self.new.subjects[code]))

    def _certain(self, code: int, correction: bool) -> Subject | None:
        """The held subject who alone has this name, or else the one whose votes are sent again.

        A correction may happen to repeat a namesake's votes, so there they decide nothing.
        """
        closest = self._closest(code)
        if len(closest) == 1 and closest[0].id == self.new.subjects[code].id:
            return closest[0]
        return None if correction else self._sent_again(code)

    def _sent_again(self, code: int) -> Subject | None:
        repeated = (held for held in self._closest(code) if self.compare(code, held).sent_again)
        return next(repeated, None)

    def _likely(self, code: int) -> list[Subject]:
        """The held subjects whom this one may be, leaving out those of what is another lab."""
        label, namesakes = self.new.subjects[code].lab, self._namesakes
        return self._closest(code) or [
            held
            for held in self._alike(code)
            if not namesakes.are_two_labs(label, held.lab)
            and (not namesakes.seem_two_labs(label, held.lab) or self.compare(code, held).near_copy)
        ]


def names_as_before(
    written: Sequence[Subject], before: Sequence[Subject], elsewhere: Sequence[Subject]
) -> dict[int, Subject]:
    """Find the names that a file's subjects keep when it is read again.

    Corrections, decisions and details go by those names, so "3 (2)" must not turn into "3".

    Args:
        written: The subjects as the new reading names them.
        before: Their names under the reading that it replaces.
        elsewhere: The subjects of the lab's other uploads. Any other may get a new label.

    Returns:
        The names to keep, by index in `written`.
    """
    namesakes, shared = Namesakes(before, written), set(elsewhere)
    kept: dict[Subject, int] = {}
    for code, subject in enumerate(written):
        fitting = namesakes.closest(subject) or namesakes.alike(subject)
        if len(fitting) != 1:
            continue
        (name,) = fitting
        if name in shared or (name.lab == subject.lab and is_called(name, subject.id)):
            kept.setdefault(name, code)
    return {code: name for name, code in kept.items()}
