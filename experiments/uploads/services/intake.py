"""The worker's side of an upload: read it, lay it over the held votes, and give the verdict."""

from dataclasses import asdict, replace

from experiments.common import audit, guards, jobs
from experiments.models import Blob, Clash, Experiment, Job, Upload, UploadStatus
from experiments.models.reviews import decisions_on
from experiments.results.services import analyses
from experiments.results.services.subjects import Names
from experiments.uploads.services import clashes, compatibility, merging
from screening.findings import Finding, errors_in
from screening.merging import Overlay, as_new_subjects, overlay
from screening.remarks import count, first_few


def process(job: Job) -> None:
    upload = Upload.objects.select_related("experiment__campaign", "organisation").get(job=job)
    experiment, settings = upload.experiment, upload.experiment.settings
    reading = upload.read(settings)
    with jobs.finishing(job), guards.locked(experiment):
        if Upload.objects.filter(pk=upload.pk).exclude(outcome="").exists():
            return
        if experiment.settings != settings:
            reading = upload.read(experiment.settings)
        upload.summary = reading.summary
        upload.stored_reading_id = Blob.store_json(reading.to_json())
        findings = [*reading.findings, *_closed_doors(experiment)]
        if reading.votes is not None and not errors_in(findings):
            upload.votes = reading.votes
            findings += _take_in(upload)
        upload.outcome = _outcome(upload, findings)
        upload.findings = [finding.to_json() for finding in findings]
        upload.save()


def _closed_doors(experiment: Experiment) -> list[Finding]:
    """The experiment may have moved on while the upload waited."""
    refused = guards.refusal(guards.require_takes_votes, experiment)
    fix = "Have the file read again once the experiment takes votes."
    return [Finding(refused.code, "error", refused.detail, fix)] if refused else []


def _outcome(upload: Upload, findings: list[Finding]) -> UploadStatus:
    if errors := errors_in(findings):
        answerable = all(error.choices for error in errors)
        return UploadStatus.NEEDS_INPUT if answerable else UploadStatus.REFUSED
    return UploadStatus.CHECKED if upload.check_only else UploadStatus.ACCEPTED


def _take_in(upload: Upload) -> list[Finding]:
    """Accept the votes, unless that would be an error or the upload is a check."""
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

    if upload.clash == Clash.NEW:
        upload.votes = as_new_subjects(before, upload.votes, lab)
    laid = overlay(before, upload.votes, lab)
    upload.effect = clashes.effect_of(laid, upload.clash)
    findings += clashes.findings_on(laid, upload.clash)
    if errors_in(findings):
        return findings

    folded = None
    if place.superseded or upload.clash == Clash.CORRECTION:
        folded = merging.merge([*place.earlier, upload, *place.later])
        findings += clashes.overruled(overlay(folded.merged, upload.votes, lab))
    merged = folded.merged if folded else laid.merged()
    findings += compatibility.check_merged(experiment, merged.votes)
    if errors_in(findings):
        return findings

    drafted = analyses.draft(experiment, merged)
    names = Names(merged.roster, {lab})
    findings += [_named(finding, names) for finding in drafted.outcome.findings]
    findings += _old_decisions(experiment, laid)
    upload.effect["quota"] = asdict(drafted.outcome.quota)
    if errors_in(findings) or upload.check_only:
        return findings

    place.give_to(upload)
    if folded:
        folded.mark_replaced()
    return findings + _accept(upload, drafted, names)


def _old_decisions(experiment: Experiment, laid: Overlay) -> list[Finding]:
    """A decision goes by the subject's id, and outlives the votes that it was made on."""
    changed = {laid.roster[code] for code in laid.clashing_subjects}
    changed |= {laid.roster[code] for code in laid.subject_codes} - {*experiment.analysis.roster}
    standing = [
        made for who, made in decisions_on(experiment, laid.roster).items() if who in changed
    ]
    told = [f"The earlier decision to {made} applies to these votes too." for made in standing]
    fix = "If it should not, have it taken back."
    return first_few([Finding("decision-stands", "warning", message, fix) for message in told])


def _accept(upload: Upload, drafted: analyses.Draft, names: Names) -> list[Finding]:
    experiment, merged = upload.experiment, drafted.merged
    previous, analysis = experiment.analysis, analyses.store(experiment, drafted)
    what = "a correction" if upload.clash == Clash.CORRECTION else "an upload"
    size = f"{count(len(merged.roster), 'subject')} and {count(len(merged.votes), 'vote')}"
    summary = f"accepted {what} from {upload.organisation}, with {size} in all"
    audit.record(None, experiment, "upload-accepted", summary)
    changes = [] if analysis == previous else map(names.in_row, analysis.changed_verdicts)
    told = [
        f"Subject {row['name']} was {row['was']} and is now {row['now']}, because the new votes "
        "moved the panel's scores."
        for row in changes
    ]
    return first_few([Finding("verdict-changed", "warning", message) for message in told])


def _named(finding: Finding, names: Names) -> Finding:
    fix = finding.fix and names.in_text(finding.fix)
    return replace(finding, message=names.in_text(finding.message), fix=fix)
