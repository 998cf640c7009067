"""A sheet as a matrix of codes into its distinct texts, so that each text is interpreted once."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from screening.findings import Choice, Finding, Severity
from screening.formats import limits
from screening.votes import Floats

Cells = NDArray[np.int32]

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")
_WHOLE = re.compile(r"(-?[0-9]+)(\.0+|,00?)")
_ESCAPED_FORMULA = re.compile(r"'+[=+\-@]")
_EXPONENT = re.compile(r"-?[0-9](\.[0-9]+)?[eE]\+0[0-9]")
_PLAINER: dict[int, int | None] = {
    **dict.fromkeys([0x00, 0x1A, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF]),
    **{wide: wide - 0xFEE0 for wide in range(0xFF0B, 0xFF1A)},  # full-width signs and digits
}
_END_OF_ROW = -1


def parse_number(text: str) -> float | None:
    """Accepts a decimal comma and a typographic minus, but not "inf", "nan" or "1_0"."""
    text = text.strip().replace("−", "-").replace("–", "-")
    if len(text) > 60 or not _NUMBER.fullmatch(text):
        return None
    return float(text.replace(",", "."))


def clean(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_PLAINER))
        text = text.encode("utf-8", "replace").decode()
    text = text.strip()
    if text.endswith("0") and (whole := _WHOLE.fullmatch(text)):
        return whole[1]
    if "+" in text and _EXPONENT.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return text


def column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


@dataclass(frozen=True, eq=False)
class Grid:
    """Code 0 is the empty cell. `widths` are the rows' lengths as written, for text files.

    A grid made from JSON is not `placed`: its rows and columns mean nothing to the sender.
    `sheets` names all those of its workbook.
    """

    file: str
    sheet: str | None
    texts: list[str]
    cells: Cells
    widths: Cells | None = None
    placed: bool = True
    notes: tuple[Finding, ...] = ()
    sheets: tuple[str, ...] = ()

    @cached_property
    def numbers(self) -> Floats:
        """The number that each text stands for, or NaN."""
        parsed = (np.nan if n is None else n for n in map(parse_number, self.texts))
        return np.fromiter(parsed, np.float64, len(self.texts))

    def text(self, row: int, column: int) -> str:
        return self.texts[int(self.cells[row, column])]

    def row(self, row: int) -> list[str]:
        return self.decode(self.cells[row])

    def decode(self, codes: NDArray[Any]) -> list[str]:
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
        """`row` and `column` are indexes into `cells`."""
        place = [int(at) + 1 if at is not None and self.placed else None for at in (row, column)]
        return Finding(
            code, severity, message, fix, self.file, self.sheet, place[0], place[1],
            tuple(choices), more,
        )  # fmt: skip


class TextCodes(dict[str | None, int]):
    """Gives each raw text the code of its cleaned form."""

    def __init__(self, file: str, unescape: bool = False) -> None:
        super().__init__({None: _END_OF_ROW, "": 0})
        self.texts = [""]
        self._file = file
        self._unescape = unescape
        self._changed: dict[str, int] = {}

    def __missing__(self, raw: str) -> int:
        if len(self) > limits.DISTINCT_TEXTS:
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
    """The padded matrix and each row's own width. The rows stream through without a Python loop."""
    marked = chain.from_iterable(chain.from_iterable(zip(rows, repeat((None,)))))
    return _as_matrix(np.fromiter(map(codes.__getitem__, marked), np.int32), file)


def encode_lines(
    chunks: Iterable[str], delimiter: str, codes: TextCodes, file: str
) -> tuple[Cells, Cells]:
    """The same for text without quotes, in chunks of whole lines: half the work of a CSV parser."""
    codes["\n"] = _END_OF_ROW
    end = f"{delimiter}\n{delimiter}"
    split = (chunk.removesuffix("\n").replace("\n", end).split(delimiter) for chunk in chunks)
    marked = chain.from_iterable(chain.from_iterable(zip(split, repeat(("\n",)))))
    return _as_matrix(np.fromiter(map(codes.__getitem__, marked), np.int32), file)


def _as_matrix(flat: Cells, file: str) -> tuple[Cells, Cells]:
    ends = flat == _END_OF_ROW
    widths = (np.diff(np.flatnonzero(ends), prepend=-1) - 1).astype(np.int32)
    height, width = len(widths), int(widths.max(initial=0))
    if width > limits.COLUMNS or height * width > limits.TEXT_CELLS:
        raise limits.too_large(
            f"The table spans {height:,} rows and {width:,} columns; the limits are "
            f"{limits.TEXT_CELLS:,} cells and {limits.COLUMNS:,} columns.",
            file,
        )
    if (widths == width).all():
        return flat.reshape(height, width + 1)[:, :width], widths
    flat = flat[~ends]
    cells = np.zeros((height, width), np.int32)
    cells[np.arange(width) < widths[:, None]] = flat
    return cells, widths
