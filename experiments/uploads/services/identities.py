"""Who an upload's subjects are, and the question when only the lab can say."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from experiments.common.cohorts import NOBODY, Cohort, answer_for, cohorts_of, named, traced
from experiments.models import Clash, Upload
from experiments.uploads.services.merging import Place
from screening.findings import Choice, Finding, Severity
from screening.merging import Merged
from screening.people.identifying import Identification, names_as_before
from screening.people.namesakes import family
from screening.people.shared_votes import VoteComparison
from screening.remarks import sentence
from screening.votes import Subject


def identify(upload: Upload, place: Place, held: Merged) -> list[Finding]:
    """Give the subjects of `upload.votes` the names that the experiment knows them by.

    The votes are stored under those names, so withdrawing another upload changes nobody's identity.

    Args:
        upload: The new upload, with its `votes` read.
        place: Where it goes among the counted uploads.
        held: The merged votes of the others.

    Returns:
        The question "subjects-unclear" or "sent-by-another", or else any remarks on the matches.
    """
    subjects = _UploadSubjects(upload, place, held)
    subjects.apply_answers()
    if subjects.found.doubts:
        return [subjects.question()]
    if question := _sent_by_another(upload, held, subjects.found):
        return [question]
    upload.votes, upload.identified = subjects.found.votes(), True
    return subjects.remarks()


def _sent_by_another(upload: Upload, held: Merged, found: Identification) -> Finding | None:
    """Ask about new subjects who look like corrections of another organisation's.

    Two labs' ids mean nothing to each other. But whoever is not one of the labs may be uploading
    for one, and then uses its ids.
    """
    labs, sender = {lab.slug for lab in upload.experiment.labs.all()}, upload.organisation.slug
    theirs: dict[str, list[int]] = {}
    for code, member in enumerate(held.roster):
        if member.organisation != sender and not {sender, member.organisation} <= labs:
            theirs.setdefault(family(member.id), []).append(code)
    comparison = VoteComparison(held, upload.votes)
    alike = [
        subject
        for code, subject in enumerate(upload.votes.subjects)
        if code not in found.known and upload.clash != Clash.NEW
        if any(
            comparison.between(code, one).may_be_mended
            for one in theirs.get(family(subject.id), ())
        )
    ]
    if not alike:
        return None
    return Finding(
        "sent-by-another",
        "error",
        f"Another organisation has sent {named(alike)} too, with mostly the same votes.",
        "Only that organisation can correct its subjects. Sent by you, they would count twice.",
        choices=(Choice("They are other people", {"clash": Clash.NEW.value}),),
    )


class _UploadSubjects:
    """An upload's subjects beside those of its lab's other uploads."""

    def __init__(self, upload: Upload, place: Place, held: Merged) -> None:
        self.upload, self.place, self.written = upload, place, upload.votes.subjects
        self.labels = list(dict.fromkeys(subject.lab for subject in self.written))
        self.found = Identification(
            held,
            upload.votes,
            upload.organisation.slug,
            self._kept_names(),
            as_new=upload.clash == Clash.NEW,
            correction=upload.clash == Clash.CORRECTION,
        )

    @cached_property
    def cohorts(self) -> dict[Subject, Cohort]:
        return cohorts_of(self._own([*self.place.earlier, *self.place.later]))

    def apply_answers(self) -> None:
        """Settle each doubt by the first of the upload's `same_as` that fits it."""
        for code, candidates in list(self.found.doubts.items()):
            offered = {self._answer(code, held): held for held in (*candidates, None)}
            if answer := next((one for one in self.upload.same_as if one in offered), None):
                self.found.settle(code, offered[answer])

    def question(self) -> Finding:
        """Ask about the doubts under one lab label. Those under another are asked about next."""
        label = self.written[next(iter(self.found.doubts))].lab
        doubts = {
            code: some
            for code, some in self.found.doubts.items()
            if self.written[code].lab == label
        }
        meanings: dict[str, list[Subject]] = {}
        for code, candidates in doubts.items():
            for held in candidates:
                meanings.setdefault(self._answer(code, held), []).append(held)
        message = f"This upload has {named([self.written[code] for code in doubts])}. "
        if all(len(candidates) == 1 for candidates in doubts.values()):
            sent = [candidates[0] for candidates in doubts.values()]
            message += f"Your lab has already sent {traced(sent, self.cohorts)}"
            if all(self.found.compare(code, some[0]).sent_again for code, some in doubts.items()):
                message += ", with the same votes"
            message += ". Are these the same people?"
            choices = [Choice("The same people", self._options(*meanings))]
        else:
            message += "Your lab has already sent several people under such an id. Who is meant?"
            choices = [
                Choice(sentence(traced(sent, self.cohorts)), self._options(answer))
                for answer, sent in meanings.items()
            ]
        as_new = self._options(self._answer(next(iter(doubts)), None))
        if not self.found.known and len(doubts) == len(self.found.doubts):
            as_new = {"clash": Clash.NEW.value}
        fix = (
            "A person who was sent before counts once, under the id and label first sent. If the "
            "answer differs from subject to subject, send them in separate files."
        )
        choices.append(Choice(str(Clash.NEW.label), as_new))
        return Finding("subjects-unclear", "error", message, fix, choices=tuple(choices))

    def remarks(self) -> list[Finding]:
        """A note on subjects who are listed under another name, and a warning about copies."""
        findings = []
        if renamed := [one for code, one in self.found.known.items() if one != self.written[code]]:
            message = f"Listed under the ids and labels sent earlier: {named(renamed)}."
            fix = "To change those, withdraw the earlier uploads, and have this one read again."
            known = self.found.known.items()
            drops_labels = any(self.written[code].lab and not one.lab for code, one in known)
            severity: Severity = "warning" if drops_labels else "info"
            findings.append(Finding("subjects-renamed", severity, message, fix))
        if copies := self.found.copies():
            message = (
                f"Counted as new, though nearly all their votes are those of "
                f"{traced(list(copies.values()), self.cohorts)}."
            )
            fix = "If they are the same people, withdraw this upload."
            findings.append(Finding("subjects-alike", "warning", message, fix))
        return findings

    def _kept_names(self) -> dict[int, Subject]:
        """The names from the reading that this one replaces, unless the answers have changed."""
        upload, replaced = self.upload, self.place.superseded
        as_new = upload.clash == Clash.NEW
        if replaced is None or as_new != (replaced.clash == Clash.NEW):
            return {}
        if upload.same_as and upload.same_as != replaced.same_as:
            return {}
        kept = names_as_before(self.written, replaced.votes.subjects, list(self.cohorts))
        # New subjects overwrite nobody, so those that were sent again must prove it afresh.
        earlier = cohorts_of(self._own(self.place.earlier)) if as_new else {}
        return {code: name for code, name in kept.items() if name not in earlier}

    def _own(self, uploads: Sequence[Upload]) -> list[Upload]:
        return [one for one in uploads if one.organisation_id == self.upload.organisation_id]

    def _answer(self, code: int, held: Subject | None) -> str:
        """The entry of `same_as` that takes subject `code` for `held`."""
        key = NOBODY if held is None else self.cohorts[held].key
        return answer_for(key, self.written[code].lab, self.labels)

    def _options(self, *answers: str) -> dict[str, Any]:
        return {"same_as": [*self.upload.same_as, *answers]}
