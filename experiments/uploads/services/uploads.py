"""Sending files, asking for another reading of them, and withdrawing them."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

from django.core.files import File
from django.db.models import QuerySet

from accounts.models import Organisation, User
from experiments.common import audit, guards, jobs
from experiments.common.errors import Conflict, Invalid, require_text
from experiments.common.sent_files import name_of
from experiments.models import (
    UNFINISHED,
    Blob,
    Clash,
    Experiment,
    State,
    Upload,
    UploadFile,
    UploadStatus,
)
from experiments.results.services import analyses
from experiments.uploads.services import compatibility, merging
from screening.findings import errors_in
from screening.formats import ReadOptions, limits
from screening.votes import Votes

# Larger uploads go to the slow queue, so that they hold up no lab's ordinary file.
QUICK_BYTES = limits.MEGABYTE


def check_send(actor: User, experiment: Experiment) -> None:
    guards.require_insider(actor, experiment)
    guards.require_takes_votes(experiment)


def check_change(actor: User, upload: Upload) -> None:
    guards.require_own_or_ilg(actor, upload.experiment, upload.organisation.slug)
    guards.require_state(upload.experiment, State.COLLECTING)


def send(
    *,
    actor: User,
    experiment: Experiment,
    files: Sequence["File[bytes]"],
    options: Mapping[str, Any] | None = None,
    clash: str = "",
    check_only: bool = False,
) -> tuple[Upload, bool]:
    """Returns the upload, and False if it repeats one that is still live."""
    check_send(actor, experiment)
    _check_sizes([file.size for file in files])
    reading = _options(ReadOptions(), options or {})
    with guards.locked(experiment):
        check_send(actor, experiment)
        stored = [
            UploadFile(name=name_of(file), size=file.size, blob_id=Blob.store(file.read()))
            for file in files
        ]
        upload = Upload(
            experiment=experiment,
            organisation=guards.organisation_of(actor),
            uploaded_by=actor,
            options=reading,
            clash=clash,
            check_only=check_only,
        )
        upload.fingerprint = _fingerprint(upload, stored)
        if earlier := _live_twin(upload):
            return earlier, False
        return _queue(upload, stored), True


def reread(
    *,
    actor: User,
    upload: Upload,
    options: Mapping[str, Any] | None = None,
    afresh: bool = False,
    clash: str = "",
    check_only: bool | None = None,
) -> Upload:
    """A new upload of the same bytes. `options` add to the earlier ones, unless read `afresh`.

    By default a check stays a check, until it is `checked` and is read again just as it was.
    """
    earlier = ReadOptions() if afresh else ReadOptions.from_json(upload.options)
    reading = _options(earlier, options or {})
    with guards.locked(upload.experiment) as experiment:
        check_change(actor, upload)
        guards.require_takes_votes(experiment)
        upload.refresh_from_db(fields=["outcome", "position", "job"])
        if upload.pending or any(again.pending for again in upload.rereads.all()):
            raise Conflict("upload-pending", "This file is being read. Wait for the verdict.")
        unchanged = reading == upload.options
        if check_only is None:
            confirmed = upload.status == UploadStatus.CHECKED and unchanged and not clash
            check_only = upload.check_only and not confirmed
        stored = [
            UploadFile(name=file.name, size=file.size, blob_id=file.blob_id)
            for file in upload.files.all()
        ]
        again = Upload(
            experiment=experiment,
            organisation=upload.organisation,
            uploaded_by=actor,
            options=reading,
            clash=clash or (upload.clash if unchanged else ""),
            check_only=check_only,
            reread_of=upload,
        )
        again.fingerprint = _fingerprint(again, stored)
        if upload.status in (UploadStatus.NEEDS_INPUT, UploadStatus.FAILED):
            upload.outcome = UploadStatus.REPLACED
            upload.save(update_fields=["outcome"])
        return _queue(again, stored)


def retry(*, actor: User, upload: Upload) -> Upload:
    with guards.locked(upload.experiment) as experiment:
        check_change(actor, upload)
        upload.refresh_from_db(fields=["outcome"])
        if upload.outcome or not jobs.retry(upload.job):
            raise Conflict("wrong-state", "Only an upload that failed can be tried again.")
        summary = f"had {upload} read again after it failed"
        audit.record(actor, experiment, "upload-retried", summary, private_to=upload.organisation)
    upload.job.refresh_from_db()
    return upload


def withdraw(*, actor: User, upload: Upload, reason: str) -> Upload:
    with guards.locked(upload.experiment) as experiment:
        check_change(actor, upload)
        require_text(reason=reason)
        upload.refresh_from_db(fields=["outcome", "position"])
        if upload.outcome == UploadStatus.WITHDRAWN:
            raise Conflict("withdrawn", "This upload is withdrawn already.")
        counted = upload.position is not None
        upload.outcome, upload.position = UploadStatus.WITHDRAWN, None
        upload.withdrawn_reason = reason
        upload.save(update_fields=["outcome", "position", "withdrawn_reason"])
        if counted:
            folded = merging.merge(merging.counted_uploads(experiment))
            if upload.clash == Clash.CORRECTION:
                _require_fit_for_design(experiment, folded.merged.votes)
            folded.mark_replaced()
            analyses.store(experiment, analyses.draft(experiment, folded.merged))
        private = upload.organisation
        summary = f"withdrew {upload}"
        audit.record(
            actor, experiment, "upload-withdrawn", summary, reason=reason, private_to=private
        )
    return upload


def waiting(experiment: Experiment) -> QuerySet[Upload]:
    return experiment.uploads.filter(outcome="", job__status__in=UNFINISHED)


def usual_options(organisation: Organisation | None) -> dict[str, Any]:
    """The answers that this lab's last accepted file needed, to be offered for its next."""
    accepted = Upload.objects.filter(organisation=organisation, outcome=UploadStatus.ACCEPTED)
    return dict(accepted.values_list("options", flat=True).first() or {})


