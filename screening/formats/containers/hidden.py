"""What is hidden in a workbook is read like the rest, and the lab is told so."""

from collections.abc import Callable, Sequence

import numpy as np

from screening.findings import Finding
from screening.formats.containers.decoders.sheets import Sheet, Span
from screening.formats.containers.grid import Cells, column_letters
from screening.remarks import listing
from screening.votes import Codes


def hidden_notes(file: str, name: str, sheet: Sheet, cells: Cells) -> tuple[Finding, ...]:
    """Return the findings about what is hidden in a sheet. Empty rows and columns get none.

    Args:
        file: The workbook's name.
        name: The sheet's name.
        sheet: The sheet as it was decoded.
        cells: Its codes, by row and column.
    """
    notes = []
    if sheet.hidden:
        message = f"Sheet “{name}” is hidden in the workbook."
        notes.append(Finding("sheet-hidden", "warning", message, None, file, name))
    rows, columns = _filled(sheet.hidden_rows, cells), _filled(sheet.hidden_columns, cells.T)
    places = [
        _named("row", rows, lambda at: str(at + 1)),
        _named("column", columns, column_letters),
    ]
    if any(places):
        message = f"Hidden cells were read like the others: {'; '.join(filter(None, places))}."
        fix = "If they should not count, leave them out or delete them."
        notes.append(Finding("cells-hidden", "info", message, fix, file, name))
    return tuple(notes)


def _filled(spans: Sequence[Span], lines: Cells) -> Codes:
    """Return the indexes of those `lines` that lie in one of `spans` and are not empty."""
    hidden = np.zeros(len(lines), np.bool_)
    for first, last in spans:
        hidden[first : last + 1] = True
    indexes = np.flatnonzero(hidden)
    return indexes[lines[indexes].any(axis=1)]


def _named(noun: str, indexes: Codes, label: Callable[[int], str]) -> str:
    """Name rows or columns, as in "rows 3-5, 9", or return "" if there are none."""
    if not len(indexes):
        return ""
    gaps = np.flatnonzero(np.diff(indexes) > 1)
    firsts, lasts = indexes[np.r_[0, gaps + 1]].tolist(), indexes[np.r_[gaps, -1]].tolist()
    runs = [
        label(first) if first == last else f"{label(first)}-{label(last)}"
        for first, last in zip(firsts, lasts, strict=True)
    ]
    return f"{noun}{'s' if len(indexes) > 1 else ''} {listing(runs)}"
