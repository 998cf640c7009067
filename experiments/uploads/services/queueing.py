"""Storing an upload with its job, and recognising one that merely repeats another."""

import hashlib
import json
from collections.abc import Sequence

from experiments.common import audit, jobs
from experiments.models import (
    Clash,
    Upload,
    UploadFile,
    UploadStatus,
)
from screening.formats import limits

# Larger uploads go to the slow queue, so that they hold up no lab's ordinary file.
QUICK_BYTES = limits.MEGABYTE


def queue(upload: Upload, files: Sequence[UploadFile], after: Sequence[Upload] = ()) -> Upload:
    """Save a new upload with its files and its job, and record it in the history.

    It gets its verdict only `after` those other uploads have theirs.
    """
    quick = sum(file.size for file in files) <= QUICK_BYTES
    quick = quick and all(other.job.queue == "uploads" for other in after)
    order = {"after": [other.pk for other in after]} if after else {}
    upload.job = jobs.enqueue("upload", queue="uploads" if quick else "slow", **order)
    upload.save()
    for file in files:
        file.upload, file.blob_id = upload, file.sha256
    UploadFile.objects.bulk_create(files)
    verb = "had another reading made of" if upload.reread_of else "sent"
    summary = f"{verb} {upload}{' for a check only' if upload.check_only else ''}"
    experiment, private = upload.experiment, upload.organisation
    audit.record(upload.uploaded_by, experiment, "upload-sent", summary, private_to=private)
    return upload


def same_files(upload: Upload) -> list[UploadFile]:
    """Unsaved rows for another upload of the same bytes."""
    return [
        UploadFile(name=file.name, size=file.size, sha256=file.sha256)
        for file in upload.files.all()
    ]


def fingerprint(upload: Upload, files: Sequence[UploadFile]) -> str:
    """A hash by which a repeat of the upload is recognised."""
    # Names count: with one file per subject, the name is the subject's id.
    parts = [[(file.name, file.sha256) for file in files], upload.options, upload.check_only]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def live_duplicate(upload: Upload) -> Upload | None:
    """The lab's pending or accepted upload that this one merely repeats, if there is one.

    It is no repeat if it answers a question differently, or if the lab has sent a correction since
    that counts.
    """
    own = upload.experiment.uploads.filter(organisation=upload.organisation)
    duplicates = own.filter(fingerprint=upload.fingerprint).select_related("job")
    live = (UploadStatus.QUEUED, UploadStatus.RUNNING, UploadStatus.ACCEPTED)
    duplicate = next((other for other in duplicates if other.status in live), None)
    if duplicate is None or upload.clash not in ("", duplicate.clash):
        return None
    if upload.same_as not in ([], duplicate.same_as):
        return None
    corrections = own.filter(clash=Clash.CORRECTION, pk__gt=duplicate.pk).exclude(position=None)
    return None if corrections.exists() else duplicate
