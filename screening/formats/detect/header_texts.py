"""What the header rows say: each column's heading, and each row's own label."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from screening.formats import headings as names
from screening.formats.detect.layout import Layout
from screening.formats.detect.sheet import TEXT
from screening.formats.detect.statistics import looks_turned
from screening.formats.vocabulary import NOT_A_VOTE

_UNNAMED = re.compile(r"Unnamed: \d+(_level_\d+)?|\.\.\.\d+")
_IDENTITIES = {"experiment", "lab", "subject", "pvs", "src", "hrc", "first", "second"}


def _restore_corner(layout: Layout) -> None:
    """R writes no heading over its row names, and NumPy writes a # before the first heading."""
    grid, row, body = layout.grid, layout.header[0], layout.body
    if grid.widths is None or len(layout.header) > 1 or not len(body):
        return
    if grid.text(row, 0) == "#" and (grid.widths[body] == grid.widths[row] - 1).all():
        _shift_header(layout, -1)
        return
    if not (grid.widths[body] == grid.widths[row] + 1).all() or not grid.cells[body, -1].any():
        return
    first = grid.cells[body, 0]
    counts = (np.diff(grid.numbers[first]) == 1).all() and len(body) > 1
    named = (layout.sheet.kinds[first] == TEXT).all() and not names.role_of(grid.text(row, 0))
    if counts or named:
        _shift_header(layout, 1)


def _shift_header(layout: Layout, by: int) -> None:
    grid, row = layout.grid, layout.header[0]
    cells = grid.cells.copy()
    cells[row] = np.roll(cells[row], by)
    cells[row, -1] *= by > 0
    layout.sheet = replace(layout.sheet, grid=replace(grid, cells=cells))


def header_texts(layout: Layout, row: int) -> list[str]:
    """A header row without its own label, and without the names that tools make up."""
    texts = ["" if _UNNAMED.fullmatch(text) else text for text in layout.grid.row(row)]
    if row in layout.labels:
        texts[texts.index(layout.labels[row])] = ""
    return texts


def read_headings(layout: Layout, anchor: int) -> None:
    """`anchor` is the main header row; the others fill its blanks."""
    _restore_corner(layout)
    numeric = layout.profile.numeric
    if len(layout.header) > 1:
        main = header_texts(layout, anchor)
        for row in layout.header:
            if label := _label(layout, row, main):
                layout.labels[row] = label
        if list(layout.labels) == [anchor] and names.role_of(layout.labels[anchor]) != "subject":
            layout.labels.clear()
    order = [anchor, *(row for row in reversed(layout.header) if row != anchor)]
    rows = [header_texts(layout, row) for row in order]
    for at, text in enumerate(rows[0] if len(rows) > 1 else []):
        spans = rows[0][at + 1 : at + 3] == ["", ""] and numeric[at : at + 3].all()
        if spans and names.is_banner(text) and any(all(row[at : at + 3]) for row in rows[1:]):
            rows[0][at] = ""
    layout.headings = [next(filter(None, texts), "") for texts in zip(*rows, strict=True)]


def _label(layout: Layout, row: int, main: list[str]) -> str | None:
    """A row's first cell is its label if it says what the other cells are."""
    texts = header_texts(layout, row)
    lead, *rest = [column for column, text in enumerate(texts) if text] or [0]
    label = texts[lead]
    if len(rest) < 2 or layout.sheet.kinds[layout.grid.cells[row, lead]] != TEXT:
        return None
    uses = Counter(texts)
    headed = [text for text in texts[lead + 1 : lead + 8] if uses[text] == 1]
    if uses[label] > 1 or any(names.role_of(text) in _IDENTITIES for text in headed):
        return None
    if names.role_of(label) == "subject" and _heads_its_column(layout, lead, texts):
        return None
    beside = not layout.profile.numeric[lead] or names.role_of(main[lead]) in _IDENTITIES
    return label if beside or names.labels_a_row(label) else None


def _heads_its_column(layout: Layout, lead: int, texts: list[str]) -> bool:
    """Whether "Subject" names the rows under it, and not the cells beside it."""
    if any(map(names.looks_like_subject, texts)):
        return False
    columns = [at for at in np.flatnonzero(layout.profile.fits).tolist() if at > lead][:300]
    under = layout.levels(lead, 5)
    return all(map(names.looks_like_subject, under)) or (
        not any(map(names.looks_like_stimulus, under)) and looks_turned(layout.numbers(columns))
    )


def id_row(layout: Layout) -> int | None:
    """The header row that names the subjects, or with a row per subject, the PVSs."""
    wanted = "pvs" if layout.kind == "subject-rows" else "subject"
    columns = [at for at in layout.free() if layout.profile.numeric[at]][:400]
    columns = [at for at in columns if layout.profile.fits[at]] or columns

    def merit(row: int) -> tuple[bool, bool, bool, int, int]:
        texts = header_texts(layout, row)
        ids = {texts[at] for at in columns if not names.is_all(texts[at], NOT_A_VOTE)} - {""}
        label = layout.labels.get(row, "")
        role = layout.header_roles.get(row) or names.role_of(label)
        other = role not in (None, "subject", "pvs") or names.names_no_vote(label)
        alike = sum(map(names.looks_like_subject, ids)) + sum(map(names.looks_like_clip, ids))
        return layout.header_roles.get(row) == wanted, role == wanted, not other, alike, len(ids)

    best = max(reversed(layout.header), key=merit, default=None)
    return best if best is not None and any(merit(best)[:3]) else None


def column_ids(layout: Layout, row: int | None) -> list[str]:
    """Each column's name. One that is merged over several columns is given to them all."""
    if row is None or len(layout.header) == 1:
        return list(layout.headings) if row is not None else [""] * len(layout.headings)
    ids = header_texts(layout, row)
    uses = Counter(ids)
    ids = ["" if names.is_banner(text) and (uses[text] > 1 or not heading) else text
           for text, heading in zip(ids, layout.headings, strict=True)]  # fmt: skip
    for lower in (header_texts(layout, other) for other in layout.header if other > row):
        recurring = {text for text, count in Counter(lower).items() if text and count > 1}
        for at in range(1, len(ids)):
            if not ids[at] and lower[at] in recurring and lower[at - 1] in recurring:
                ids[at] = ids[at - 1]
    return ids
