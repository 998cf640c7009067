"""A file that was sent, as the library takes it."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile

from screening.formats import limits
from screening.formats.files import InputFile
from screening.formats.grid import clean


def input_file(sent: "UploadedFile[Any]") -> InputFile:
    """Reads one byte past the limit, which the readers then refuse."""
    return InputFile(clean(sent.name or "file"), sent.read(limits.FILE_BYTES + 1))
