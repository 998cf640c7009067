"""Whose details a side file or a form gives, and the question when that is unclear."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

from accounts.models import Organisation
from experiments.common.cohorts import NOBODY, Cohort, answer_for, cohorts_in, named, traced
from experiments.common.errors import Question
from experiments.models import Experiment
from experiments.models.planning import SubjectProfile
from experiments.planning.services.roster_profiles import RosterProfiles
from screening.findings import Choice
from screening.people.namesakes import Namesakes, family, is_marked, loose, unmarked
from screening.planning.fields import stated
from screening.remarks import sentence
from screening.votes import Subject

_OF_A_PERSON = ("age", "gender", "date")


class LabProfiles:
    """One lab's profiles, to be updated for the subjects that one request names.

    Args:
        experiment: It must be locked.
        organisation: The lab.
        written: The subjects as the request names them.
        same_as: The lab's answers so far. The first that fits an id decides.
        details: What files state of `written`. Details that are plainly another person's than the
            profile's raise the question too.
        editing: The profile that the request is about, if it is about one.

    Attributes:
        names: For each of `written`, the name under which they voted, or theirs if they have not.

    Raises:
        Question: An id could be several people.
    """

    def __init__(
        self,
        experiment: Experiment,
        organisation: Organisation,
        written: Sequence[Subject],
        same_as: Sequence[str],
        editing: SubjectProfile | None = None,
        details: Mapping[Subject, Mapping[str, Any]] | None = None,
    ) -> None:
        self._details = details or {}
        self.experiment, self.organisation, self.same_as = experiment, organisation, same_as
        own = [one for one in experiment.analysis.roster if one.organisation == organisation.slug]
        joined = RosterProfiles(experiment, own).profiles
        self._voters = {Subject(one.id, one.lab): joined.get(one) for one in own}
        rows = experiment.subjectprofiles.filter(organisation=organisation)
        self._unmatched = list(rows.exclude(pk__in=[profile.pk for profile in joined.values()]))
        edited = [name for name, profile in self._voters.items() if editing and profile == editing]
        self.names = dict.fromkeys(written, edited[0]) if edited else self._identify(written)

    def update(self, written: Subject, values: dict[str, Any]) -> SubjectProfile:
        """Save the parsed `values` into the subject's profile, and return it."""
        name = self.names[written]
        profile = self._voters.get(name) or self._unmatched_profile(
            written if name in self._voters else name
        )
        if name in self._voters:
            # Under the voter's full name, it stays theirs when a namesake arrives.
            profile.subject_id, profile.subject_lab = name.id, name.lab or ""
            self._voters[name] = profile
            self._unmatched = [other for other in self._unmatched if other is not profile]
        profile.values = stated(replace(profile.record, **values))
        profile.save()
        return profile

    def are_two(self, one: Subject, other: Subject) -> bool:
        """Whether these names, both given for one written id, are of two people."""
        if one == other:
            return False
        marked_apart = one.id != other.id and (is_marked(one.id) or is_marked(other.id))
        return marked_apart or {one, other} <= self._voters.keys()

    def _unmatched_profile(self, written: Subject) -> SubjectProfile:
        """The profile under this name that is nobody's yet, which may be a new one."""
        label = written.lab or ""
        alike = [profile for profile in self._unmatched if profile.is_about(written.id, label)]
        if alike:
            return min(alike, key=lambda profile: profile.subject_id != written.id)
        own = {"experiment": self.experiment, "organisation": self.organisation}
        self._unmatched.append(SubjectProfile(subject_id=written.id, subject_lab=label, **own))
        return self._unmatched[-1]

    def _identify(self, written: Sequence[Subject]) -> dict[Subject, Subject]:
        distinct = list(dict.fromkeys(written))
        # A sheet's labels may show two labs; a file's name without a label claims nobody.
        namesakes = Namesakes(self._voters, [subject for subject in distinct if subject.lab])
        labels = list(dict.fromkeys(subject.lab for subject in distinct))
        names, doubts = {}, {}
        for subject in distinct:
            candidates = namesakes.closest(subject) or [
                voter
                for voter in namesakes.alike(subject)
                if not namesakes.seem_two_labs(subject.lab, voter.lab)
            ]
            if not candidates:
                names[subject] = subject
            elif len(candidates) == 1 and self._is_surely(subject, candidates[0]):
                names[subject] = candidates[0]
            else:
                offered = {
                    answer_for(key, subject.lab, labels): name
                    for key, name in self._offered(subject, candidates).items()
                }
                if answer := next((one for one in self.same_as if one in offered), None):
                    names[subject] = offered[answer]
                else:
                    doubts[subject] = offered
        if doubts:
            raise self._question(doubts)
        return names

    def _offered(self, subject: Subject, candidates: Sequence[Subject]) -> dict[str, Subject]:
        """The name that each possible answer gives the subject.

        Somebody who has not voted needs a name that no voter could be taken to have.
        """
        offered = {self._cohorts[voter].key: voter for voter in candidates}
        if not any(_only_spelt_otherwise(subject, voter) for voter in candidates):
            offered[NOBODY] = subject
        elif not any(self._is_surely(subject, voter) for voter in candidates):
            marked = (replace(subject, id=f"{unmarked(subject.id)} ({n})") for n in count(2))
            offered[NOBODY] = next(name for name in marked if name not in self._voters)
        return offered

    def _is_surely(self, written: Subject, voter: Subject) -> bool:
        """Whether the names agree, and the details do too, but for what one slip could explain."""
        profile, new = self._voters[voter], self._details.get(written, {})
        held = profile.values if profile else {}
        stated_twice = (name for name in _OF_A_PERSON if held.get(name) and new.get(name))
        differences = sum(held[name] != new[name] for name in stated_twice)
        return _only_spelt_otherwise(written, voter) and differences < 2

    def _question(self, doubts: dict[Subject, dict[str, Subject]]) -> Question:
        """Ask about the doubts under one lab label. Those under another are asked about next."""
        label = next(iter(doubts)).lab
        asked = [subject for subject in doubts if subject.lab == label]
        meanings: dict[str, list[Subject]] = {}
        for subject in asked:
            for answer, name in doubts[subject].items():
                meanings.setdefault(answer, []).append(name)
        choices = [
            Choice(
                "Somebody who has not voted yet"
                if names[0] not in self._voters
                else sentence(traced(names, self._cohorts)),
                {"same_as": [*self.same_as, answer]},
            )
            for answer, names in meanings.items()
        ]
        detail = f"Who is meant by {named(asked)}? Nothing is saved until you say."
        return Question("subjects-unclear", detail, choices)

    @cached_property
    def _cohorts(self) -> dict[Subject, Cohort]:
        return cohorts_in(self.experiment, self.organisation.slug)


def _only_spelt_otherwise(written: Subject, voter: Subject) -> bool:
    """Whether the two differ in no more than spelling, or a label that one of them lacks."""
    same_id = family(written.id) == family(voter.id) and is_marked(written.id) == is_marked(
        voter.id
    )
    return same_id and (not (written.lab and voter.lab) or loose(written.lab) == loose(voter.lab))
