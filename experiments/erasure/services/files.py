"""Erasing an upload's original files, which may hold personal data beside the votes."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import User
from experiments.common import audit, blobs, guards
from experiments.common.errors import Conflict
from experiments.models import Upload, UploadStatus
from experiments.uploads.access import visible_or_private_uploads

# These wait for another reading, which there can no longer be.
_UNSETTLED = (UploadStatus.NEEDS_INPUT, UploadStatus.CHECKED, UploadStatus.FAILED)


def check_erase(actor: User, upload: Upload) -> None:
    """Refuse unless the actor is of the upload's lab or the ILG, and it has files to erase."""
    guards.require_own_or_ilg(actor, upload.experiment, upload.organisation.slug)
    if upload.erased_at:
        raise Conflict("erased", f"{upload} is erased already.")
    if any(other.pending for other in erased_together(upload)):
        raise Conflict("upload-pending", "This file is being read. Wait for the verdict.")


def erased_together(upload: Upload) -> QuerySet[Upload]:
    """The upload, and its lab's others in the experiment that hold any of the same files."""
    own = upload.experiment.uploads.filter(organisation=upload.organisation_id)
    return _holding_files_of(upload, own)


def copies_elsewhere(viewer: User, upload: Upload) -> QuerySet[Upload]:
    """The uploads that the viewer sees, and that would keep one of the files after an erasure."""
    copies = _holding_files_of(upload, visible_or_private_uploads(viewer))
    return copies.exclude(pk__in=erased_together(upload)).select_related("experiment")


def erase(*, actor: User, upload: Upload) -> Upload:
    """Erase the files of `erased_together`, and all that quotes their cells. Returns the upload.

    For its lab or the ILG, in any state and phase. The files' names and hashes stay, and so do
    the votes.
    """
    with guards.locked(upload.experiment) as experiment:
        upload.refresh_from_db(fields=["erased_at"])
        check_erase(actor, upload)
        for each in erased_together(upload):
            _forget_cells(each)
        summary = f"erased the original of {upload}"
        audit.record(actor, experiment, "upload-erased", summary, private_to=upload.organisation)
        blobs.delete_unused()
    upload.refresh_from_db()
    return upload


def _holding_files_of(upload: Upload, uploads: QuerySet[Upload]) -> QuerySet[Upload]:
    same_bytes = uploads.filter(files__sha256__in=upload.files.values("sha256"))
    return same_bytes.filter(erased_at=None).distinct()


def _forget_cells(upload: Upload) -> None:
    if upload.status in _UNSETTLED:
        upload.outcome, upload.withdrawn_reason = UploadStatus.WITHDRAWN, "The file was erased."
    upload.findings = [_without_quotes(finding) for finding in upload.findings]
    # In a file with no header, the headings of ignored columns are its first row.
    upload.summary = upload.summary.partition("; ignored: ")[0]
    upload.options, upload.stored_reading, upload.erased_at = {}, None, timezone.now()
    upload.save()
    upload.files.update(blob=None)


def _without_quotes(finding: dict[str, Any]) -> dict[str, Any]:
    """A finding about a file keeps its kind and its place, so a reviewer still learns of it."""
    if not finding["file"]:
        return finding | {"choices": []}
    message = f"The details of this finding ({finding['code']}) were erased with the file."
    return finding | {"message": message, "fix": None, "choices": []}
