"""Errors, formulas without a value, percentages and hidden cells in an ods (OpenDocument 9)."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from zipfile import ZipFile

from .survey import Area, Survey
from .zipped_xml import NUMBER, attributes, chunks, rewritten

_PART = "content.xml"
_ATTRIBUTES = rb"""((?:\s+[\w:.-]+=(?:"[^"]*"|'[^']*'))*)\s*"""
_UNUSUAL_CELL = re.compile(
    rb'<table:table-cell(?=[^>]*(?:table:formula=|"error"|office:value="(?!%b")))' % NUMBER
    + _ATTRIBUTES
    + rb"(?:/>|>(.*?)</table:table-cell>)",
    re.DOTALL,
)
_LAYOUT = re.compile(rb"<table:table(-row|-column|)" + _ATTRIBUTES + rb"/?>")
_PLACES = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)" + _ATTRIBUTES + rb"/?>")
_PERCENTAGE = b'office:value-type="percentage"'
_HIDDEN = re.compile(rb'table:visibility="(?:collapse|filter)"')
_ERROR = re.compile(rb"<text:p>(#[A-Z][A-Z/0]+[!?]|#N/A|Err:\d+)</text:p>")
_SHOWN = re.compile(rb"<text:p>([^<]+)")
_TEXT_CELL = (
    b'<table:table-cell table:number-columns-repeated="%d" office:value-type="string">'
    b"<text:p>%b</text:p></table:table-cell>"
)


class Ods:
    """The ods in `archive`; see `Format`. A formula with no value is mended to `uncalculated`."""

    def __init__(self, archive: ZipFile, uncalculated: bytes) -> None:
        self._archive = archive
        self._uncalculated = uncalculated

    def survey(self, index: int) -> Survey:
        """Look through the sheet at `index`."""
        return self._surveys[index]

    def percentages(self, index: int) -> Iterator[Area]:
        """Yield the cells of the sheet at `index` that show their number as a percentage."""
        areas = self._percentages.get(index, array("q"))
        return zip(areas[::4], areas[1::4], areas[2::4], areas[3::4], strict=True)

    def mended(self) -> bytes:
        """Return a copy in which the cells that calamine drops or fails on are plain values."""
        return rewritten(self._archive, {_PART: self._mended})

    @cached_property
    def _surveys(self) -> dict[int, Survey]:
        """The sheets share one part, so the first to be read has all of them mended."""
        hides = needs_mending = False
        for chunk in chunks(self._archive, _PART):
            hides = hides or bool(_HIDDEN.search(chunk))
            if not needs_mending and (b"table:formula" in chunk or b'"error"' in chunk):
                needs_mending = self._mended(chunk) != chunk
        surveys: dict[int, Survey] = defaultdict(lambda: Survey(needs_mending))
        if hides:
            self._add_hidden(surveys)
        return surveys

    @cached_property
    def _percentages(self) -> "dict[int, array[int]]":
        """The four numbers of each `Area`, by sheet."""
        areas: dict[int, array[int]] = defaultdict(lambda: array("q"))
        if not any(_PERCENTAGE in chunk for chunk in chunks(self._archive, _PART)):
            return areas
        sheet, row, rows, column = -1, 0, 0, 0
        for chunk in chunks(self._archive, _PART):
            for kind, tag in _PLACES.findall(chunk):
                if kind == b"table":
                    sheet, row, rows = sheet + 1, 0, 0
                elif kind == b"table-row":
                    row, rows, column = row + rows, _repeats(tag, b"rows"), 0
                else:
                    columns = _repeats(tag, b"columns")
                    if _PERCENTAGE in tag:
                        areas[sheet].extend((row, column, rows, columns))
                    column += columns
        return areas

    def _add_hidden(self, surveys: dict[int, Survey]) -> None:
        sheet, passed = -1, {b"-row": 0, b"-column": 0}
        for chunk in chunks(self._archive, _PART):
            for kind, tag in _LAYOUT.findall(chunk):
                if not kind:
                    sheet, passed = sheet + 1, dict.fromkeys(passed, 0)
                    continue
                first = passed[kind]
                passed[kind] += _repeats(tag, kind[1:] + b"s")
                if _HIDDEN.search(tag):
                    survey = surveys[sheet]
                    spans = survey.hidden_rows if kind == b"-row" else survey.hidden_columns
                    spans.append((first, passed[kind] - 1))

    def _mended(self, chunk: bytes) -> bytes:
        return _UNUSUAL_CELL.sub(self._mended_cell, chunk)

    def _mended_cell(self, cell: re.Match[bytes]) -> bytes:
        stated, inside = attributes(cell[1]), cell[2] or b""
        kinds = stated.get(b"office:value-type"), stated.get(b"calcext:value-type")
        shown = _ERROR.search(inside) or _SHOWN.search(inside)
        if shown and (b"error" in kinds or shown.re is _ERROR):
            text = shown[1]
        elif not re.fullmatch(NUMBER, stated.get(b"office:value", b"0")):
            text = stated[b"office:value"]
        elif not kinds[0] and b"<text:p" not in inside:
            text = self._uncalculated
        else:
            return cell[0]
        return _TEXT_CELL % (_repeats(cell[1], b"columns"), text)


def _repeats(tag: bytes, lines: bytes) -> int:
    """Return for how many `lines`, "rows" or "columns", the element with this start tag stands."""
    name = b"table:number-%b-repeated" % lines
    return int(attributes(tag).get(name, 1)) if name in tag else 1
