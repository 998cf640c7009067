"""The worker's side of an upload: read it, merge it with the held votes, and give the verdict."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, replace

from experiments.common import audit, guards, jobs
from experiments.common.pseudonyms import under_pseudonyms
from experiments.models import Blob, Clash, Experiment, Job, Upload, UploadStatus
from experiments.results.services import analyses
from experiments.results.services.subjects import SubjectNames
from experiments.uploads.services import (
    clashes,
    compatibility,
    identities,
    merging,
    proposals,
    subject_records,
)
from screening.findings import Finding, errors_in
from screening.remarks import count, first_few
from screening.slots import in_slots


def process(job: Job, after: Sequence[int] = ()) -> None:
    """Give an upload its verdict. This is the handler of "upload" jobs.

    Jobs run in any order. So the uploads with the ids `after`, which must come first, get their
    verdicts here if they have none yet.
    """
    waiting = Upload.objects.filter(outcome="").select_related("organisation")
    for earlier in waiting.filter(pk__in=after).order_by("pk"):
        _judge(earlier, nullcontext())
    if upload := waiting.filter(job=job).first():
        _judge(upload, jobs.finishing(job))


def _judge(upload: Upload, finishing: AbstractContextManager[None]) -> None:
    """Read an upload, accept its votes if they fit, and store its outcome and findings.

    The files are read before the experiment is locked, and again if its settings changed
    meanwhile. An upload that has an outcome by then, such as a withdrawn one, is left alone.
    """
    experiment = upload.experiment
    proposal = proposals.for_upload(upload)
    proposals.adopt(experiment, proposal)
    settings = experiment.settings
    reading = upload.read(settings)
    with finishing, guards.locked(experiment):
        if Upload.objects.filter(pk=upload.pk).exclude(outcome="").exists():
            return
        proposal = proposal if proposals.is_open_to(upload) else None
        proposals.adopt(experiment, proposal)
        if experiment.settings != settings:
            reading = upload.read(experiment.settings)
        upload.summary = reading.summary
        upload.stored_reading_id = Blob.store_json(reading.to_json())
        findings = [*reading.findings, *_check_takes_votes(experiment)]
        if reading.stated is not None and not errors_in(findings):
            upload.votes = under_pseudonyms(experiment, upload.organisation, reading.stated)
            findings += _check_and_accept(upload, in_slots(findings))
        upload.outcome = _outcome(upload, findings)
        upload.findings = [finding.to_json() for finding in findings]
        upload.save()
        proposals.keep(upload, proposal)


def _check_takes_votes(experiment: Experiment) -> list[Finding]:
    """An error if the experiment stopped taking votes while the upload waited."""
    refused = guards.refusal(guards.require_takes_votes, experiment)
    fix = "Have the file read again once the experiment takes votes."
    return [Finding(refused.code, "error", refused.detail, fix)] if refused else []


def _outcome(upload: Upload, findings: list[Finding]) -> UploadStatus:
    if errors := errors_in(findings):
        answerable = all(error.choices for error in errors)
        return UploadStatus.NEEDS_INPUT if answerable else UploadStatus.REFUSED
    return UploadStatus.CHECKED if upload.check_only else UploadStatus.ACCEPTED


def _check_and_accept(upload: Upload, slots: bool) -> list[Finding]:
    """Check the votes, accept them unless there is an error or `check_only`, and give findings.

    Call with the experiment locked and `upload.votes` read. `slots` says whether its subjects
    are slots.
    """
    experiment, lab = upload.experiment, upload.organisation.slug
    place = merging.place_for(upload)
    if place.superseded:
        upload.clash = upload.clash or place.superseded.clash
    before = merging.merge(place.earlier).merged if place.superseded else experiment.merged_votes()
    others = [*place.earlier, *place.later]
    held = merging.merge(others).merged if place.later else before
    findings = compatibility.check_against_other_uploads(upload, others, held.votes)
    findings += compatibility.check_against_design(experiment, upload.votes)
    if errors_in(findings):
        return findings

    findings += identities.identify(upload, place, held)
    if errors_in(findings):
        return findings

    upload_overlay = merging.laid_over(before, upload)
    upload.effect = clashes.effect_of(upload_overlay, upload.clash)
    findings += clashes.findings_on(upload_overlay, upload.clash)
    if errors_in(findings):
        return findings

    findings += clashes.changed_factors(upload_overlay)
    remerged = None
    if place.superseded or upload.clash == Clash.CORRECTION:
        remerged = merging.merge([*place.earlier, upload, *place.later])
        findings += clashes.check_against_later_uploads(merging.laid_over(remerged.merged, upload))
    merged = remerged.merged if remerged else upload_overlay.merged()
    findings += compatibility.check_merged(experiment, merged.votes)
    if errors_in(findings):
        return findings

    upload.effect["slots"] = slots
    replaced = {*(remerged.replaced if remerged else ())}
    replaced |= {place.superseded.pk} if place.superseded else set()
    draft = analyses.make_draft(experiment, merged, slots or experiment.holds_slots(but=replaced))
    names = SubjectNames(merged.roster, {lab})
    findings += [_with_subject_names(finding, names) for finding in draft.outcome.findings]
    findings += subject_records.check(upload, upload_overlay, merged.roster)
    upload.effect["quota"] = asdict(draft.outcome.quota)
    upload.effect["headline"] = draft.outcome.headline
    upload.effect["panel_findings"] = sorted({finding.code for finding in draft.outcome.findings})
    if errors_in(findings) or upload.check_only:
        return findings

    place.assign_to(upload)
    if remerged:
        remerged.mark_replaced()
    return findings + _accept(upload, draft, names)


def _accept(upload: Upload, draft: analyses.Draft, names: SubjectNames) -> list[Finding]:
    """Store the analysis, record the upload, and return warnings about changed verdicts."""
    experiment, merged = upload.experiment, draft.merged
    previous, analysis = experiment.analysis, analyses.store(experiment, draft)
    what = "a correction" if upload.clash == Clash.CORRECTION else "an upload"
    size = f"{count(len(merged.roster), 'subject')} and {count(len(merged.votes), 'vote')}"
    summary = f"accepted {what} from {upload.organisation}, with {size} in all"
    audit.record(None, experiment, "upload-accepted", summary)
    changes = [] if analysis == previous else map(names.in_row, analysis.changed_verdicts)
    messages = [
        f"Subject {row['name']} was {row['was']} and is now {row['now']}, because "
        + (
            "the methods were revised."
            if row["revised"]
            else "the new votes moved the panel's scores."
        )
        for row in changes
    ]
    return first_few([Finding("verdict-changed", "warning", message) for message in messages])


def _with_subject_names(finding: Finding, names: SubjectNames) -> Finding:
    fix = names.in_text(finding.fix) if finding.fix else finding.fix
    return replace(finding, message=names.in_text(finding.message), fix=fix)
