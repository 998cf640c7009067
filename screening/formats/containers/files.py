"""Files as they arrive, and the zips they may come in."""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from screening.findings import Finding, InputError
from screening.formats import limits
from screening.formats.containers.texts import safe_name

if TYPE_CHECKING:
    from zipfile import ZipFile

_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_LEFT_BY_THE_SYSTEM = re.compile(r"(^|/)(__MACOSX/|\.[^./]|~\$|Thumbs\.db$|desktop\.ini$)")


@dataclass(frozen=True)
class InputFile:
    """A file to read, held in memory.

    Attributes:
        name: The name to cite in findings, with or without folders. It is never opened. Where a
            file holds one subject's votes and no id, the subject is named after it.
        content: The file's bytes. They decide its type, except that a text file named `.py` is
            refused.
    """

    name: str
    content: bytes = field(repr=False)

    @property
    def stem(self) -> str:
        """The name without its folders and its last suffix."""
        return stem_of(self.name)


def base_name(path: str) -> str:
    """Return `path` without its folders, whichever slashes it uses."""
    return path.replace("\\", "/").rpartition("/")[2]


def stem_of(path: str) -> str:
    """Return `path` without its folders and its last suffix."""
    name = base_name(path)
    return name.rpartition(".")[0] or name


def refusal(code: str, file: InputFile, message: str, fix: str) -> InputError:
    """Return the error to raise about `file` as a whole, with its `code`, `message` and `fix`."""
    return InputError(Finding(code, "error", message, fix, file.name))


def damaged(file: InputFile, kind: str) -> InputError:
    """Return the error for a `file` that starts like `kind` ("a workbook") but will not open."""
    message = f"The file starts like {kind}, but is damaged or cut short."
    return refusal("file-damaged", file, message, "Save or copy it again, and send it again.")


def encrypted(file: InputFile) -> InputError:
    """Return the error for a `file` that needs a password."""
    message = "The file is encrypted with a password."
    return refusal("file-encrypted", file, message, "Save a copy without the password.")


def check_size(file: InputFile) -> None:
    """Raise InputError if `file` is larger than `limits.FILE_BYTES`."""
    if len(file.content) > limits.FILE_BYTES:
        message = f"The file is larger than {limits.FILE_BYTES // limits.MEGABYTE} MB."
        raise limits.too_large(message, file.name)


def is_zip(file: InputFile) -> bool:
    """Return whether `file` starts like a zip, as xlsx and ods workbooks also do."""
    return file.content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def unpack(files: Sequence[InputFile]) -> list[InputFile]:
    """Return `files` with each zip replaced by its members, in natural order (2 before 10).

    Workbooks stay whole, and hidden or system files in a zip are dropped. Names are made fit to be
    subjects' ids. Nothing touches the file system.

    Raises:
        InputError: A zip is damaged, encrypted, empty or an office document, or a limit is passed.
    """
    unpacked: list[InputFile] = []
    # What a zip may unpack to depends on the loose files after it too.
    taken = sum(len(file.content) for file in files if not is_zip(file))
    for given in files:
        file = InputFile(safe_name(given.name), given.content)
        check_size(file)
        if is_zip(file):
            members = _members(file, taken)
            taken += sum(len(member.content) for member in members)
            unpacked += members
        else:
            unpacked.append(file)
        if len(unpacked) > limits.FILES:
            raise limits.too_large(f"There are more than {limits.FILES:,} files.", file.name)
    return unpacked


def is_zipped_workbook(file: InputFile) -> bool:
    """Return whether the zip `file` is an xlsx, xlsb or ods workbook.

    Raises:
        InputError: It is damaged, encrypted or too large.
    """
    with _open(file) as archive:
        if not _WORKBOOK_PARTS & set(archive.namelist()):
            return False
        _check_unpacked_size(file, archive, limits.WORKBOOK_UNPACKED_BYTES)
        if "META-INF/manifest.xml" in archive.namelist() and b"encryption-data" in _read(
            file, archive, "META-INF/manifest.xml", limits.MEGABYTE
        ):
            raise encrypted(file)
    return True


def unpacked_size(file: InputFile) -> int:
    """Return how many bytes `file` has or, if it is a zip, unpacks to."""
    if not is_zip(file):
        return len(file.content)
    with _open(file) as archive:
        return _size_unpacked(archive)


def _members(file: InputFile, taken: int) -> list[InputFile]:
    if is_zipped_workbook(file):
        return [file]
    with _open(file) as archive:
        if any(name.startswith(("word/", "ppt/", "Index/")) for name in archive.namelist()):
            message = "The file is an office document, but no xlsx, xls or ods workbook."
            raise refusal("file-type", file, message, "Save the votes as xlsx or CSV.")
        _check_unpacked_size(file, archive, limits.UNPACKED_BYTES, taken)
        names = {name for name in archive.namelist() if not name.endswith("/")}
        members = [
            InputFile(safe_name(name), _read(file, archive, name, limits.FILE_BYTES + 1))
            for name in sorted(names, key=_natural)
            if not _LEFT_BY_THE_SYSTEM.search(name)
        ]
    if not members:
        raise refusal("file-empty", file, "The zip holds no files.", "Pack the files again.")
    return members


def _natural(name: str) -> tuple[str, str]:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), name.casefold()), name


def _open(file: InputFile) -> "ZipFile":
    import zipfile  # costs 10 ms, which plain text need not pay

    if file.content.count(b"PK\x01\x02") > 4 * limits.FILES:
        raise limits.too_large(f"The zip holds more than {limits.FILES:,} files.", file.name)
    try:
        return zipfile.ZipFile(io.BytesIO(file.content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise damaged(file, "a workbook or zip") from None


def _check_unpacked_size(file: InputFile, archive: "ZipFile", most: int, taken: int = 0) -> None:
    """Refuse an `archive` that, with the bytes `taken` by other files, unpacks to over `most`."""
    size = taken + _size_unpacked(archive)
    if size > most:
        what = "With the other files, it unpacks" if taken else "The file unpacks"
        megabytes, allowed = math.ceil(size / limits.MEGABYTE), most // limits.MEGABYTE
        message = f"{what} to {megabytes:,} MB; the limit is {allowed} MB."
        raise limits.too_large(message, file.name)


def _size_unpacked(archive: "ZipFile") -> int:
    return sum(member.file_size for member in archive.infolist())


def _read(file: InputFile, archive: "ZipFile", name: str, most: int) -> bytes:
    member = archive.getinfo(name)
    if member.flag_bits & 1:
        raise encrypted(file)
    # Of the zip methods, only deflate is unpacked in bounded steps, whatever size it declares.
    if member.compress_type not in (0, 8):
        message = "The zip uses an unusual compression method."
        raise refusal("file-type", file, message, "Pack it again with the standard (deflate).")
    try:
        with archive.open(member) as stream:
            return stream.read(min(most, member.file_size + 1))
    except Exception:  # zipfile and zlib raise many unrelated types on damaged data
        raise damaged(file, "a workbook or zip") from None
