"""Files coming in and going out, for pages and API alike."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.utils.http import content_disposition_header

from screening.formats import limits
from screening.formats.files import InputFile
from screening.formats.grid import clean


def input_file(sent: "UploadedFile[Any]") -> InputFile:
    """Reads one byte past the limit, which the readers then refuse."""
    return InputFile(clean(sent.name or "file"), sent.read(limits.FILE_BYTES + 1))


def file_response(content: bytes, name: str, kind: str, *, attachment: bool = True) -> HttpResponse:
    response = HttpResponse(content, kind)
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    response["Content-Disposition"] = str(content_disposition_header(attachment, name))
    response["Content-Security-Policy"] = "default-src 'none'; sandbox"
    response["Cache-Control"] = "private, no-cache"
    return response
