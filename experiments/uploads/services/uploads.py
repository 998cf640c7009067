"""Sending files, asking for another reading of them, and withdrawing them."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any

from django.core.files import File
from django.db.models import Q, QuerySet

from accounts.models import User
from experiments.common import audit, blobs, guards, jobs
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
    """Refuse unless the actor works on the experiment, and it takes votes now."""
    guards.require_insider(actor, experiment)
    guards.require_takes_votes(experiment)


def check_change(actor: User, upload: Upload) -> None:
    """Refuse unless the actor is of the upload's lab or the ILG, and the experiment collects."""
    guards.require_own_or_ilg(actor, upload.experiment, upload.organisation.slug)
    guards.require_state(upload.experiment, State.COLLECTING)


def check_reread(actor: User, upload: Upload) -> None:
    """Refuse as `check_change` does, and if the upload's files are erased."""
    check_change(actor, upload)
    if Upload.objects.filter(pk=upload.pk).exclude(erased_at=None).exists():
        raise Conflict("erased", f"{upload} is erased, so it cannot be read again.")


def send(
    *,
    actor: User,
    experiment: Experiment,
    files: Sequence["File[bytes]"],
    options: Mapping[str, Any] | None = None,
    clash: str = "",
    same_as: Sequence[str] = (),
    check_only: bool = False,
) -> tuple[Upload, bool]:
    """Store files of votes as an upload, and queue it for a worker to read.

    Args:
        actor: Of the experiment's owner, one of its labs or the ILG. The upload and its subjects
            belong to the actor's organisation.
        experiment: It must take votes now.
        files: The files, which are read together.
        options: How to read them, as in `ReadOptions.to_json`.
        clash: What subjects are whose ids are taken: a `Clash` value, or "" to be asked.
        same_as: Who is meant by ids that could be several people, as a question's choice says.
        check_only: Whether to report on the votes without making them count.

    Returns:
        The new upload and True. Or an earlier one and False, if the same names, bytes and
        options of this organisation wait or count already.
    """
    check_send(actor, experiment)
    _check_sizes([file.size for file in files])
    read_options = merged_options(ReadOptions(), options or {})
    with guards.locked(experiment):
        check_send(actor, experiment)
        stored = [
            UploadFile(name=name_of(file), size=file.size, sha256=Blob.store(file.read()))
            for file in files
        ]
        upload = Upload(
            experiment=experiment,
            organisation=guards.lab_of(actor, experiment),
            uploaded_by=actor,
            options=read_options,
            clash=clash,
            same_as=list(same_as),
            check_only=check_only,
        )
        upload.fingerprint = _fingerprint(upload, stored)
        if earlier := _live_duplicate(upload):
            if earlier.erased_at:
                blobs.delete_unused()
            return earlier, False
        return _queue(upload, stored), True


def reread(
    *,
    actor: User,
    upload: Upload,
    options: Mapping[str, Any] | None = None,
    afresh: bool = False,
    clash: str = "",
    same_as: Sequence[str] = (),
    check_only: bool | None = None,
) -> Upload:
    """Queue a new upload of the same bytes, to be read with other options or an answer.

    Args:
        actor: Of the upload's lab or the ILG. The new upload belongs to that lab either way.
        upload: The earlier upload, whose experiment must take votes now. Neither it nor a reread
            of it may be pending. If it failed or asked a question, it becomes `replaced`.
        options: Reading options to add to the earlier ones.
        afresh: Whether to drop the earlier options first.
        clash: A `Clash` value. With "", the earlier answer holds if the options are unchanged.
        same_as: As for `send`. If it is empty, the earlier answers hold likewise.
        check_only: Whether to report without making the votes count. With None a check stays a
            check, until it is `checked` and is read again just as it was.

    Returns:
        The new upload.
    """
    earlier = ReadOptions() if afresh else ReadOptions.from_json(upload.options)
    read_options = merged_options(earlier, options or {})
    with guards.locked(upload.experiment) as experiment:
        check_reread(actor, upload)
        guards.require_takes_votes(experiment)
        upload.refresh_from_db(fields=["outcome", "position", "job"])
        if upload.pending or any(other.pending for other in upload.rereads.all()):
            raise Conflict("upload-pending", "This file is being read. Wait for the verdict.")
        unchanged = read_options == upload.options
        if check_only is None:
            answered = bool(clash or same_as)
            confirmed = upload.status == UploadStatus.CHECKED and unchanged and not answered
            check_only = upload.check_only and not confirmed
        if unchanged:
            clash, same_as = clash or upload.clash, same_as or upload.same_as
        stored = _same_files(upload)
        new_upload = Upload(
            experiment=experiment,
            organisation=upload.organisation,
            uploaded_by=actor,
            options=read_options,
            clash=clash,
            same_as=list(same_as),
            check_only=check_only,
            reread_of=_reading_to_replace(upload),
        )
        new_upload.fingerprint = _fingerprint(new_upload, stored)
        if upload.status in (UploadStatus.NEEDS_INPUT, UploadStatus.FAILED):
            upload.outcome = UploadStatus.REPLACED
            upload.save(update_fields=["outcome"])
        return _queue(new_upload, stored)


