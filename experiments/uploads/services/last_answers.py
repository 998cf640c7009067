"""Offering a lab the answers that it gave for an earlier file with the same headings."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from accounts.models import User
from experiments.models import Upload, UploadStatus
from experiments.uploads.access import visible_or_private_uploads

_UPLOADS_SEARCHED = 20
_READINGS_SEARCHED = 5
_OPEN = (
    UploadStatus.NEEDS_INPUT,
    UploadStatus.REFUSED,
    UploadStatus.CHECKED,
    UploadStatus.ACCEPTED,
)


@dataclass(frozen=True)
class LastAnswers:
    """The reading `options` that served the earlier `upload`, as far as they suit another file."""

    upload: Upload
    options: dict[str, Any]


def last_answers(viewer: User, upload: Upload) -> LastAnswers | None:
    """The answers for the lab's last accepted file with the headings of `upload`, if they differ.

    Only uploads that `viewer` may see are searched, as an ILG has no part in other campaigns.
    """
    if upload.status not in _OPEN or not _headings(upload):
        return None
    own = visible_or_private_uploads(viewer).filter(
        organisation=upload.organisation, pk__lt=upload.pk
    )
    accepted = own.filter(outcome=UploadStatus.ACCEPTED).exclude(options={})
    same_file = {reading.pk for reading in _readings(upload)}
    for earlier in accepted.exclude(pk__in=same_file).defer("findings", "effect")[
        :_UPLOADS_SEARCHED
    ]:
        # An answer may have moved the header, so the readings before it count too.
        if any(_same_headings(upload, reading) for reading in _readings(earlier)):
            # The same row numbers would be other votes here.
            options = {name: one for name, one in earlier.options.items() if name != "skip_rows"}
            is_new = any(upload.options.get(name) != one for name, one in options.items())
            return LastAnswers(earlier, options) if is_new else None
    return None


def _readings(upload: Upload) -> Iterator[Upload]:
    """The upload, and the last few that it reads again."""
    reading: Upload | None = upload
    for _ in range(_READINGS_SEARCHED):
        if reading:
            yield reading
            reading = reading.reread_of


def _headings(upload: Upload) -> dict[int, str]:
    """The headings in the upload's first preview, by the column's number."""
    columns = upload.preview.get("columns", [])
    return {column["number"]: column["heading"] for column in columns if column["heading"]}


def _same_headings(one: Upload, other: Upload) -> bool:
    """Two previews of a wide sheet may leave out different columns, so only shared ones count."""
    if one.preview["width"] != other.preview.get("width"):
        return False
    theirs = {column["number"]: column["heading"] for column in other.preview["columns"]}
    return all(
        theirs.get(column["number"], column["heading"]) == column["heading"]
        for column in one.preview["columns"]
    )
