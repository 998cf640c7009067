"""Errors, formulas without a value, percentages and hidden cells in an xlsx (ECMA-376, 18)."""

import re
from collections.abc import Iterator
from functools import cached_property, partial
from zipfile import ZipFile

from .survey import LAST_DAY, Area, Survey, percent_styles
from .zipped_xml import NUMBER, attributes, chunks, rewritten

_ROOT = re.compile(rb"<(\w+:|)worksheet\b")
_TAG = rb"""<(?:\w+:)?%b(?=[\s/>])(?:[^>"']|"[^"]*"|'[^']*')*>"""
_TRUE = (b"1", b"true")
_HIDDEN = re.compile(rb"""hidden=["'][1t]""")
_ERROR = re.compile(rb"""t=["']e["']""")
_CELL_STYLES = re.compile(rb"<(?:\w+:)?cellXfs\b.*?cellXfs>", re.DOTALL)


class Xlsx:
    """The xlsx in `archive`; see `Format`. A formula with no value is mended to `uncalculated`."""

    def __init__(self, archive: ZipFile, uncalculated: bytes) -> None:
        self._archive = archive
        self._uncalculated = uncalculated

    def survey(self, index: int) -> Survey:
        """Look through the sheet at `index`."""
        return self._worksheet(self._parts[index]).survey()

    def percentages(self, index: int) -> Iterator[Area]:
        """Yield the cells of the sheet at `index` that show their number as a percentage."""
        if self._percent_styles:
            yield from self._worksheet(self._parts[index]).numbers_in(self._percent_styles)

    def mended(self) -> bytes:
        """Return a copy in which the cells that calamine drops or fails on are plain values."""
        menders = {part: self._worksheet(part).mender() for part in self._parts if part}
        return rewritten(self._archive, menders)

    def _worksheet(self, part: str) -> "_Worksheet":
        return _Worksheet(self._archive, part, self._uncalculated, self._awaits_calculation)

    @cached_property
    def _workbook(self) -> bytes:
        return self._archive.read("xl/workbook.xml")

    @cached_property
    def _awaits_calculation(self) -> bool:
        return any(tag.get(b"fullCalcOnLoad") in _TRUE for tag in _tags(b"calcPr", self._workbook))

    @cached_property
    def _percent_styles(self) -> set[bytes]:
        part = next((one for one in self._archive.namelist() if one.lower() == "xl/styles.xml"), "")
        xml = self._archive.read(part) if part else b""
        formats: dict[int, str] = {}
        # Those of conditional formatting come later, and may use the same ids.
        for tag in reversed(_tags(b"numFmt", xml)):
            code = tag[b"formatCode"].replace(b"&quot;", b'"')
            formats[int(tag[b"numFmtId"])] = code.decode("latin-1")
        listed = _CELL_STYLES.search(xml)
        tags = _tags(b"xf", listed[0]) if listed else []
        styles = [int(tag.get(b"numFmtId", 0)) for tag in tags]
        return {b"%d" % index for index in percent_styles(styles, formats)}

    @cached_property
    def _parts(self) -> list[str]:
        """Each sheet's name in the zip, or "" if it is not there."""
        stored = {name.lower(): name for name in self._archive.namelist()}
        links = self._archive.read(stored["xl/_rels/workbook.xml.rels"])
        targets = {tag[b"Id"]: tag[b"Target"].decode() for tag in _tags(b"Relationship", links)}
        parts = []
        for tag in _tags(b"sheet", self._workbook):
            link = next((value for name, value in tag.items() if name.endswith(b":id")), b"")
            path = targets.get(link, "").lower().removeprefix("/").removeprefix("xl/")
            parts.append(stored.get(f"xl/{path}", ""))
        return parts


