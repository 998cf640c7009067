"""Findings about the cells of a table whose layout is known."""

import re

import numpy as np

from screening.findings import Choice, Severity
from screening.formats.containers.grid import UNCALCULATED, Cells
from screening.formats.detect.layout import Layout
from screening.formats.detect.sheet import FAULT, FRACTION, OFF_SCALE, TEXT
from screening.formats.detect.table import quoted
from screening.formats.keys import distinct
from screening.methods import METHODS
from screening.remarks import count, listing
from screening.votes import Mask

_PLACES_PER_VALUE = 3
_VALUES = 10
_USUAL_CODE = re.compile(r"0|-1|-?9+|\D+|#DIV/0!")


def check_votes(layout: Layout, block: Cells) -> None:
    """Add findings to `layout` for cells that are no vote, off the scale, or between its steps.

    `block` holds the text codes of the layout's `body` rows and `votes` columns.
    """
    kinds = layout.sheet.kinds[block]
    scale = layout.sheet.settings.scale
    span = f"{scale.low:g} to {scale.high:g}"
    faults = kinds == FAULT
    if faults.any() and UNCALCULATED in layout.grid.texts:
        waiting = block == layout.grid.texts.index(UNCALCULATED)
        faults &= ~waiting
        _report_uncalculated(layout, waiting)
    if (words := (kinds == TEXT) | faults).any():
        labels = f", or one of {', '.join(scale.labels)}" if scale.labels else ""
        fix = f"Write a number from {span}{labels}; leave the cell empty for no vote."
        report_cells(layout, block, words, "not-a-vote", "{} is not a vote.", fix)
    if (off := kinds == OFF_SCALE).any() and not _wrong_scale(layout, block, off, span):
        fix = f"Correct it to a vote from {span}; leave the cell empty for no vote."
        report_cells(layout, block, off, "vote-off-scale", f"{{}} is outside {span}.", fix)
    if (between := kinds == FRACTION).any():
        row, column = divmod(int(np.argmax(between)), block.shape[1])
        layout.note(
            "vote-fractional",
            "warning",
            f"{layout.grid.texts[block[row, column]]} lies between the steps of the scale.",
            "Correct it, or declare the scale continuous.",
            row=layout.body[row],
            column=layout.votes[column],
            more=int(between.sum()) - 1,
        )


def _report_uncalculated(layout: Layout, waiting: Mask) -> None:
    for row, column in np.argwhere(waiting)[:1].tolist():
        layout.note(
            "formula-without-value",
            "error",
            "The cell holds a formula that was never calculated, so its vote is not in the file.",
            "Open the workbook in a spreadsheet program, and save it again.",
            row=layout.body[row],
            column=layout.votes[column],
            choices=[Choice("Read such cells as no vote", {"missing": [UNCALCULATED]})],
            more=int(waiting.sum()) - 1,
        )


def _wrong_scale(layout: Layout, block: Cells, off: Mask, span: str) -> bool:
    """If so many cells are `off` that the scale must be another, note that and return True."""
    numbers = layout.sheet.values[block[layout.sheet.kinds[block] >= OFF_SCALE]]
    if off.sum() < max(0.15 * len(numbers), 6) or len(distinct(block[off])) < 3:
        return False
    row, column = divmod(int(np.argmax(off)), block.shape[1])
    layout.note(
        "vote-off-scale",
        "error",
        f"The votes run from {numbers.min():g} to {numbers.max():g}, but the scale of this "
        f"{METHODS[layout.method].title} test is {span}: {off.sum():,} of {len(numbers):,} lie "
        "outside it.",
        "Check the test's method and scale, and that these columns hold the votes.",
        row=layout.body[row],
        column=layout.votes[column],
    )
    return True


