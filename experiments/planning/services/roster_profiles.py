"""An experiment's subjects, joined with what their labs recorded about them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from experiments.models import Action, Category, Experiment
from experiments.models.planning import SubjectProfile
from experiments.models.reviews import decisions_on
from screening.ids import plain_subject
from screening.merging import Member
from screening.planning.eligibility import Eligibility, eligibility, keeps_ineligible
from screening.planning.facts import Panellist
from screening.planning.records import Setup, SubjectRecord

_EYE_WORDS = ("acuity", "colour", "eye test")
_ERASED_FAILURES = {
    Category.VISION.value: "failed an eye test; the details are erased",
    Category.INELIGIBLE.value: "the details are erased",
}


class RosterProfiles:
    """The subjects who voted in an experiment, matched to their profiles and labs' set-ups.

    The rows are read once, so make a new instance after a change.

    Attributes:
        experiment: The experiment that they voted in.
        roster: The subjects, as their labs know them.
        rules: The requirements of the campaign's plan.
    """

    def __init__(self, experiment: Experiment, roster: Sequence[Member]) -> None:
        self.experiment, self.roster = experiment, roster
        self.rules = experiment.campaign.plan.requirements

    @cached_property
    def profiles(self) -> dict[Member, SubjectProfile]:
        """The profile of each subject who has one.

        An id and label exactly as in the votes win over another spelling. A profile that could mean
        either of two subjects is given to neither.
        """
        namesakes: dict[tuple[str, str], list[Member]] = defaultdict(list)
        for member in self.roster:
            namesakes[member.organisation, plain_subject(member.id)].append(member)
        joined: dict[Member, SubjectProfile] = {}
        for profile in self.experiment.subjectprofiles.select_related("organisation"):
            lab = profile.subject_lab
            alike = namesakes[profile.organisation.slug, plain_subject(profile.subject_id)]
            alike = [member for member in alike if not lab or member.lab in (lab, None)]
            exact = [member for member in alike if member.id == profile.subject_id]
            exact = [member for member in exact if (member.lab or "") == lab] or exact
            if len(exact) == 1:
                joined[exact[0]] = profile
            elif len(alike) == 1:
                joined.setdefault(alike[0], profile)
        return joined

    @cached_property
    def _setups(self) -> dict[str, Setup]:
        setups = self.experiment.labsetups.select_related("organisation")
        return {setup.organisation.slug: setup.record for setup in setups}

    @cached_property
    def panel_size(self) -> int:
        """How many subjects voted, not counting those whom a person has discarded."""
        decided = decisions_on(self.experiment, self.roster).values()
        return len(self.roster) - sum(decision.action == Action.DISCARD for decision in decided)

    def panellist(self, member: Member) -> Panellist:
        """A subject as the plan's checks read them, with a blank record if they have no profile."""
        profile, setup = self.profiles.get(member), self._setups.get(member.organisation, Setup())
        record = profile.record if profile else SubjectRecord()
        return Panellist(record, bool(setup.audio), setup.technology == "autostereoscopic")

    def eligibility(self, profile: SubjectProfile) -> Eligibility:
        """Test a profile against the plan. Hearing counts only if its lab's set-up has audio.

        A failure whose details were erased stands until every test is stated afresh.
        """
        audio = self._setups.get(profile.organisation.slug, Setup()).audio
        found = eligibility(profile.record, self.rules, audio=bool(audio))
        if profile.erased_failure and found.not_stated and not found.failed:
            return Eligibility((_ERASED_FAILURES[profile.erased_failure],), ())
        return found

    def failure(self, profile: SubjectProfile) -> str:
        """The `Category` under which the profile fails the plan, or "" if it does not."""
        failed = self.eligibility(profile).failed
        return _category(failed) if failed else ""

    def discards(self) -> dict[Member, tuple[str, str]]:
        """The category and the reason for each subject whom the plan discards as ineligible.

        There are none once the panel is large enough for the plan to keep such subjects.
        """
        failures = {
            member: self.eligibility(profile).failed for member, profile in self.profiles.items()
        }
        if not any(failures.values()) or keeps_ineligible(self.rules, self.panel_size):
            return {}
        return {
            member: (_category(reasons), "; ".join(reasons))
            for member, reasons in failures.items()
            if reasons
        }


def _category(reasons: Sequence[str]) -> str:
    """The category of a discard: vision if a reason is about the eyes, else ineligible."""
    eyes = any(word in reason for reason in reasons for word in _EYE_WORDS)
    return (Category.VISION if eyes else Category.INELIGIBLE).value
