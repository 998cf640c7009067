"""The worker's side of an upload: read it, lay it over the held votes, and give the verdict."""

from dataclasses import asdict, replace

from experiments.models import Blob, Clash, Experiment, Job, State, Upload, UploadStatus
from experiments.services import analyses, audit, clashes, folding, guards, jobs
from experiments.services.planning import hooks
from experiments.services.subjects import Names
from screening.findings import Finding, errors_in
from screening.formats import Reading, ReadOptions, limits, read_votes
from screening.merging import Merged, as_new_subjects, overlay
from screening.remarks import count
from screening.settings import Settings
from screening.votes import Votes


def process(job: Job) -> None:
    upload = Upload.objects.select_related("experiment__campaign", "organisation").get(job=job)
    experiment, settings = upload.experiment, upload.experiment.settings
    reading = _read(upload, settings)
    with jobs.finishing(job), guards.locked(experiment):
        if Upload.objects.filter(pk=upload.pk).exclude(outcome="").exists():
            return
        if experiment.settings != settings:
            reading = _read(upload, experiment.settings)
        upload.summary = reading.summary
        upload.stored_reading_id = Blob.store_json(reading.to_json())
        findings = [*reading.findings, *_closed_doors(experiment)]
        if reading.votes is not None and not errors_in(findings):
            findings += _named_otherwise(experiment, reading.votes)
            findings += hooks.check_upload(experiment, reading.votes)
            if not errors_in(findings):
                findings += _take_in(upload, reading.votes)
        upload.outcome = _outcome(upload, findings)
        upload.findings = [finding.to_json() for finding in findings]
        upload.save()


def _read(upload: Upload, settings: Settings) -> Reading:
    return read_votes(upload.input_files(), settings, ReadOptions.from_json(upload.options))


def _closed_doors(experiment: Experiment) -> list[Finding]:
    """The experiment may have moved on while the upload waited."""
    refused = guards.refusal(guards.require_state, experiment, State.COLLECTING)
    refused = refused or guards.refusal(hooks.require_votes_allowed, experiment)
    fix = "Have the file read again once the experiment takes votes."
    return [Finding(refused.code, "error", refused.detail, fix)] if refused else []


def _named_otherwise(experiment: Experiment, votes: Votes) -> list[Finding]:
    if not votes.experiment or votes.experiment.casefold() == experiment.code.casefold():
        return []
    message = f"The file says that it is experiment {votes.experiment}; this is {experiment.code}."
    return [
        Finding("other-experiment", "warning", message, "If it is the wrong file, withdraw it.")
    ]


def _outcome(upload: Upload, findings: list[Finding]) -> UploadStatus:
    if errors := errors_in(findings):
        answerable = all(error.choices for error in errors)
        return UploadStatus.NEEDS_INPUT if answerable else UploadStatus.REFUSED
    return UploadStatus.CHECKED if upload.check_only else UploadStatus.ACCEPTED


def _take_in(upload: Upload, votes: Votes) -> list[Finding]:
    """Accept the votes, unless that would be an error or the upload is a check."""
    experiment, lab = upload.experiment, upload.organisation.slug
    place = folding.place_for(upload)
    if place.superseded and not upload.clash:
        upload.clash = place.superseded.clash
    before = folding.fold(place.earlier).merged if place.superseded else experiment.merged_votes()
    upload.votes = as_new_subjects(before, votes, lab) if upload.clash == Clash.NEW else votes
    laid = overlay(before, upload.votes, lab)
    correction = upload.clash == Clash.CORRECTION
    upload.effect = clashes.effect_of(laid, correction=correction)
    findings = [] if upload.clash else clashes.findings_on(laid)
    if errors_in(findings):
        return findings

    folded = None
    if place.superseded or correction:
        folded = folding.fold([*place.earlier, upload, *place.later])
        findings += clashes.overruled(overlay(folded.merged, upload.votes, lab))
    merged = folded.merged if folded else laid.merged()
    findings += _too_many(merged) + hooks.check_merged(experiment, merged.votes)
    if errors_in(findings):
        return findings
    drafted = analyses.draft(experiment, merged)
    names = Names(merged.roster, {lab})
    findings += [_named(finding, names) for finding in drafted.outcome.findings]
    upload.effect["quota"] = asdict(drafted.outcome.quota)
    if errors_in(findings) or upload.check_only:
        return findings

    place.give_to(upload)
    if folded:
        folded.mark_replaced()
    return findings + _accept(upload, drafted, names)


def _too_many(merged: Merged) -> list[Finding]:
    if len(merged.votes) <= limits.VOTES:
        return []
    message = f"The experiment would hold more than {limits.VOTES:,} votes."
    return [Finding("too-large", "error", message, "Split it into several experiments.")]


def _accept(upload: Upload, drafted: analyses.Draft, names: Names) -> list[Finding]:
    experiment = upload.experiment
    previous, analysis = experiment.analysis, analyses.store(experiment, drafted)
    what = "a correction" if upload.clash == Clash.CORRECTION else "an upload"
    summary = f"accepted {what} from {upload.organisation}, with {_size(drafted.merged)} in all"
    audit.record(None, experiment, "accept", summary)
    changes = [] if analysis == previous else map(names.in_row, analysis.changed_verdicts)
    return [
        Finding(
            "verdict-changed",
            "warning",
            f"Subject {row['name']} was {row['was']} and is now {row['now']}, because the new "
            "votes moved the panel's scores.",
        )
        for row in changes
    ]


def _named(finding: Finding, names: Names) -> Finding:
    fix = finding.fix and names.in_text(finding.fix)
    return replace(finding, message=names.in_text(finding.message), fix=fix)


def _size(merged: Merged) -> str:
    return f"{count(len(merged.roster), 'subject')} and {count(len(merged.votes), 'vote')}"
