"""A file that a user sent, as the library takes it and the database can store it."""

import re
import unicodedata

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.core.files import File

from screening.formats import InputFile, limits


def name_of(sent: "File[bytes]") -> str:
    """The file's name, fit to store: without control characters, at most 255 long, never empty."""
    printable = re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", "", sent.name or "")
    return unicodedata.normalize("NFC", printable)[-255:] or "file"


def input_file(sent: "File[bytes]") -> InputFile:
    """Read a sent file into the library's `InputFile`.

    Reading stops one byte past the size limit, which is enough for the readers to refuse it.
    """
    return InputFile(name_of(sent), sent.read(limits.FILE_BYTES + 1))


def limit_passed(error: BaseException) -> str | None:
    """The limit on a request that `error` is about, as a sentence. None if it is about none."""
    if isinstance(error, TooManyFilesSent):
        return f"An upload may have {settings.DATA_UPLOAD_MAX_NUMBER_FILES:,} files. Split it."
    if isinstance(error, TooManyFieldsSent):
        return f"A request may have {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields."
    if isinstance(error, RequestDataTooBig):
        megabytes = settings.DATA_UPLOAD_MAX_MEMORY_SIZE / limits.MEGABYTE
        return f"Apart from its files, a request may have {megabytes:g} MB."
    return None
