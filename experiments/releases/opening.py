"""Reading a release in memory. A member's name never reaches the file system."""

import io
import json
import lzma
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from screening.findings import Finding, InputError

MOST_UNPACKED_BYTES = 2_000_000_000

_BROKEN_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)
_WRONG_SHAPE = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


def error_finding(code: str, message: str, file: str | None = None) -> Finding:
    """A finding of severity `error`, about one `file` of the release or, with None, all of it."""
    return Finding(code, "error", message, file=file)


@contextmanager
def checking_format(name: str) -> Iterator[None]:
    """Turn the errors that ill-shaped content causes in the block into a finding on file `name`.

    Raises:
        InputError: `release-malformed`, in place of a KeyError, ValueError, TypeError or the like.
    """
    try:
        yield
    except _WRONG_SHAPE as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        message = f"{name} does not follow the release format: {cause}."
        raise InputError(error_finding("release-malformed", message, name)) from error


@dataclass(frozen=True)
class OpenedRelease:
    """A release unpacked in memory, not yet checked.

    Attributes:
        files: Each file's content, by its name in the zip.
    """

    files: dict[str, bytes]

    def content(self, name: str) -> bytes:
        """The bytes of file `name`. Raises InputError if it is missing."""
        if name not in self.files:
            raise InputError(error_finding("release-missing", f"{name} is missing.", name))
        return self.files[name]

    def json(self, name: str) -> Any:
        """The JSON in file `name`. Raises InputError if it is missing or malformed."""
        with checking_format(name):
            return json.loads(self.content(name))


def open_release(content: bytes) -> OpenedRelease:
    """Unpack a zip that may have come from anywhere.

    Raises:
        InputError: It is no zip, is damaged, unpacks to too much, or holds one name twice.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            _refuse_oversize_or_duplicates(entries)
            return OpenedRelease({entry.filename: archive.read(entry) for entry in entries})
    except _BROKEN_ZIP as error:
        if content.startswith(b"PK"):
            message = f"The zip is damaged, cut short or encrypted ({error}). Download it again."
        else:
            message = "This is not a zip file. Give the release as it was downloaded."
        raise InputError(error_finding("release-unreadable", message)) from error


def _refuse_oversize_or_duplicates(entries: list[zipfile.ZipInfo]) -> None:
    if sum(entry.file_size for entry in entries) > MOST_UNPACKED_BYTES:
        message = f"The zip unpacks to more than {MOST_UNPACKED_BYTES / 1e9:g} GB."
        raise InputError(error_finding("release-unreadable", message))
    for name, copies in Counter(entry.filename for entry in entries).items():
        if copies > 1:
            raise InputError(error_finding("release-extra", f"{name} is in the zip twice.", name))


def read_member(content: bytes, name: str) -> bytes:
    """Read file `name` from the zip `content`. Only for the portal's own: nothing is checked."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.read(name)
