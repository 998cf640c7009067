"""What calamine does not tell of a sheet, and what each format must do to make up for it."""

from typing import Protocol

from .sheets import Span

# The day number of 31 December 9999. calamine fails on some dates and durations far beyond it.
LAST_DAY = 2_958_465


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

    def mended(self) -> bytes:
        """Return a copy in which the cells that calamine drops or fails on are plain values."""
