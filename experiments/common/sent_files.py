"""A file that a user sent, as the library takes it and the database can store it."""

import re
import unicodedata

from django.core.files import File

from screening.formats import InputFile, limits


def name_of(sent: "File[bytes]") -> str:
    printable = re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", "", sent.name or "")
    return unicodedata.normalize("NFC", printable)[-255:] or "file"


def input_file(sent: "File[bytes]") -> InputFile:
    """Reads one byte past the limit, which the readers then refuse."""
    return InputFile(name_of(sent), sent.read(limits.FILE_BYTES + 1))
