"""What labs record about their subjects, and the plan's side files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from accounts.models import Organisation, User
from experiments.common import audit, guards
from experiments.common.errors import Invalid
from experiments.common.pseudonyms import pseudonyms_of
from experiments.models import Blob, Experiment
from experiments.models.planning import SideFile, SubjectProfile
from experiments.planning import access as visible
from experiments.planning.services.input_errors import refusing_bad_input
from experiments.planning.services.lab_profiles import LabProfiles
from experiments.planning.services.roles import lab_for
from experiments.planning.services.roster_profiles import RosterProfiles
from experiments.results.services import analyses
from screening.findings import Finding
from screening.formats.containers.files import InputFile
from screening.planning.eligibility import Eligibility
from screening.planning.fields import parse_values
from screening.planning.records import SubjectRecord
from screening.planning.side_files import ParsedSideFile, read_side_files
from screening.remarks import listing
from screening.votes import Subject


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
    *,
    actor: User,
    experiment: Experiment,
    files: Sequence[InputFile],
    lab: str | None = None,
    same_as: Sequence[str] = (),
) -> tuple[int, list[Finding]]:
    """Store a lab's side files, and update its subjects' profiles from them.

    A file replaces the earlier one of its name about the same subject, and the values that it
    states replace the earlier ones. If one file is faulty, none is taken.

    Args:
        actor: A user who works on the experiment.
        experiment: An experiment that is collecting.
        files: Side files, spreadsheets of subjects and attachments, loose or zipped.
        lab: The slug of the lab that the ILG acts for; None for the actor's own organisation.
        same_as: Who is meant by ids that could be several people, as a `Question`'s choice says.

    Returns:
        How many files were taken, and the warnings about them.

    Raises:
        Question: An id could be several people, and `same_as` does not say which.
    """
    with refusing_bad_input():
        side_files, findings = read_side_files(files, experiment.code)
    with analyses.changing(actor, experiment):
        organisation = lab_for(actor, experiment, lab)
        details = {
            Subject(id_, label or None): values
            for file in side_files
            for (id_, label), values in file.subjects.items()
        }
        written = [*(Subject(file.subject) for file in side_files if file.subject), *details]
        profiles = LabProfiles(experiment, organisation, written, same_as, details=details)
        findings += _check_erased(experiment, organisation, written)
        for side_file in side_files:
            _store(side_file, profiles)
            for (subject, label), values in side_file.subjects.items():
                profiles.update(Subject(subject, label or None), values)
        summary = f"added side files ({len(side_files)})"
        audit.record(actor, experiment, "side-files-added", summary, private_to=organisation)
    return len(side_files), findings


def _check_erased(
    experiment: Experiment, organisation: Organisation, written: Sequence[Subject]
) -> list[Finding]:
    """A warning if the files bring back someone whose id an erasure has replaced."""
    if not (erased := pseudonyms_of(experiment, organisation, [one.id for one in written])):
        return []
    message = f"These files name {listing(list(erased))}, whose details were erased."
    return [Finding("subject-erased", "warning", message, "Erase them again, under that id.")]


def _store(side_file: ParsedSideFile, profiles: LabProfiles) -> None:
    """Keep a side file, in place of the lab's earlier one of its name about the same subject."""
    files = profiles.experiment.sidefiles
    about = profiles.names[Subject(side_file.subject)] if side_file.subject else Subject("")
    own = {"organisation": profiles.organisation, "name": side_file.name}
    about_them = (
        earlier
        for earlier in files.filter(**own)
        if not profiles.are_two(Subject(earlier.subject_id, earlier.subject_lab or None), about)
    )
    row = next(about_them, None) or SideFile(experiment=profiles.experiment, **own)
    row.blob_id = Blob.store(side_file.content)
    row.subject_id, row.subject_lab = about.id, about.lab or ""
    row.hrc, row.hrc_description = side_file.hrc or "", side_file.hrc_description
    row.save()


def state_subject(
    *,
    actor: User,
    experiment: Experiment,
    subject: str,
    values: Mapping[str, object],
    label: str = "",
    lab: str | None = None,
    same_as: Sequence[str] = (),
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
        same_as: As for `import_files`.

    Returns:
        The saved profile.
    """
    subject = subject.strip()
    if not 0 < len(subject) <= 200:
        raise Invalid(subject="Give the subject's id, as in the votes file.")
    with refusing_bad_input():
        parsed = parse_values(SubjectRecord, values)
    with analyses.changing(actor, experiment):
        written = Subject(subject, label or None)
        profiles = LabProfiles(experiment, lab_for(actor, experiment, lab), [written], same_as)
        return _record_stated(actor, profiles.update(written, parsed))


def edit(
    *,
    actor: User,
    profile: SubjectProfile,
    values: Mapping[str, object],
    same_as: Sequence[str] = (),
) -> SubjectProfile:
    """Change a profile's `values`, as `state_subject` does, and return it.

    Its lab or the ILG may. Only if it fits no single subject is there a `Question` who is meant.
    """
    experiment = profile.experiment
    with refusing_bad_input():
        parsed = parse_values(SubjectRecord, values)
    with analyses.changing(actor, experiment):
        organisation = lab_for(actor, experiment, profile.organisation.slug)
        written = Subject(profile.subject_id, profile.subject_lab or None)
        profiles = LabProfiles(experiment, organisation, [written], same_as, editing=profile)
        return _record_stated(actor, profiles.update(written, parsed))


def _record_stated(actor: User, profile: SubjectProfile) -> SubjectProfile:
    summary, lab = f"recorded details of subject {profile.subject_id}", profile.organisation
    audit.record(actor, profile.experiment, "subject-stated", summary, private_to=lab)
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
