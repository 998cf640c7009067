"""Where a large request's files wait: all in one temporary file.

Django would keep a temporary file open for each, and a lab may send a file per subject.
"""

import io
import tempfile
from typing import IO, Any

from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import FileUploadHandler


class SpoolingHandler(FileUploadHandler):
    """Appends each file of a request to one temporary file."""

    _spool: "_Spool | None" = None

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        """Start a file at the spool's end. If the request breaks off, Django closes `file`."""
        super().new_file(*args, **kwargs)
        self._spool = self._spool or _Spool()
        self.file = _Part(self._spool)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        """Add `raw_data` to the present file, of which `start` bytes are there already."""
        self.file.append(raw_data)

    def file_complete(self, file_size: int) -> "UploadedFile[bytes]":
        """The present file, which has `file_size` bytes, as views get it."""
        stream: Any = self.file
        return UploadedFile(stream, self.file_name, self.content_type, file_size, self.charset)

    def upload_interrupted(self) -> None:
        """Let go of the file that was cut short."""
        if self._spool:
            self.file.close()


class _Spool:
    """The temporary file, which is deleted when the last of its parts is closed."""

    def __init__(self) -> None:
        self.file: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115
        self.open_parts = 0


class _Part(io.RawIOBase):
    """One file's stretch of the spool, to be read as a file of its own."""

    def __init__(self, spool: _Spool) -> None:
        self._spool = spool
        self._start = spool.file.seek(0, io.SEEK_END)
        self._size = self._position = 0
        spool.open_parts += 1

    def append(self, data: bytes) -> None:
        self._size += self._spool.file.write(data)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        origin = {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self._size}[whence]
        self._position = max(origin + offset, 0)
        return self._position

    def read(self, size: int | None = -1) -> bytes:
        left = max(self._size - self._position, 0)
        self._spool.file.seek(self._start + self._position)
        data = self._spool.file.read(left if size is None or size < 0 else min(size, left))
        self._position += len(data)
        return data

    def close(self) -> None:
        if not self.closed:
            self._spool.open_parts -= 1
            if not self._spool.open_parts:
                self._spool.file.close()
        super().close()
