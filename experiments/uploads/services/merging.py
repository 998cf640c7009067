"""An experiment's votes are those of its counted uploads, laid one over the other in order."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils import timezone

from experiments.models import Blob, Clash, Experiment, Upload, UploadStatus
from screening.merging import Merged, overlay


@dataclass(frozen=True)
class MergedUploads:
    """`replaced` are the uploads all of whose subjects a later correction gave again."""

    merged: Merged
    uploads: Sequence[Upload]
    replaced: frozenset[int]

    def mark_replaced(self) -> None:
        uploads = Upload.objects.filter(pk__in=[upload.pk for upload in self.uploads])
        uploads.filter(pk__in=self.replaced).update(outcome=UploadStatus.REPLACED)
        uploads.exclude(pk__in=self.replaced).update(outcome=UploadStatus.ACCEPTED)


@dataclass(frozen=True)
class Place:
    """Where an upload goes: last, or instead of the reading of the same file that counts now."""

    earlier: Sequence[Upload]
    superseded: Upload | None = None
    later: Sequence[Upload] = ()

    def give_to(self, upload: Upload) -> None:
        if self.superseded:
            upload.position = self.superseded.position
            self.superseded.outcome, self.superseded.position = UploadStatus.REPLACED, None
            self.superseded.save(update_fields=["outcome", "position"])
        else:
            upload.position = max((held.position or 0 for held in self.earlier), default=0) + 1
        upload.stored_votes_id = Blob.store(upload.votes.to_bytes())
        upload.accepted_at = timezone.now()
        upload.save()


def place_for(upload: Upload) -> Place:
    uploads = counted_uploads(upload.experiment)
    earlier_readings = _earlier_readings(upload)
    for at, held in enumerate(uploads):
        if earlier_readings & _earlier_readings(held):
            return Place(uploads[:at], held, uploads[at + 1 :])
    return Place(uploads)


def _earlier_readings(upload: Upload) -> set[int]:
    """Of the upload and those that it rereads, the ones that were ever accepted."""
    accepted: set[int] = set()
    reading: Upload | None = upload
    while reading:
        if reading.accepted_at:
            accepted.add(reading.pk)
        reading = reading.reread_of
    return accepted


def counted_uploads(experiment: Experiment) -> list[Upload]:
    uploads = experiment.uploads.exclude(position=None).select_related("organisation")
    return list(uploads.defer("findings", "effect").order_by("position"))


def merge(uploads: Sequence[Upload]) -> MergedUploads:
    merged = Merged()
    standing: dict[int, set[int]] = {}
    for upload in uploads:
        laid = overlay(merged, upload.votes, upload.organisation.slug)
        subjects = set(laid.subject_codes.tolist())
        if correction := upload.clash == Clash.CORRECTION:
            standing = {pk: own - subjects for pk, own in standing.items()}
        standing[upload.pk] = subjects
        merged = laid.merged(correction=correction)
    return MergedUploads(merged, uploads, frozenset(pk for pk, own in standing.items() if not own))
