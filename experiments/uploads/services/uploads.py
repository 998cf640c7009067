"""Sending files, asking for another reading of them, and withdrawing them."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.files import File
from django.db.models import QuerySet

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
from experiments.uploads.services import compatibility, merging, queueing
from screening.findings import errors_in
from screening.formats import ReadOptions, limits
from screening.votes import Votes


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
        upload.fingerprint = queueing.fingerprint(upload, stored)
        if earlier := queueing.live_duplicate(upload):
            if earlier.erased_at:
                blobs.delete_unused()
            return earlier, False
        return queueing.queue(upload, stored), True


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
        stored = queueing.same_files(upload)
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
        new_upload.fingerprint = queueing.fingerprint(new_upload, stored)
        if upload.status in (UploadStatus.NEEDS_INPUT, UploadStatus.FAILED):
            upload.outcome = UploadStatus.REPLACED
            upload.save(update_fields=["outcome"])
        return queueing.queue(new_upload, stored)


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
