"""A workbook, read by calamine.

calamine gives error cells and formulas without a value as empty, and fails a whole row or sheet on
one cell that it cannot convert. Such a workbook is read from a mended copy.
"""

import io
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .sheets import Sheet, TooLargeError, ValueCodes, check_room
from .survey import Format, Survey


class Workbook:
    """The xlsx, xlsb, xls or ods workbook in `content`; see `Book`.

    A formula that has no value is given as the text `uncalculated`.
    """

    def __init__(self, content: bytes, uncalculated: str) -> None:
        self._format = _format_of(content, uncalculated)
        self._is_mended = False
        try:
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        except Exception:  # all cells of an ods are parsed on opening
            if not self._mend():
                raise
        self._entries = [
            (position, entry)
            for position, entry in enumerate(self._book.sheets_metadata)
            if entry.typ == SheetTypeEnum.WorkSheet
        ]
        self.names = [entry.name for _, entry in self._entries]
        self.unread: list[str] = []

    def read(self, index: int, room: int) -> Sheet | None:
        """Return the sheet at `index`, or None if it is empty."""
        survey = self._survey(self._entries[index][0])
        if survey.needs_mending:
            self._mend()
        try:
            return self._convert(index, survey, room)
        except (TooLargeError, MemoryError):
            raise
        except BaseException:  # a panic in Rust is no Exception
            if self._is_mended or not self._format:
                raise
        self._mend()
        return self._convert(index, survey, room)

    def _survey(self, position: int) -> Survey:
        try:
            return self._format.survey(position) if self._format else Survey()
        except MemoryError:
            raise
        except Exception:  # whether the file is damaged is for calamine to say
            return Survey()

    def _mend(self) -> bool:
        """Turn to the mended copy, and return whether that is a change."""
        if self._is_mended or not self._format:
            return False
        self._is_mended = True
        vars(self).pop("_book", None)  # there may be no memory for two
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(self._format.mended()))
        return True

    def _convert(self, index: int, survey: Survey, room: int) -> Sheet | None:
        position, entry = self._entries[index]
        sheet = self._book.get_sheet_by_name(entry.name)
        if sheet.end is None:
            return None
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        check_room(height, width, room)
        codes = ValueCodes()
        cells = codes.encode(map(_booleans_as_text, sheet.iter_rows()))
        top, left = height - len(cells) // sheet.width, width - sheet.width
        for (row, column), text in survey.errors.items():
            if top <= row < height and left <= column < width:
                cells[(row - top) * sheet.width + column - left] = codes[text]
        return Sheet(
            height,
            width,
            sheet.width,
            codes.texts(),
            cells.tobytes(),
            entry.visible != SheetVisibleEnum.Visible,
            survey.hidden_rows,
            survey.hidden_columns,
            self._percentages(position, height, width),
        )

    def _percentages(self, position: int, height: int, width: int) -> bytes:
        marks = bytearray(height * width)
        try:
            areas = self._format.percentages(position) if self._format else ()
            for top, left, rows, columns in areas:
                marked = b"\1" * min(columns, width - left) if min(top, left) >= 0 else b""
                for start in range(top * width + left, min(top + rows, height) * width, width):
                    marks[start : start + len(marked)] = marked
        except MemoryError:
            raise
        except Exception:  # as in `_survey`
            return b""
        return bytes(marks) if 1 in marks else b""


def _format_of(content: bytes, uncalculated: str) -> Format | None:
    """Return the means to survey and mend `content`, or None for xlsb."""
    if not content.startswith(b"PK"):
        from .xls import Xls

        return Xls(content)
    from zipfile import ZipFile

    archive = ZipFile(io.BytesIO(content))
    if "xl/workbook.xml" in archive.namelist():
        from .xlsx import Xlsx

        return Xlsx(archive, uncalculated.encode())
    if "content.xml" in archive.namelist():
        from .ods import Ods

        return Ods(archive, uncalculated.encode())
    return None


def _booleans_as_text(row: list[Any]) -> list[Any]:
    # True equals 1 as a key, and must not be taken for a vote.
    if bool in map(type, row):
        return [str(cell).upper() if isinstance(cell, bool) else cell for cell in row]
    return row
