"""What calamine does not tell of a sheet, and what each format must do to make up for it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol

from .sheets import Span

# The day number of 31 December 9999. calamine fails on some dates and durations far beyond it.
LAST_DAY = 2_958_465

# The first row and column of some cells, from 0, and how many rows and columns they span.
Area = tuple[int, int, int, int]

_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
# A percent sign in these is only printed, and does not scale the number.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


class Survey:
    """What a look at a sheet's own bytes found.

    Attributes:
        hidden_rows: The rows that are hidden.
        hidden_columns: The columns that are hidden.
        errors: The text of error cells that mending cannot bring out, by row and column.
        needs_mending: Whether calamine would read as empty some cells that are not.
    """

    def __init__(self, needs_mending: bool = False) -> None:
        self.hidden_rows: list[Span] = []
        self.hidden_columns: list[Span] = []
        self.errors: dict[tuple[int, int], str] = {}
        self.needs_mending = needs_mending


class Format(Protocol):
    """The bytes of one workbook."""

    def survey(self, index: int) -> Survey:
        """Look through the sheet at `index` among all the workbook's sheets, charts included."""

    def percentages(self, index: int) -> Iterator[Area]:
        """Yield the cells of the sheet at `index` that show their number as a percentage."""

    def mended(self) -> bytes:
        """Return a copy in which the cells that calamine drops or fails on are plain values."""


def percent_styles(styles: Sequence[int], formats: Mapping[int, str]) -> set[int]:
    """Return the indexes of those Excel styles that show a number as a percentage.

    Args:
        styles: The id of each style's number format.
        formats: The number formats that the workbook defines, by id.
    """
    known = {**_BUILT_IN_FORMATS, **formats}
    scaling = {key for key, code in known.items() if "%" in _LITERAL.sub("", code)}
    return {index for index, key in enumerate(styles) if key in scaling}