def report_cells(
    layout: Layout, block: Cells, faulty: Mask, code: str, message: str, fix: str
) -> None:
    """Add errors for the first few cells of each faulty value, and count the rest.

    A value that may be a lab's mark for no vote, such as 0 or 99, comes with that choice.

    Args:
        layout: Receives the errors.
        block: The text codes of the layout's `body` rows and `votes` columns.
        faulty: Which cells of `block` are wrong.
        code: The findings' code.
        message: Their message, with "{}" for the cell's text.
        fix: What the lab should do.
    """
    rows, columns = np.nonzero(faulty)
    codes = block[rows, columns]
    listed_values = distinct(codes)[:_VALUES].tolist()
    of_later_values = len(codes)
    every = _all_as_no_vote(layout, codes, len(codes) / np.count_nonzero(block))
    for value in listed_values:
        text, places = layout.grid.texts[value], np.flatnonzero(codes == value)
        shown = text if layout.sheet.kinds[value] >= OFF_SCALE else quoted(text)
        offered = _USUAL_CODE.fullmatch(text) and len(text) < 40
        choices = [Choice(f"Read {shown} as no vote", {"missing": [text]})] if offered else []
        choices = every or choices
        if layout.sheet.kinds[value] == TEXT and offered and len(places) > 1:
            choices += _as_label(layout, text)
        advice = f"{fix} If {shown} stands for no vote, say so." if offered else fix
        of_later_values -= len(places)
        listed = places[:_PLACES_PER_VALUE].tolist()
        unlisted = len(places) - len(listed)
        if value == listed_values[-1]:
            unlisted += of_later_values
        for at in listed:
            layout.note(
                code,
                "error",
                message.replace("{}", shown) + _subject_and_pvs(layout, int(rows[at])),
                advice,
                row=layout.body[rows[at]],
                column=layout.votes[columns[at]],
                choices=choices if at == listed[0] else choices[:1],
                more=unlisted if at == listed[-1] else 0,
            )


def _all_as_no_vote(layout: Layout, codes: Cells, share: float) -> list[Choice]:
    """Where a few cells hold several faulty values, one answer can leave them all out."""
    texts = layout.grid.decode(distinct(codes))
    if not 1 < len(texts) <= _VALUES or share > 0.1 or any("," in text for text in texts):
        return []
    shown = listing([quoted(text) for text in texts])
    return [Choice(f"Read {shown} as no vote, in {count(len(codes), 'cell')}", {"missing": texts})]


def _as_label(layout: Layout, text: str) -> list[Choice]:
    scale = layout.sheet.settings.scale
    if scale.continuous or scale.high - scale.low > 10 or layout.method == "2afc" or len(text) < 2:
        return []
    steps = np.arange(scale.low, scale.high + 1).tolist()
    return [
        Choice(f"{quoted(text)} means {step:g}", {"label": [f"{text}={step:g}"]}) for step in steps
    ]


def _subject_and_pvs(layout: Layout, at: int) -> str:
    """Name the subject and PVS of body row `at`, if the file is JSON and has no rows to cite."""
    if layout.grid.placed:
        return ""
    keys = layout.held_by("subject", "pvs")
    return f" See {', '.join(quoted(layout.grid.text(layout.body[at], key)) for key in keys)}."


def check_widths(layout: Layout) -> None:
    """Add findings to `layout` for rows with too many cells or too few.

    In such a row, the votes may have shifted to other subjects' columns.
    """
    grid, body = layout.grid, layout.body
    headed = np.flatnonzero(grid.cells[layout.header].any(axis=0))
    end = max(int(headed.max(initial=0)), *layout.votes, *layout.held_by(*layout.columns)) + 1
    if end < grid.cells.shape[1] and end not in layout.stated:
        kinds = layout.sheet.kinds[grid.cells[:, end][body]]
        spills = kinds >= OFF_SCALE
        if layout.kind == "vote-rows" and grid.widths is not None and layout.votes[0] < end - 1:
            spills |= kinds == TEXT
        asked = any(
            one.code == "column-unclear" and one.column == end + 1 for one in layout.findings
        )
        if not asked and (
            (layout.kind == "vote-rows" and layout.header) or 2 * spills.sum() < len(body)
        ):
            ignore = layout.assigning("The extra cells are remarks: ignore them", "ignore", end)
            for row in body[spills][:50].tolist():
                _note_width(layout, row, int(np.flatnonzero(grid.cells[row])[-1]) + 1, end, ignore)
    if grid.widths is not None:
        needed = max(*layout.votes, *layout.held_by("mos"), 0) + 1
        short = body[grid.widths[body] < needed]
        voted = (grid.widths[short] > layout.votes[0]) | (short == layout.sheet.used_rows[-1])
        for row in short[voted][:50].tolist():
            _note_width(layout, row, int(grid.widths[row]), end)


def _note_width(layout: Layout, row: int, width: int, usual: int, *choices: Choice) -> None:
    long = width > usual
    severity: Severity = "error" if long else "warning"
    difference = "one cell" if abs(width - usual) == 1 else count(abs(width - usual), "cell")
    message = f"Row {row + 1} has {difference} {'more' if long else 'fewer'} than the "
    message += "header" if layout.header else "other rows"
    if long or row != layout.sheet.used_rows[-1]:
        message += ", so its votes may stand in the wrong columns."
    else:
        message += "; the file may be cut short."
    fix = "Remove the extra cell." if long else "Give every missing vote an empty cell."
    code = "row-too-long" if long else "row-too-short"
    layout.note(code, severity, message, fix, row=row, column=min(width, usual), choices=choices)