class _Worksheet:
    """One sheet's XML. Its patterns start with plain text, which is searched for quickly."""

    def __init__(
        self, archive: ZipFile, part: str, uncalculated: bytes, awaits_calculation: bool
    ) -> None:
        self._chunks = partial(chunks, archive, part)
        self._uncalculated = uncalculated
        self._awaits_calculation = awaits_calculation
        with archive.open(part) as stream:
            root = _ROOT.search(stream.read(2000))
        self._prefix = root[1] if root else b""
        self._formula = self._pattern(
            rb"<~f(?:\s[^<>]*?)?(?:/>|>[^<]*</~f>)\s*(?:<~v\b[^>]*>([^<]*))?"
        )

    def _pattern(self, pattern: bytes) -> re.Pattern[bytes]:
        """Compile `pattern`, in which ~ stands for the prefix of the sheet's elements."""
        return re.compile(pattern.replace(b"~", self._prefix), re.DOTALL)

    def survey(self) -> Survey:
        survey, results = Survey(), set()
        for chunk in self._chunks():
            if _HIDDEN.search(chunk):
                _add_hidden(chunk, survey)
            found = self._results(chunk)
            results |= found
            if not survey.needs_mending and (
                b"" in found or (b"#" in chunk and _ERROR.search(chunk))
            ):
                survey.needs_mending = self._mended(chunk, zeros=False) != chunk
        survey.needs_mending |= self._are_stand_ins(results)
        return survey

    def numbers_in(self, styles: set[bytes]) -> Iterator[Area]:
        """Yield the cells that have one of `styles`, unless they hold text."""
        styled = re.compile(rb"""s=["'](?:%b)["']""" % b"|".join(styles))
        rows, places = self._pattern(rb"<~row\b"), self._pattern(rb"<~(row|c)\b([^<>]*)>")
        row = column = -1
        for chunk in self._chunks():
            if b"0" not in styles and not styled.search(chunk):
                row += len(rows.findall(chunk))
                continue
            # A row or cell that does not state its place follows the one before.
            for kind, tag in places.findall(chunk):
                stated = attributes(tag)
                if kind == b"row":
                    row, column = int(stated.get(b"r", row + 2)) - 1, -1
                    continue
                row, column = _place(stated[b"r"]) if b"r" in stated else (row, column + 1)
                if stated.get(b"s", b"0") in styles and stated.get(b"t", b"n") == b"n":
                    yield row, column, 1, 1

    def mender(self) -> partial[bytes]:
        """Return the function that mends a chunk of this sheet."""
        results = set().union(*map(self._results, self._chunks()))
        return partial(self._mended, zeros=self._are_stand_ins(results))

    def _results(self, chunk: bytes) -> set[bytes]:
        """Return which results the formulas in `chunk` have: "", "0", and "1" for any other."""
        results = set(self._formula.findall(chunk)) if b"f" in chunk else set()
        return {result if result in (b"", b"0") else b"1" for result in results}

    def _are_stand_ins(self, results: set[bytes]) -> bool:
        # XlsxWriter calculates nothing: it stores 0, and asks Excel to calculate on opening.
        return self._awaits_calculation and results - {b""} == {b"0"}

    def _mended(self, chunk: bytes, zeros: bool) -> bytes:
        plain = rb"<~v>-?\d{1,6}(?:\.\d+)?</~v></~c>|<~is>"
        unusual = self._pattern(rb"<~c(\s[^<>]*|)(?<!/)>(?!" + plain + rb")(.*?)</~c>")
        value = self._pattern(rb"<~v\b[^>]*>([^<]*)")
        return unusual.sub(partial(self._mended_cell, value, zeros), chunk)

    def _mended_cell(self, value: re.Pattern[bytes], zeros: bool, cell: re.Match[bytes]) -> bytes:
        stated, stored = attributes(cell[1]), value.search(cell[2])
        kind, text = stated.get(b"t", b"n"), stored[1].strip() if stored else b""
        # A formula may well result in the empty text.
        has_result = bool(stored) if kind == b"str" else bool(text) or kind == b"inlineStr"
        if self._formula.search(cell[2]) and (not has_result or (zeros and text == b"0")):
            kind, text = b"str", self._uncalculated
        elif kind == b"e" or (kind == b"n" and text and not re.fullmatch(NUMBER, text)):
            kind = b"str"
        elif not (kind == b"n" and text and b"s" in stated and abs(float(text)) > LAST_DAY):
            return cell[0]
        place = b' r="%b"' % stated[b"r"] if b"r" in stated else b""
        unformatted = b'<~c%b t="%b"><~v>%b</~v></~c>'.replace(b"~", self._prefix)
        return unformatted % (place, kind, text)


def _tags(name: bytes, xml: bytes) -> list[dict[bytes, bytes]]:
    return list(map(attributes, re.findall(_TAG % name, xml)))


def _place(name: bytes) -> tuple[int, int]:
    """Return the row and column, from 0, of the cell with a `name` such as "AB12"."""
    letters, column = name.rstrip(b"0123456789").upper(), 0
    for letter in letters:
        column = 26 * column + letter - ord("A") + 1
    return int(name[len(letters) :]) - 1, column - 1


def _add_hidden(chunk: bytes, survey: Survey) -> None:
    for tag in _tags(b"(?:row|col)", chunk):
        if tag.get(b"hidden") not in _TRUE:
            continue
        if b"r" in tag:
            survey.hidden_rows.append((int(tag[b"r"]) - 1,) * 2)
        elif b"min" in tag:
            survey.hidden_columns.append((int(tag[b"min"]) - 1, int(tag[b"max"]) - 1))
