"""From a sheet to its table. Nothing here depends on how the table is then read."""

import numpy as np

from screening.formats import headings as names
from screening.formats.clip_names import looks_like_clip
from screening.formats.detect.framing import blocks, statements
from screening.formats.detect.framing.footer import drop_footer
from screening.formats.detect.framing.header import find_header
from screening.formats.detect.framing.header_texts import blank_banners
from screening.formats.detect.framing.sections import add_section_column
from screening.formats.detect.framing.tools import apply_known_export
from screening.formats.detect.framing.training import drop_training
from screening.formats.detect.sheet import TEXT
from screening.formats.detect.table import Table


def frame(table: Table) -> None:
    """Raises InputError where the sheet holds no table or several, or a question comes first."""
    find_header(table)
    require_rows(table)
    add_section_column(table)
    _drop_repeated_headers(table)
    export = len(table.body) and apply_known_export(table)
    require_rows(table)
    statements.apply_stated(table)
    if not export:
        blocks.find_below(table)
        blocks.find_beside(table)
    statements.apply_filters(table)
    require_rows(table)
    drop_footer(table)
    blank_banners(table)
    drop_training(table)
    require_rows(table)
    if not table.header and not table.stated and names.mostly(_is_note, table.levels(0)):
        table.stop("no-votes", "The file holds notes, not votes.", "Send the table of votes.")


def require_rows(table: Table) -> None:
    if not len(table.body):
        but = " but those of the training" if len(table.marked("training")) else ""
        fix = "Fill in the votes under the header, and save the file."
        table.stop("no-votes", f"The file holds no votes{but}.", fix)


def _is_note(text: str) -> bool:
    return (":" in text or "=" in text) and text[0].isalpha() and not looks_like_clip(text)


def _drop_repeated_headers(table: Table) -> None:
    """Files that were pasted together repeat their header."""
    cells = table.grid.cells
    for row in table.header:
        for at in np.flatnonzero(table.sheet.kinds[cells[row]] == TEXT)[:1].tolist():
            same = table.codes(at) == cells[row, at]
            same[same] = (cells[table.body[same]] == cells[row]).all(axis=1)
            table.leave_out(same, "header")
