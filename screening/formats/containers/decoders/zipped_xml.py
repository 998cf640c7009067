"""The XML parts of an xlsx or ods, as bytes: a parser would take longer than calamine itself."""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from zipfile import ZIP_DEFLATED, ZipFile

NUMBER = rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"

_CHUNK = 1 << 18
_ROW_END = b"row>"
_ATTRIBUTE = re.compile(rb"""([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


def chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    """Yield the `part` of `archive` in pieces that end where a row does."""
    held: list[bytes] = []
    with archive.open(part) as stream:
        while piece := stream.read(_CHUNK):
            rows, end, rest = piece.rpartition(_ROW_END)
            if end:
                yield b"".join((*held, rows, end))
                held.clear()
            held.append(rest)
    yield b"".join(held)


def attributes(tag: bytes) -> dict[bytes, bytes]:
    """Return the attributes in a start `tag`, with their values still escaped."""
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag)}


def rewritten(archive: ZipFile, menders: Mapping[str, Callable[[bytes], bytes]]) -> bytes:
    """Return a copy of `archive` in which the parts named in `menders` went through those."""
    copy = io.BytesIO()
    with ZipFile(copy, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for part in dict.fromkeys(archive.namelist()):
            with target.open(part, "w") as stream:
                stream.writelines(map(menders.get(part, bytes), chunks(archive, part)))
    return copy.getvalue()
