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
class Listed:
    profile: SubjectProfile
    eligibility: Eligibility
    has_votes: bool
    discarded: bool


def listed(viewer: User, experiment: Experiment) -> list[Listed]:
    panel = RosterProfiles(experiment, experiment.analysis.roster)
    voted = {profile.pk for profile in panel.profiles.values()}
    discarded = {panel.profiles[member].pk for member in panel.discards()}
    return [
        Listed(profile, panel.eligibility(profile), profile.pk in voted, profile.pk in discarded)
        for profile in visible.subject_profiles(viewer, experiment)
    ]


def import_files(
    *, actor: User, experiment: Experiment, files: Sequence[InputFile], lab: str | None = None
) -> tuple[int, list[Finding]]:
    """Side files, spreadsheets of subjects and attachments. Returns how many, and remarks.

    A file replaces the earlier one of its name; the values that it states replace the earlier ones.
    """
    with refusing_bad_input():
        read, findings = read_side_files(files, experiment.code)
    with analyses.changing(actor, experiment):
        organisation = lab_for(actor, experiment, lab)
        profiles = _Profiles(experiment, organisation)
        for side in read:
            experiment.sidefiles.update_or_create(
                organisation=organisation,
                name=side.name,
                defaults={
                    "blob_id": Blob.store(side.content),
                    "subject_id": side.subject or "",
                    "hrc": side.hrc or "",
                    "hrc_description": side.hrc_description,
                },
            )
            for (subject, label), values in side.subjects.items():
                profiles.state(subject, label, values)
        summary = f"added side files ({len(read)})"
        audit.record(actor, experiment, "side-files-added", summary, private_to=organisation)
    return len(read), findings


def state_subject(
    *,
    actor: User,
    experiment: Experiment,
    subject: str,
    values: Mapping[str, object],
    label: str = "",
    lab: str | None = None,
) -> SubjectProfile:
    """`label` is what the votes file's own lab column says, where two subjects share an id."""
    if not 0 < len(subject := subject.strip()) <= 200:
        raise Invalid(subject="Give the subject's id, as in the votes file.")
    with refusing_bad_input():
        parsed = parse_values(SubjectRecord, values)
    with analyses.changing(actor, experiment):
        organisation = lab_for(actor, experiment, lab)
        profile = _Profiles(experiment, organisation).state(subject, label, parsed)
        summary = f"recorded details of subject {subject}"
        audit.record(actor, experiment, "subject-stated", summary, private_to=organisation)
    return profile


def remove(*, actor: User, row: SubjectProfile | SideFile) -> None:
    """Removing a file leaves the details that were read from it."""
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


class _Profiles:
    """One lab's profiles. Two spellings of an id are one subject, unless both have voted."""

    def __init__(self, experiment: Experiment, organisation: Organisation) -> None:
        self.experiment, self.organisation = experiment, organisation
        roster = experiment.analysis.roster
        self.voters = {member.id for member in roster if member.organisation == organisation.slug}
        self.held = list(experiment.subjectprofiles.filter(organisation=organisation))

    def state(self, subject: str, label: str, values: dict[str, Any]) -> SubjectProfile:
        profile = self._find(subject, label)
        profile.values = stated(replace(profile.record, **values))
        profile.save()
        return profile

    def _find(self, subject: str, label: str) -> SubjectProfile:
        alike = [held for held in self.held if held.is_about(subject, label)]
        for profile in sorted(alike, key=lambda held: held.subject_id != subject):
            if profile.subject_id == subject or not {profile.subject_id, subject} <= self.voters:
                return profile
        self.held.append(
            SubjectProfile(
                experiment=self.experiment,
                organisation=self.organisation,
                subject_id=subject,
                subject_lab=label,
            )
        )
        return self.held[-1]