def send_copies(*, actor: User, experiment: Experiment, originals: Sequence[Upload]) -> None:
    """Send the files of other uploads to an experiment, to be read in order and as they were.

    The actor must be able to see `originals`; otherwise as for `send`. What was answered about
    clashing subjects is asked again, as the experiment may hold others under those ids.
    """
    with guards.locked(experiment):
        check_send(actor, experiment)
        queued: list[Upload] = []
        for original in originals:
            copy = Upload(
                experiment=experiment,
                organisation=guards.lab_of(actor, experiment),
                uploaded_by=actor,
                options=original.options,
            )
            stored = _same_files(original)
            copy.fingerprint = _fingerprint(copy, stored)
            if not _live_duplicate(copy):
                queued.append(_queue(copy, stored, after=queued))


def start_over(*, actor: User, experiment: Experiment, originals: Sequence[Upload]) -> None:
    """Take all votes out of a locked experiment, and queue `originals` to be read again in order.

    This is for a new method or scale, under which the same files may hold other votes. Nothing is
    checked, and the caller stores the empty analysis.
    """
    superseded = Q(position__isnull=False) | Q(pk__in=[original.pk for original in originals])
    experiment.uploads.filter(superseded).update(outcome=UploadStatus.REPLACED, position=None)
    experiment.stored_votes = None
    queued: list[Upload] = []
    for original in originals:
        again = Upload(
            experiment=experiment,
            organisation=original.organisation,
            uploaded_by=actor,
            options=original.options,
            clash=original.clash,
            same_as=original.same_as,
            reread_of=original,
        )
        stored = _same_files(original)
        again.fingerprint = _fingerprint(again, stored)
        queued.append(_queue(again, stored, after=queued))


def retry(*, actor: User, upload: Upload) -> Upload:
    """Queue a failed upload again, and return it. For its lab or the ILG, while collecting."""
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
    """Withdraw an upload, and return it. For its lab or the ILG, while collecting.

    If its votes counted, the other uploads are merged and analysed again, which brings back the
    votes that a correction replaced. The files stay on record.
    """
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
            remerged = merging.merge(merging.counted_uploads(experiment))
            if upload.clash == Clash.CORRECTION:
                _require_fit_for_design(experiment, remerged.merged.votes)
            remerged.mark_replaced()
            analyses.store(experiment, analyses.make_draft(experiment, remerged.merged))
        private = upload.organisation
        summary = f"withdrew {upload}"
        audit.record(
            actor, experiment, "upload-withdrawn", summary, reason=reason, private_to=private
        )
    return upload


def pending_uploads(experiment: Experiment) -> QuerySet[Upload]:
    """The experiment's uploads that still wait for a verdict."""
    return experiment.uploads.filter(outcome="", job__status__in=UNFINISHED)


def merged_options(earlier: ReadOptions, given: Mapping[str, Any]) -> dict[str, Any]:
    """The earlier reading options with those given, as JSON. A bad one raises `Invalid`."""
    for name, value in given.items():
        try:
            earlier = earlier.merged({name: value})
        except ValueError as error:
            raise Invalid(**{name: str(error)}) from None
    return earlier.to_json()


def _require_fit_for_design(experiment: Experiment, votes: Votes) -> None:
    """Refuse to withdraw a correction if the `votes` that remain do not fit the design.

    The votes that it replaced come back, and the design may have changed since.
    """
    if len(votes) and errors_in(compatibility.check_against_design(experiment, votes)):
        detail = "The votes that it corrected do not fit the design. Withdraw their upload first."
        raise Conflict("votes-do-not-fit", detail)


def _check_sizes(sizes: Sequence[int]) -> None:
    if not sizes:
        raise Invalid(file="Choose a file.")
    if max(sizes) > limits.FILE_BYTES or sum(sizes) > limits.UNPACKED_BYTES:
        each, together = (n // limits.MEGABYTE for n in (limits.FILE_BYTES, limits.UNPACKED_BYTES))
        raise Invalid(file=f"A file may have {each} MB, and one upload {together} MB. Split it.")


def _reading_to_replace(upload: Upload) -> Upload:
    """The upload itself; in a private analysis, the later reading of it that counts, if one does.

    Whoever goes back there to give another answer means it in place of the first.
    """
    if upload.experiment.campaign.is_private:
        for counted in merging.counted_uploads(upload.experiment):
            earlier: Upload | None = counted
            while earlier and earlier != upload:
                earlier = earlier.reread_of
            if earlier:
                return counted
    return upload


def _same_files(upload: Upload) -> list[UploadFile]:
    return [
        UploadFile(name=file.name, size=file.size, sha256=file.sha256)
        for file in upload.files.all()
    ]


def _fingerprint(upload: Upload, files: Sequence[UploadFile]) -> str:
    # Names count: with one file per subject, the name is the subject's id.
    parts = [[(file.name, file.sha256) for file in files], upload.options, upload.check_only]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def _live_duplicate(upload: Upload) -> Upload | None:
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


def _queue(upload: Upload, files: Sequence[UploadFile], after: Sequence[Upload] = ()) -> Upload:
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
