"""What every decoder gives: named sheets, whose cells are codes into their distinct texts."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple, Protocol

# The first and the last of some neighbouring rows or columns, from 0.
Span = tuple[int, int]


class Sheet(NamedTuple):
    """One sheet's cells.

    Attributes:
        height: The number of rows, from the sheet's first.
        width: The number of columns, from the sheet's first.
        used_width: The length of a row in `cells`, which fills the bottom right corner.
        texts: The text for each code.
        cells: The codes, row after row, as C ints.
        hidden: Whether the whole sheet is hidden.
        hidden_rows: The rows that are hidden.
        hidden_columns: The columns that are hidden.
        percentages: A byte for each cell from the sheet's first, which is 1 if it shows its number
            as a percentage. Empty if none does.
    """

    height: int
    width: int
    used_width: int
    texts: list[str]
    cells: bytes
    hidden: bool = False
    hidden_rows: Sequence[Span] = ()
    hidden_columns: Sequence[Span] = ()
    percentages: bytes = b""


class Book(Protocol):
    """An opened file.

    Attributes:
        names: The names of its sheets.
        unread: The names of its parts that may hold votes, but are of a type that is not read.
    """

    names: list[str]
    unread: list[str]

    def read(self, index: int, room: int) -> Sheet | None:
        """Return the sheet at `index` in `names`, or None if it is empty.

        Raises:
            TooLargeError: It spans more than `room` cells.
        """


class TooLargeError(Exception):
    """A sheet spans too many cells. The arguments are its height and width."""


def check_room(height: int, width: int, room: int) -> None:
    """Raise TooLargeError if `height` rows of `width` cells are more than `room` cells."""
    if height * width > room:
        raise TooLargeError(height, width)


class ValueCodes(dict[Any, int]):
    """Gives each cell value the next free code when it is first looked up. 0 is the empty cell."""

    def __init__(self) -> None:
        super().__init__({"": 0})

    def __missing__(self, value: Any) -> int:
        self[value] = code = len(self)
        return code

    def encode(self, rows: Iterable[Iterable[Any]]) -> "array[int]":
        """Return the codes of the values in `rows`, row after row."""
        return array("i", map(self.__getitem__, chain.from_iterable(rows)))

    def texts(self) -> list[str]:
        """Return the text for each code."""
        return list(map(as_text, self))


def as_text(value: object) -> str:
    """Return a cell's `value` as text, a whole number without its ".0"."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return "" if value is None else str(value)
