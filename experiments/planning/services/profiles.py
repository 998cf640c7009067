"""What labs record about their subjects, and the plan's side files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from accounts.models import Organisation, User
from experiments.common import audit, guards
from experiments.common.errors import Invalid
from experiments.models import Blob, Experiment
from experiments.models.planning import SideFile, SubjectProfile
from experiments.planning import access as visible
from experiments.planning.services.input_errors import refusing_bad_input
from experiments.planning.services.roles import lab_for
from experiments.planning.services.roster_profiles import RosterProfiles
from experiments.results.services import analyses
from screening.findings import Finding
from screening.formats.containers.files import InputFile
from screening.planning.eligibility import Eligibility
from screening.planning.fields import parse_values, stated
from screening.planning.records import SubjectRecord
from screening.planning.side_files import read_side_files


@dataclass(frozen=True)
class ProfileStatus:
    """A subject's profile, with what follows from it.

    Attributes:
        profile: What the lab recorded.
        eligibility: Which of the plan's tests the subject fails, and which are not stated.
        has_votes: Whether the profile was matched to a subject who voted.
        discarded: Whether the plan discards that subject for a failed test.
    """

    profile: SubjectProfile
    eligibility: Eligibility
    has_votes: bool
    discarded: bool


def with_status(viewer: User, experiment: Experiment) -> list[ProfileStatus]:
    """List the experiment's subject profiles that the viewer sees, each with its status."""
    roster = RosterProfiles(experiment, experiment.analysis.roster)
    voted = {profile.pk for profile in roster.profiles.values()}
    discarded = {roster.profiles[member].pk for member in roster.discards()}
    return [
        ProfileStatus(
            profile, roster.eligibility(profile), profile.pk in voted, profile.pk in discarded
        )
        for profile in visible.subject_profiles(viewer, experiment)
    ]


def import_files(
    *, actor: User, experiment: Experiment, files: Sequence[InputFile], lab: str | None = None
) -> tuple[int, list[Finding]]:
    """Store a lab's side files, and update its subjects' profiles from them.

    A file replaces the earlier one of its name; the values that it states replace the earlier ones.
    If one file is faulty, none is taken.

    Args:
        actor: A user who works on the experiment.
        experiment: An experiment that is collecting.
        files: Side files, spreadsheets of subjects and attachments, loose or zipped.
        lab: The slug of the lab that the ILG acts for; None for the actor's own organisation.

    Returns:
        How many files were taken, and the warnings about them.
    """
    with refusing_bad_input():
        side_files, findings = read_side_files(files, experiment.code)
    with analyses.changing(actor, experiment):
        organisation = lab_for(actor, experiment, lab)
        profiles = _LabProfiles(experiment, organisation)
        for side_file in side_files:
            experiment.sidefiles.update_or_create(
                organisation=organisation,
                name=side_file.name,
                defaults={
                    "blob_id": Blob.store(side_file.content),
                    "subject_id": side_file.subject or "",
                    "hrc": side_file.hrc or "",
                    "hrc_description": side_file.hrc_description,
                },
            )
            for (subject, label), values in side_file.subjects.items():
                profiles.update(subject, label, values)
        summary = f"added side files ({len(side_files)})"
        audit.record(actor, experiment, "side-files-added", summary, private_to=organisation)
    return len(side_files), findings


def state_subject(
    *,
    actor: User,
    experiment: Experiment,
    subject: str,
    values: Mapping[str, object],
    label: str = "",
    lab: str | None = None,
) -> SubjectProfile:
    """Record details of one subject, in a new profile or the one that they have.

    Args:
        actor: A user who works on the experiment.
        experiment: An experiment that is collecting.
        subject: The subject's id, as in the votes file.
        values: Unparsed values, by the name of a field of `SubjectRecord`. A blank one is no longer
            stated, and those not named stay.
        label: What the votes file's own lab column says, where two subjects share an id.
        lab: The slug of the lab that the ILG acts for; None for the actor's own organisation.

    Returns:
        The saved profile.
    """
    subject = subject.strip()
    if not 0 < len(subject) <= 200:
        raise Invalid(subject="Give the subject's id, as in the votes file.")
    with refusing_bad_input():
        parsed = parse_values(SubjectRecord, values)
    with analyses.changing(actor, experiment):
        organisation = lab_for(actor, experiment, lab)
        profile = _LabProfiles(experiment, organisation).update(subject, label, parsed)
        summary = f"recorded details of subject {subject}"
        audit.record(actor, experiment, "subject-stated", summary, private_to=organisation)
    return profile


def remove(*, actor: User, row: SubjectProfile | SideFile) -> None:
    """Delete a subject's profile or a side file. Its lab or the ILG may, while collecting.

    Removing a file leaves the subjects' details that were read from it.
    """
    experiment = row.experiment
    with analyses.changing(actor, experiment):
        guards.require_own_or_ilg(actor, experiment, row.organisation.slug)
        what = (
            f"the file {row}"
            if isinstance(row, SideFile)
            else f"subject {row.subject_id}'s details"
        )
        audit.record(
            actor, experiment, "details-removed", f"removed {what}", private_to=row.organisation
        )
        row.delete()


class _LabProfiles:
    """One lab's profiles. Two spellings of an id are one subject, unless both have voted."""

    def __init__(self, experiment: Experiment, organisation: Organisation) -> None:
        self.experiment, self.organisation = experiment, organisation
        roster = experiment.analysis.roster
        self.voters = {member.id for member in roster if member.organisation == organisation.slug}
        self.profiles = list(experiment.subjectprofiles.filter(organisation=organisation))

    def update(self, subject: str, label: str, values: dict[str, Any]) -> SubjectProfile:
        """Save the parsed `values` into the subject's profile, and return it."""
        profile = self._find_or_add(subject, label)
        profile.values = stated(replace(profile.record, **values))
        profile.save()
        return profile

    def _find_or_add(self, subject: str, label: str) -> SubjectProfile:
        alike = [profile for profile in self.profiles if profile.is_about(subject, label)]
        exact_first = sorted(alike, key=lambda profile: profile.subject_id != subject)
        for profile in exact_first:
            both_voted = {profile.subject_id, subject} <= self.voters
            if profile.subject_id == subject or not both_voted:
                return profile
        self.profiles.append(
            SubjectProfile(
                experiment=self.experiment,
                organisation=self.organisation,
                subject_id=subject,
                subject_lab=label,
            )
        )
        return self.profiles[-1]
