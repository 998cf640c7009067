"""A program that decodes the file on stdin into a series of marshalled records on stdout.

It runs apart from its caller because the decoders are native code that lays out whatever size a
file declares, and aborts the process when that fails.
"""

import contextlib
import marshal
import sys
from collections import Counter
from typing import Any

from ..texts import safe_name
from .sheets import Book, TooLargeError


def main() -> None:
    """Decode stdin. The one argument is the memory limit and those of `decode`, marshalled."""
    memory, *arguments = marshal.loads(bytes.fromhex(sys.argv[1]))
    _limit_memory(memory)
    decode(*arguments)


def decode(kind: str, wanted: str, room: int, most_sheets: int, uncalculated: str) -> None:
    """Read the file on stdin and send its sheets.

    The records are "names", then for each sheet "opening" and, unless it is empty, "sheet". The
    last is "done", "too-large" or "too-many".

    Args:
        kind: "workbook", "matlab" or "sqlite".
        wanted: The name of the sheet to send, or "" for all.
        room: How many cells the sheets may span together, empty ones included.
        most_sheets: How many sheets may be sent.
        uncalculated: The text for a formula that has no value.
    """
    book = _open(kind, uncalculated)
    names = _distinct_names(book.names)
    _send("names", names, list(map(safe_name, book.unread)))
    chosen = _matching(names, wanted) if wanted else range(len(names))
    if len(chosen) > most_sheets:
        _send("too-many")
        return
    for index in chosen:
        _send("opening", names[index])
        try:
            sheet = book.read(index, room)
        except TooLargeError as error:
            _send("too-large", *error.args)
            return
        if sheet:
            room -= sheet.height * sheet.width
            _send("sheet", names[index], *sheet)
        del sheet
    _send("done")


def _limit_memory(most: int) -> None:
    """Limit this process to `most` bytes of address space and no core dump, except on Windows."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # a stricter limit is in force
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


def _open(kind: str, uncalculated: str) -> Book:
    if kind == "matlab":
        from .matlab import MatlabFile

        return MatlabFile(sys.stdin.buffer.read())
    if kind == "sqlite":
        from .sqlite import Database

        return Database(sys.stdin.buffer.read())
    from .workbook import Workbook

    return Workbook(sys.stdin.buffer.read(), uncalculated)


def _distinct_names(names: list[str]) -> list[str]:
    uses: Counter[str] = Counter()
    distinct = []
    for name in map(safe_name, names):
        uses[name] += 1
        distinct.append(name if uses[name] == 1 else safe_name(f"{name} ({uses[name]})"))
    return distinct


def _matching(names: list[str], wanted: str) -> list[int]:
    if wanted in names:
        return [names.index(wanted)]
    loosely = wanted.strip().casefold()
    return [index for index, name in enumerate(names) if name.strip().casefold() == loosely]


def _send(*record: Any) -> None:
    """Write `record` to stdout at once, so that the caller has it even if we then abort."""
    marshal.dump(record, sys.stdout.buffer)
    sys.stdout.buffer.flush()
