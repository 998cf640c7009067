"""Every place in which an experiment holds something about a subject, and how it is cleared."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from django.db.models import Model, Q

from experiments.erasure.services.person import ERASED, Person
from experiments.models import (
    Analysis,
    AuditEvent,
    Blob,
    Decision,
    Experiment,
    Job,
    Upload,
)
from experiments.models.checkpoints import Checkpoint, data_of
from experiments.models.planning import SideFile, SubjectProfile
from experiments.planning.services.roster_profiles import RosterProfiles
from screening.findings import InputError
from screening.formats import InputFile
from screening.ids import plain_subject
from screening.merging import Member, Merged
from screening.planning import side_files
from screening.votes import Votes

# How the history names the subject that an entry is about.
_SUBJECT_IN_HISTORY = {
    "subject-discarded": re.compile(r"discarded subject (.+?) of ", re.S),
    "subject-kept": re.compile(r"kept subject (.+?) of ", re.S),
    "decision-undone": re.compile(r"took back the decision to \w+ subject (.+?) of ", re.S),
    "subject-stated": re.compile(r"recorded details of subject (.+)", re.S),
}
_REMOVED_FILE = "removed the file "


def clear(experiment: Experiment, person: Person, files: Collection[int]) -> None:
    """Clear a locked experiment of the person, and of the side `files` with these ids.

    The blobs that this leaves unused are not deleted.
    """
    data = data_of(experiment)
    kept = _cleared_rows(experiment, [experiment, *data], person, files)
    for row in data:
        if row not in kept:
            row.delete()
    if experiment.in_correction:
        checkpoint = Checkpoint.of(experiment)
        for state in checkpoint.uploads:
            state["withdrawn_reason"] = person.without_mentions(state["withdrawn_reason"])
        rows = _cleared_rows(experiment, checkpoint.rows, person, files)
        experiment.before_correction_id = checkpoint.store_with(rows)
    for row in kept:
        row.save()
    for upload in experiment.uploads.filter(organisation=person.organisation):
        _clear_upload(upload, person)
    for analysis in experiment.analyses.all():
        _clear_analysis(analysis, person)
    decisions = (row for row in kept if isinstance(row, Decision))
    of_others = {row.reason for row in decisions if row.subject_id == person.new_id}
    for event in experiment.events.filter(Q(private_to=None) | Q(private_to=person.organisation)):
        _clear_event(event, person, of_others)
    _clear_comments(experiment, person)


def subject_of(event: AuditEvent) -> str | None:
    """The id of the subject whom a history entry is about, if it is about one."""
    pattern = _SUBJECT_IN_HISTORY.get(event.action)
    if not (pattern and (named := pattern.match(event.summary))):
        return None
    # An id or the lab's name may have an "of" too. The name tells which, unless it has changed.
    rest, lab = event.summary[named.start(1) :], f" of {event.private_to}"
    return rest.removesuffix(lab) if rest.endswith(lab) else named[1]


def drop_earlier_totals(experiment: Experiment) -> None:
    """Drop the demographics of the analyses that nobody approved or can approve any more.

    The totals of two analyses in a row may differ by one person's age and gender.
    """
    earlier = experiment.analyses.exclude(pk=experiment.analysis.pk)
    for analysis in earlier.exclude(pk__in=experiment.reviews.values("analysis")):
        analysis.inputs["context"]["demographics"] = {"age": {}, "gender": {}}
        analysis.stored_inputs_id = Blob.store_json(analysis.inputs)
        analysis.save(update_fields=["stored_inputs"])


def _cleared_rows(
    experiment: Experiment, rows: Iterable[Model], person: Person, files: Collection[int]
) -> list[Model]:
    """Clear the experiment's row and its data, live or from a checkpoint. Returns what stays."""
    plan = RosterProfiles(experiment, ())
    kept = []
    for row in rows:
        if isinstance(row, Experiment):
            _clear_experiment(row, person)
        stays = True
        if getattr(row, "organisation_id", None) == person.organisation.pk:
            if isinstance(row, SideFile):
                stays = row.pk not in files and _clear_side_file(row, person)
            elif isinstance(row, SubjectProfile):
                stays = _clear_profile(row, person, plan)
            elif isinstance(row, Decision):
                stays = _clear_decision(row, person)
        if stays:
            kept.append(row)
    return kept


def _clear_side_file(file: SideFile, person: Person) -> bool:
    """Returns whether it stays."""
    is_theirs = bool(file.subject_id) and person.is_called(file.subject_id, file.subject_lab)
    if is_theirs or _tells_of(file, person):
        return False
    file.subject_id = person.id_for(file.subject_id)
    return True


def _clear_profile(profile: SubjectProfile, person: Person, plan: RosterProfiles) -> bool:
    """Returns whether it stays. Of the person's own, only a failure that counted is left."""
    if not person.is_called(profile.subject_id, profile.subject_lab):
        profile.subject_id = person.id_for(profile.subject_id)
        if notes := profile.values.get("questionnaire"):
            profile.values["questionnaire"] = person.without_mentions(notes)
        return True
    applied = plain_subject(profile.subject_id) == plain_subject(person.member.id)
    profile.erased_failure, profile.values = plan.failure(profile), {}
    if person.renamed:
        profile.subject_id = person.new_id
    return applied and bool(profile.erased_failure)


