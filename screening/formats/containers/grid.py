"""A sheet as a matrix of codes into its distinct texts, so that each text is interpreted once."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from screening.findings import Choice, Finding, Severity
from screening.formats import limits
from screening.formats.containers.texts import LONGEST_ID, is_list, shortened, without_controls
from screening.votes import Floats, Mask

Cells = NDArray[np.int32]

# The text of a workbook's cell that holds a formula, but no result of it.
UNCALCULATED = "#FORMULA!"

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")
_WHOLE = re.compile(r"(-?[0-9]+)(\.0+|,00?)")
_ESCAPED_FORMULA = re.compile(r"'+[=+\-@]")
_EXPONENT = re.compile(r"-?[0-9](\.[0-9]+)?[eE]\+0[0-9]")
_PLAINER: dict[int, int | None] = {
    **dict.fromkeys([0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF]),
    **{wide: wide - 0xFEE0 for wide in range(0xFF0B, 0xFF1A)},  # full-width signs and digits
}
_END_OF_ROW = -1


def parse_number(text: str) -> float | None:
    """Return the number that `text` stands for, or None.

    A decimal comma and a typographic minus are accepted, but not "inf", "nan" or "1_0".
    """
    text = text.strip()
    if text[-1:].isalpha():  # the quick way out for most names
        return None
    text = text.replace("−", "-").replace("–", "-")
    if len(text) > 60 or not _NUMBER.fullmatch(text):
        return None
    return float(text.replace(",", "."))


def clean(text: str) -> str:
    """Return a cell's `text` in the form in which it is compared.

    Outer spaces and invisible characters go, full-width digits become plain, and a whole number
    such as "4.0" becomes "4". A line break becomes a space. A very long text is shortened, unless
    it is a list.
    """
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", without_controls(text.translate(_PLAINER)))
    text = text.strip()
    if len(text) > LONGEST_ID:
        return text if is_list(text) else shortened(text)
    if text.endswith("0") and (whole := _WHOLE.fullmatch(text)):
        return whole[1]
    if "+" in text and _EXPONENT.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return text


def column_letters(index: int) -> str:
    """Return a spreadsheet's name for the column at `index`: "A" for 0, "AA" for 26."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


@dataclass(frozen=True, eq=False)
class Grid:
    """One sheet or text file, as a matrix of codes into its distinct texts.

    Attributes:
        file: The file's name.
        sheet: The sheet's name, or None if the file is no workbook.
        texts: The distinct texts, cleaned. Code 0 is the empty cell.
        cells: Each cell's index in `texts`, by row and column.
        widths: For delimited text, how many cells each row had before it was padded.
        placed: Whether findings may cite rows and columns. False for JSON, where they would mean
            nothing to the sender.
        notes: Findings from opening the file, such as a guessed encoding.
        sheets: The names of all the sheets of its workbook.
        percentages: Marks the cells that a workbook shows as a percentage, or None if none.
    """

    file: str
    sheet: str | None
    texts: list[str]
    cells: Cells
    widths: Cells | None = None
    placed: bool = True
    notes: tuple[Finding, ...] = ()
    sheets: tuple[str, ...] = ()
    percentages: Mask | None = None

    @cached_property
    def numbers(self) -> Floats:
        """The number that each text stands for, or NaN."""
        parsed = (np.nan if n is None else n for n in map(parse_number, self.texts))
        return np.fromiter(parsed, np.float64, len(self.texts))

    def as_shown(self) -> "Grid":
        """Return the grid with "91%" where a workbook holds 0.91 and shows it so; else itself."""
        if self.percentages is None:
            return self
        # A sample of the grid has only its first rows.
        marked = self.percentages[: len(self.cells)] & ~np.isnan(self.numbers)[self.cells]
        held, places = np.unique(self.cells[marked], return_inverse=True)
        codes = {text: code for code, text in enumerate(self.texts)}
        shown = (f"{100 * number:.15g}%" for number in self.numbers[held].tolist())
        recoded = np.array([codes.setdefault(text, len(codes)) for text in shown], np.int32)
        cells = self.cells.copy()
        cells[marked] = recoded[places]
        return replace(self, texts=[*codes], cells=cells, percentages=None)

    def text(self, row: int, column: int) -> str:
        """Return the text of the cell at `row` and `column`, both from 0."""
        return self.texts[int(self.cells[row, column])]

    def row(self, row: int) -> list[str]:
        """Return the texts of the row with the index `row`."""
        return self.decode(self.cells[row])

    def decode(self, codes: NDArray[Any]) -> list[str]:
        """Return the text for each of `codes`, a one-dimensional array."""
        return list(map(self.texts.__getitem__, codes.tolist()))

    def finding(
        self,
        code: str,
        severity: Severity,
        message: str,
        fix: str | None = None,
        *,
        row: int | np.integer[Any] | None = None,
        column: int | np.integer[Any] | None = None,
        choices: Iterable[Choice] = (),
        more: int = 0,
    ) -> Finding:
        """Return a finding about this grid, with its file and sheet filled in.

        `row` and `column` are indexes into `cells`, which the finding counts from 1, or omits if
        the grid is not `placed`. The other arguments are those of `Finding`.
        """
        place = [int(at) + 1 if at is not None and self.placed else None for at in (row, column)]
        return Finding(
            code, severity, message, fix, self.file, self.sheet, place[0], place[1],
            tuple(choices), more,
        )  # fmt: skip


