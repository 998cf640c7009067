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


def problem(code: str, message: str, file: str | None = None) -> Finding:
    return Finding(code, "error", message, file=file)


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Blame the file for content that is not shaped as the format says."""
    try:
        yield
    except _WRONG_SHAPE as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        message = f"{name} does not follow the release format: {cause}."
        raise InputError(problem("release-malformed", message, name)) from error


@dataclass(frozen=True)
class Opened:
    files: dict[str, bytes]

    def content(self, name: str) -> bytes:
        if name not in self.files:
            raise InputError(problem("release-missing", f"{name} is missing.", name))
        return self.files[name]

    def json(self, name: str) -> Any:
        with reading(name):
            return json.loads(self.content(name))


def open_release(content: bytes) -> Opened:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            _refuse_odd(entries)
            return Opened({entry.filename: archive.read(entry) for entry in entries})
    except _BROKEN_ZIP as error:
        if content.startswith(b"PK"):
            message = f"The zip is damaged, cut short or encrypted ({error}). Download it again."
        else:
            message = "This is not a zip file. Give the release as it was downloaded."
        raise InputError(problem("release-unreadable", message)) from error


def _refuse_odd(entries: list[zipfile.ZipInfo]) -> None:
    if sum(entry.file_size for entry in entries) > MOST_UNPACKED_BYTES:
        message = f"The zip unpacks to more than {MOST_UNPACKED_BYTES / 1e9:g} GB."
        raise InputError(problem("release-unreadable", message))
    for name, copies in Counter(entry.filename for entry in entries).items():
        if copies > 1:
            raise InputError(problem("release-extra", f"{name} is in the zip twice.", name))


def member(content: bytes, name: str) -> bytes:
    """One file of a release that the portal built itself."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return archive.read(name)