def _clear_decision(decision: Decision, person: Person) -> bool:
    """Returns whether it stays. One under another spelling of a name never applied, and goes."""
    is_theirs = person.is_called(decision.subject_id, decision.subject_lab)
    if is_theirs and person.renamed and decision.subject_id != person.member.id:
        return False
    decision.reason = ERASED if is_theirs else person.without_mentions(decision.reason)
    decision.subject_id = person.id_for(decision.subject_id)
    return True


def _tells_of(file: SideFile, person: Person) -> bool:
    """Whether a side file has the person's name in its own, or is a sheet with a row on them."""
    if person.without_id(file.name) != file.name:
        return True
    if file.subject_id or file.hrc:
        return False
    try:
        parsed, _ = side_files.read_side_files([InputFile(file.name, Blob.load(file.blob_id))], "")
    except InputError:
        return False
    return any(person.is_called(*name) for one in parsed for name in one.subjects)


def _clear_experiment(experiment: Experiment, person: Person) -> None:
    for field in ("description", "correction_reason", "override_reason"):
        setattr(experiment, field, person.without_mentions(getattr(experiment, field)))
    if person.renamed and experiment.stored_votes_id:
        merged = experiment.merged_votes()
        roster = tuple(_renamed(member, person) for member in merged.roster)
        votes = _with_ids(merged.votes, [member.id for member in roster])
        experiment.stored_votes_id = Blob.store(Merged(votes, roster).to_bytes())


def _clear_upload(upload: Upload, person: Person) -> None:
    upload.withdrawn_reason = person.without_mentions(upload.withdrawn_reason)
    upload.findings, upload.effect = person.without_id([upload.findings, upload.effect])
    if person.renamed and upload.stored_votes_id:
        ids = [person.id_for(subject.id) for subject in upload.votes.subjects]
        upload.stored_votes_id = Blob.store(_with_ids(upload.votes, ids).to_bytes())
    upload.save()
    for file in upload.files.all():
        if (name := person.without_id(file.name)) != file.name:
            file.name = name[-255:]
            file.save(update_fields=["name"])


def _clear_analysis(analysis: Analysis, person: Person) -> None:
    """Its digest stays, so a review that names it still holds."""
    inputs, roster = analysis.inputs, analysis.roster
    for row in inputs["decisions"]:
        member = roster[row["subject"]]
        if member.organisation == person.member.organisation:
            is_theirs = person.is_called(member.id, member.lab)
            row["reason"] = ERASED if is_theirs else person.without_mentions(row["reason"])
    inputs["roster"] = [_renamed(member, person) for member in roster]
    analysis.stored_inputs_id = Blob.store_json(inputs)
    analysis.save(update_fields=["stored_inputs"])


def _clear_event(event: AuditEvent, person: Person, of_others: Collection[str]) -> None:
    """An entry has no lab label, so one whose reason is `of_others` is about a namesake."""
    summary, reason = person.without_id(event.summary), person.without_mentions(event.reason)
    subject = subject_of(event)
    if reason and subject and person.is_called(subject) and event.reason not in of_others:
        reason = ERASED
    if event.summary.startswith(_REMOVED_FILE):
        stem = event.summary.removeprefix(_REMOVED_FILE).rpartition(".")[0]
        about = side_files.about(f"{stem}.txt")
        if about and about.subject and person.is_called(about.subject):
            summary = _REMOVED_FILE + ERASED
    if (summary, reason) != (event.summary, event.reason):
        event.summary, event.reason = summary, reason
        event.save(update_fields=["summary", "reason"])


def _clear_comments(experiment: Experiment, person: Person) -> None:
    """Clear what the ILG wrote about the experiment, and the mails that quote anyone."""
    for rows, field in (
        (experiment.reviews, "comment"),
        (experiment.rule_requests, "reason"),
        (experiment.datasets, "withdrawn_reason"),
    ):
        for pk, text in rows.values_list("pk", field):
            rows.filter(pk=pk).update(**{field: person.without_mentions(text)})
    links = [dataset.get_absolute_url() for dataset in experiment.datasets.all()]
    for link in (experiment.get_absolute_url(), *links):
        for job in Job.objects.filter(kind="mail", arguments__body__icontains=link):
            job.arguments["body"] = person.without_mentions(job.arguments["body"])
            job.save(update_fields=["arguments"])


def _renamed(member: Member, person: Person) -> Member:
    is_of_their_lab = member.organisation == person.member.organisation
    return member._replace(id=person.id_for(member.id)) if is_of_their_lab else member


def _with_ids(votes: Votes, ids: Iterable[str]) -> Votes:
    pairs = zip(votes.subjects, ids, strict=True)
    return replace(votes, subjects=tuple(replace(subject, id=new) for subject, new in pairs))
