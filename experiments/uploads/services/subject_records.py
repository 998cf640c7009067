"""Warnings about decisions and subjects' details, which go by name and outlive the votes."""

from collections.abc import Sequence

from experiments.common.cohorts import named
from experiments.models import Experiment, Upload, UploadStatus
from experiments.models.reviews import decisions_on
from experiments.planning.services.roster_profiles import RosterProfiles
from screening.findings import Finding
from screening.merging import Member, Overlay
from screening.people.namesakes import family
from screening.remarks import first_few
from screening.votes import Subject


def check(upload: Upload, overlay: Overlay, roster: Sequence[Member]) -> list[Finding]:
    """Warn of what is recorded about subjects, and may now miss them or fall on others.

    Args:
        upload: The new upload.
        overlay: Its votes over those before it.
        roster: The experiment's subjects, once the upload counts.
    """
    experiment = upload.experiment
    added = {overlay.roster[code] for code in overlay.subject_codes} - {*experiment.analysis.roster}
    changed = added | {overlay.roster[code] for code in overlay.clashing_subjects}
    return [
        *_check_decisions(experiment, roster, changed),
        *_check_inherited_details(upload, roster, added),
        *_check_unmatched(upload, roster, added),
    ]


def _check_decisions(
    experiment: Experiment, roster: Sequence[Member], changed: set[Member]
) -> list[Finding]:
    messages = [
        f"The earlier decision to {decision} applies to these votes too."
        for member, decision in decisions_on(experiment, roster).items()
        if member in changed
    ]
    fix = "If it should not, have it taken back."
    return first_few([Finding("decision-stands", "warning", message, fix) for message in messages])


def _check_inherited_details(
    upload: Upload, roster: Sequence[Member], added: set[Member]
) -> list[Finding]:
    """A warning if details discard an added subject whose name a withdrawn upload had used."""
    discarded = [
        one for one in RosterProfiles(upload.experiment, roster).discards() if one in added
    ]
    if not discarded:
        return []
    withdrawn = upload.experiment.uploads.filter(
        organisation=upload.organisation, outcome=UploadStatus.WITHDRAWN
    ).exclude(stored_votes=None)
    used = {subject.id for other in withdrawn for subject in other.votes.subjects}
    heirs = [Subject(member.id, member.lab) for member in discarded if member.id in used]
    if not heirs:
        return []
    message = (
        f"The details on record discard {named(heirs)}. A withdrawn upload had such an id too."
    )
    fix = "If they are another person's details, correct or remove them."
    return [Finding("details-stand", "warning", message, fix)]


def _check_unmatched(upload: Upload, roster: Sequence[Member], added: set[Member]) -> list[Finding]:
    """A warning about decisions and details that fit nobody, though an added id is like theirs."""
    experiment, families = upload.experiment, {family(member.id) for member in added}
    matched = {
        *decisions_on(experiment, roster).values(),
        *RosterProfiles(experiment, roster).profiles.values(),
    }
    labels = {member.lab for member in roster}
    unmatched = dict.fromkeys(
        Subject(row.subject_id, row.subject_lab or None)
        for rows in (experiment.decisions, experiment.subjectprofiles)
        for row in rows.filter(organisation=upload.organisation)
        if row not in matched
        and family(row.subject_id) in families
        and (not row.subject_lab or row.subject_lab not in labels)
    )
    if not unmatched:
        return []
    message = (
        f"A decision or details are on record for {named(list(unmatched))}. They fit no single "
        "subject's id and label, so they apply to nobody."
    )
    fix = "If they are about subjects who voted, record them again and say who is meant."
    return [Finding("records-unmatched", "warning", message, fix)]