class TextCodes(dict[str | None, int]):
    """Gives each raw text the code of its cleaned form, when it is first looked up.

    Args:
        file: The file's name, for the error when it holds too many different texts.
        unescape: Whether to take off the apostrophe that `table_csv` puts before a formula.

    Attributes:
        texts: The cleaned texts, by code.
    """

    def __init__(self, file: str, unescape: bool = False) -> None:
        super().__init__({None: _END_OF_ROW, "": 0})
        self.texts = [""]
        self._file = file
        self._unescape = unescape
        self._changed: dict[str, int] = {}
        self._distinct = 0

    def __missing__(self, raw: str) -> int:
        self._distinct += 1
        if self._distinct > limits.DISTINCT_TEXTS:
            message = f"The file holds more than {limits.DISTINCT_TEXTS:,} different values."
            raise limits.too_large(message, self._file, "Remove the columns that are not needed.")
        text = clean(raw)
        if self._unescape and text.startswith("'") and _ESCAPED_FORMULA.match(text):
            text = text[1:]
        # A text that would itself be changed cannot serve as its own key.
        known = self._changed if text.startswith("'") else self
        code = known.get(text)
        if code is None:
            code = known[text] = len(self.texts)
            self.texts.append(text)
        self[raw] = code
        return code


def encode_rows(rows: Iterable[Iterable[str]], codes: TextCodes, file: str) -> tuple[Cells, Cells]:
    """Turn rows of text into a matrix of codes, without a Python loop over the cells.

    Args:
        rows: The cells' texts. Rows may differ in length.
        codes: Gives the codes, and collects the texts.
        file: The file's name, for the error when the table is too large.

    Returns:
        The matrix, padded with empty cells, and each row's length before padding.
    """
    marked = chain.from_iterable(chain.from_iterable(zip(rows, repeat((None,)))))
    flat = np.fromiter(map(codes.__getitem__, marked), np.int32)
    ends = flat == _END_OF_ROW
    widths = (np.diff(np.flatnonzero(ends), prepend=-1) - 1).astype(np.int32)
    flat = flat[~ends]
    return padded(flat, widths, file), widths


def padded(flat: Cells, widths: Cells, file: str) -> Cells:
    """Lay out the codes in `flat` as rows of these `widths`, filled up with empty cells.

    Raises:
        InputError: The table, which is in the file named `file`, is too large.
    """
    height, width = len(widths), int(widths.max(initial=0))
    if width > limits.COLUMNS or height * width > limits.TEXT_CELLS:
        raise limits.too_large(
            f"The table spans {height:,} rows and {width:,} columns; the limits are "
            f"{limits.TEXT_CELLS:,} cells and {limits.COLUMNS:,} columns.",
            file,
        )
    if len(flat) == height * width:
        return flat.reshape(height, width)
    cells = np.zeros((height, width), np.int32)
    cells[np.arange(width) < widths[:, None]] = flat
    return cells