def _require_fit_for_design(experiment: Experiment, votes: Votes) -> None:
    """The votes that a correction replaced come back, and the design may have changed since."""
    if len(votes) and errors_in(compatibility.check_against_design(experiment, votes)):
        detail = "The votes that it corrected do not fit the design. Withdraw their upload first."
        raise Conflict("votes-do-not-fit", detail)


def _options(earlier: ReadOptions, given: Mapping[str, Any]) -> dict[str, Any]:
    for name, value in given.items():
        try:
            earlier = earlier.merged({name: value})
        except ValueError as error:
            raise Invalid(**{name: str(error)}) from None
    return earlier.to_json()


def _check_sizes(sizes: Sequence[int]) -> None:
    if not sizes:
        raise Invalid(file="Choose a file.")
    if max(sizes) > limits.FILE_BYTES or sum(sizes) > limits.UNPACKED_BYTES:
        each, together = (n // limits.MEGABYTE for n in (limits.FILE_BYTES, limits.UNPACKED_BYTES))
        raise Invalid(file=f"A file may have {each} MB, and one upload {together} MB. Split it.")


def _fingerprint(upload: Upload, files: Sequence[UploadFile]) -> str:
    # Names count: with one file per subject, the name is the subject's id.
    parts = [[(file.name, file.blob_id) for file in files], upload.options, upload.check_only]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def _live_twin(upload: Upload) -> Upload | None:
    own = upload.experiment.uploads.filter(organisation=upload.organisation)
    twins = own.filter(fingerprint=upload.fingerprint).select_related("job")
    live = (UploadStatus.QUEUED, UploadStatus.RUNNING, UploadStatus.ACCEPTED)
    twin = next((twin for twin in twins if twin.status in live), None)
    if twin is None or upload.clash not in ("", twin.clash):
        return None
    corrections = own.filter(clash=Clash.CORRECTION, pk__gt=twin.pk).exclude(position=None)
    return None if corrections.exists() else twin


def _queue(upload: Upload, files: Sequence[UploadFile]) -> Upload:
    quick = sum(file.size for file in files) <= QUICK_BYTES
    upload.job = jobs.enqueue("upload", queue="uploads" if quick else "slow")
    upload.save()
    for file in files:
        file.upload = upload
    UploadFile.objects.bulk_create(files)
    verb = "had another reading made of" if upload.reread_of else "sent"
    summary = f"{verb} {upload}{' for a check only' if upload.check_only else ''}"
    experiment, private = upload.experiment, upload.organisation
    audit.record(upload.uploaded_by, experiment, "upload-sent", summary, private_to=private)
    return upload
