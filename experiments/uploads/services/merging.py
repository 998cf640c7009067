"""An experiment's votes are those of its counted uploads, merged one after the other."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils import timezone

from experiments.models import Blob, Clash, Experiment, Upload, UploadStatus
from screening.merging import Merged, Overlay, overlay


@dataclass(frozen=True)
class MergedUploads:
    """The result of merging uploads.

    Attributes:
        merged: Their votes and subjects.
        uploads: The uploads, in the order of merging.
        replaced: The ids of those all of whose subjects later corrections gave again.
    """

    merged: Merged
    uploads: Sequence[Upload]
    replaced: frozenset[int]

    def mark_replaced(self) -> None:
        """Store the outcome `replaced` on the replaced uploads, and `accepted` on the others."""
        uploads = Upload.objects.filter(pk__in=[upload.pk for upload in self.uploads])
        uploads.filter(pk__in=self.replaced).update(outcome=UploadStatus.REPLACED)
        uploads.exclude(pk__in=self.replaced).update(outcome=UploadStatus.ACCEPTED)


@dataclass(frozen=True)
class Place:
    """Where a new upload goes in the order of merging.

    Attributes:
        earlier: The counted uploads before it.
        superseded: The counted reading of the same files, whose position it takes. With None,
            it goes last.
        later: The counted uploads after it.
    """

    earlier: Sequence[Upload]
    superseded: Upload | None = None
    later: Sequence[Upload] = ()

    def assign_to(self, upload: Upload) -> None:
        """Make the upload count in this place, and store its votes. The experiment is locked."""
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
    """Where the upload goes: last, or instead of the reading of the same files that counts now."""
    uploads = counted_uploads(upload.experiment)
    earlier_readings = _accepted_readings(upload)
    for at, held in enumerate(uploads):
        if earlier_readings & _accepted_readings(held):
            return Place(uploads[:at], held, uploads[at + 1 :])
    return Place(uploads)


def _accepted_readings(upload: Upload) -> set[int]:
    """The ids of the upload and of those that it rereads, as far as they were ever accepted."""
    accepted: set[int] = set()
    reading: Upload | None = upload
    while reading:
        if reading.accepted_at:
            accepted.add(reading.pk)
        reading = reading.reread_of
    return accepted


def counted_uploads(experiment: Experiment) -> list[Upload]:
    """The uploads that make up the experiment's votes, in the order of merging."""
    uploads = experiment.uploads.exclude(position=None).select_related("organisation")
    return list(uploads.defer("findings", "effect").order_by("position"))


def laid_over(held: Merged, upload: Upload) -> Overlay:
    """The upload's votes, matched with those `held`."""
    return overlay(held, upload.votes, upload.organisation.slug, by_exact_name=upload.identified)


def merge(uploads: Sequence[Upload]) -> MergedUploads:
    """Merge the uploads' votes in the order given. Nothing is stored."""
    merged = Merged()
    uncorrected_subjects: dict[int, set[int]] = {}
    for upload in uploads:
        upload_overlay = laid_over(merged, upload)
        subjects = set(upload_overlay.subject_codes.tolist())
        correction = upload.clash == Clash.CORRECTION
        if correction:
            uncorrected_subjects = {pk: own - subjects for pk, own in uncorrected_subjects.items()}
        uncorrected_subjects[upload.pk] = subjects
        merged = upload_overlay.merged(correction=correction)
    replaced = frozenset(pk for pk, own in uncorrected_subjects.items() if not own)
    return MergedUploads(merged, uploads, replaced)
