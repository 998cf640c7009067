"""Errors, percentages and hidden cells in the records of an xls ([MS-XLS], 2.4)."""

import re
from collections.abc import Iterator
from functools import cached_property
from struct import Struct, pack, unpack, unpack_from

from .compound import stream_slices
from .survey import LAST_DAY, Area, Survey, percent_styles

_FORMULA, _EOF, _COL_INFO, _BOUND_SHEET, _MUL_RK = 0x06, 0x0A, 0x7D, 0x85, 0xBD
_NUMBER, _BOOL_ERR, _ROW, _RK = 0x203, 0x205, 0x208, 0x27E
_XF, _FORMAT, _BIFF_8 = 0xE0, 0x41E, 0x600
_ERRORS = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
    0x2B: "#GETTING_DATA",
}
_ROW_HIDDEN = 0x20
# Searching for these is much quicker than walking through a record for every cell.
_SIGNS = (
    rb"\x05\x02\x08\x00.{7}\x01",
    rb"\x06\x00.{8}\x02.{5}\xff\xff",
    rb"\x08\x02\x10\x00.{12}[\x20-\x3f\x60-\x7f\xa0-\xbf\xe0-\xff]",
    rb"\x7d\x00[\x0b\x0c]\x00.{8}[\x01\x03\x05\x07\x09\x0b\x0d\x0f]",
)
_HEAD = Struct("<HH")


class Xls:
    """The xls in `content`; see `Format`."""

    def __init__(self, content: bytes) -> None:
        self._content = content

    def survey(self, index: int) -> Survey:
        """Look through the sheet at `index`."""
        survey, stream = Survey(), self._stream
        for kind, at, _ in self._records(self._starts[index]) if self._has_signs else ():
            if kind == _BOOL_ERR and stream[at + 7]:
                survey.errors[_HEAD.unpack_from(stream, at)] = _error(stream[at + 6])
            elif (
                kind == _FORMULA
                and stream[at + 6] == 2
                and stream[at + 12 : at + 14] == b"\xff\xff"
            ):
                survey.errors[_HEAD.unpack_from(stream, at)] = _error(stream[at + 8])
            elif kind == _ROW and stream[at + 12] & _ROW_HIDDEN:
                survey.hidden_rows.append(unpack_from("<H", stream, at) * 2)
            elif kind == _COL_INFO and stream[at + 8] & 1:
                survey.hidden_columns.append(_HEAD.unpack_from(stream, at))
        return survey

    def percentages(self, index: int) -> Iterator[Area]:
        """Yield the cells of the sheet at `index` that show their number as a percentage."""
        if styles := self._percent_styles:
            for row, column, at, _ in self._numbers(self._starts[index]):
                if unpack_from("<H", self._stream, at)[0] in styles:
                    yield row, column, 1, 1

    def mended(self) -> bytes:
        """Return a copy in which numbers too large for a date have the first, general format."""
        stream = bytearray(self._stream)
        for start in self._starts:
            for _, _, at, number in self._numbers(start):
                if abs(number) > LAST_DAY:
                    stream[at : at + 2] = b"\0\0"
        content, done = bytearray(self._content), 0
        for piece in self._slices:
            length = len(content[piece])
            content[piece] = stream[done : done + length]
            done += length
        return bytes(content)

    @cached_property
    def _slices(self) -> list[slice]:
        return stream_slices(self._content, ("Workbook", "Book", "WORKBOOK", "BOOK"))

    @cached_property
    def _stream(self) -> bytes:
        return b"".join(self._content[piece] for piece in self._slices)

    @cached_property
    def _has_signs(self) -> bool:
        return any(re.search(sign, self._stream, re.DOTALL) for sign in _SIGNS)

    @cached_property
    def _percent_styles(self) -> set[int]:
        stream, styles, formats = self._stream, [], {}
        has_flags = unpack_from("<H", stream, _HEAD.size)[0] == _BIFF_8
        for kind, at, length in self._records(0):
            if kind == _XF:
                styles.append(_HEAD.unpack_from(stream, at)[1])
            elif kind == _FORMAT:
                encoding = "utf-16-le" if has_flags and stream[at + 4] & 1 else "latin-1"
                code = stream[at + (5 if has_flags else 3) : at + length]
                formats[unpack_from("<H", stream, at)[0]] = code.decode(encoding, "replace")
        return percent_styles(styles, formats)

    @cached_property
    def _starts(self) -> list[int]:
        """Where each sheet's records begin."""
        sheets = (at for kind, at, _ in self._records(0) if kind == _BOUND_SHEET)
        return [unpack_from("<I", self._stream, at)[0] for at in sheets]

    def _records(self, at: int) -> Iterator[tuple[int, int, int]]:
        """Yield each record's kind, and its data's start and length, up to the next EOF record."""
        stream = self._stream
        while at + _HEAD.size <= len(stream):
            kind, length = _HEAD.unpack_from(stream, at)
            if kind == _EOF:
                return
            yield kind, at + _HEAD.size, length
            at += _HEAD.size + length

    def _numbers(self, start: int) -> Iterator[tuple[int, int, int, float]]:
        """Yield each number's row and column, where the index of its style is, and its value."""
        stream = self._stream
        for kind, at, length in self._records(start):
            if kind in (_NUMBER, _FORMULA):
                row, column, number = unpack_from("<2H2xd", stream, at)
                yield row, column, at + 4, number
            elif kind in (_RK, _MUL_RK):
                row, first = _HEAD.unpack_from(stream, at)
                for column, cell in enumerate(range(at + 4, at + length - 5, 6), first):
                    yield row, column, cell, _rk_number(unpack_from("<i", stream, cell + 2)[0])


def _error(code: int) -> str:
    return _ERRORS.get(code, "#VALUE!")


def _rk_number(packed: int) -> float:
    """Unpack 30 bits of an integer or of a float, and the two flags that say which and how."""
    number: float = packed >> 2 if packed & 2 else unpack("<d", pack("<ii", 0, packed & ~3))[0]
    return number / 100 if packed & 1 else number
