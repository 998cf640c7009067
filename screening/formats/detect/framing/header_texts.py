"""What the header rows say: each column's heading, and each row's own label."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from screening.formats import headings as names
from screening.formats.clip_names import looks_like_clip
from screening.formats.detect.sheet import TEXT
from screening.formats.detect.statistics import looks_turned
from screening.formats.detect.table import Table
from screening.formats.vocabulary import NOT_A_VOTE

_UNNAMED = re.compile(r"Unnamed: \d+(_level_\d+)?|\.\.\.\d+")
_IDENTITIES = {"experiment", "lab", "subject", "pvs", "src", "hrc", "first", "second"}


def _restore_corner(table: Table) -> None:
    """R writes no heading over its row names, and NumPy writes a # before the first heading."""
    grid, row, body = table.grid, table.header[0], table.body
    if grid.widths is None or len(table.header) > 1 or not len(body):
        return
    if grid.text(row, 0) == "#" and (grid.widths[body] == grid.widths[row] - 1).all():
        _shift_header(table, -1)
        return
    if not (grid.widths[body] == grid.widths[row] + 1).all() or not grid.cells[body, -1].any():
        return
    first = grid.cells[body, 0]
    counts = (np.diff(grid.numbers[first]) == 1).all() and len(body) > 1
    named = (table.sheet.kinds[first] == TEXT).all() and not names.role_of(grid.text(row, 0))
    if counts or named:
        _shift_header(table, 1)


def _shift_header(table: Table, by: int) -> None:
    grid, row = table.grid, table.header[0]
    cells = grid.cells.copy()
    cells[row] = np.roll(cells[row], by)
    cells[row, -1] *= by > 0
    table.sheet = replace(table.sheet, grid=replace(grid, cells=cells))


def header_texts(table: Table, row: int) -> list[str]:
    """A header row without its own label, and without the names that tools make up."""
    texts = ["" if _UNNAMED.fullmatch(text) else text for text in table.grid.row(row)]
    if row in table.labels:
        texts[texts.index(table.labels[row])] = ""
    return texts


def read_headings(table: Table, anchor: int) -> None:
    """`anchor` is the main header row; the others fill its blanks."""
    _restore_corner(table)
    numeric = table.profile.numeric
    if len(table.header) > 1:
        main = header_texts(table, anchor)
        for row in table.header:
            if label := _label(table, row, main):
                table.labels[row] = label
        if list(table.labels) == [anchor] and names.role_of(table.labels[anchor]) != "subject":
            table.labels.clear()
    order = [anchor, *(row for row in reversed(table.header) if row != anchor)]
    rows = [header_texts(table, row) for row in order]
    for at, text in enumerate(rows[0] if len(rows) > 1 else []):
        spans = rows[0][at + 1 : at + 3] == ["", ""] and numeric[at : at + 3].all()
        if spans and names.is_banner(text) and any(all(row[at : at + 3]) for row in rows[1:]):
            rows[0][at] = ""
    table.headings = [next(filter(None, texts), "") for texts in zip(*rows, strict=True)]


def _label(table: Table, row: int, main: list[str]) -> str | None:
    """A row's first cell is its label if it says what the other cells are."""
    texts = header_texts(table, row)
    lead, *rest = [column for column, text in enumerate(texts) if text] or [0]
    label = texts[lead]
    if len(rest) < 2 or table.sheet.kinds[table.grid.cells[row, lead]] != TEXT:
        return None
    uses = Counter(texts)
    headed = [text for text in texts[lead + 1 : lead + 8] if uses[text] == 1]
    if uses[label] > 1 or any(names.role_of(text) in _IDENTITIES for text in headed):
        return None
    if names.role_of(label) == "subject" and _heads_its_column(table, lead, texts):
        return None
    beside = not table.profile.numeric[lead] or names.role_of(main[lead]) in _IDENTITIES
    return label if beside or names.labels_a_row(label) else None


def _heads_its_column(table: Table, lead: int, texts: list[str]) -> bool:
    """Whether "Subject" names the rows under it, and not the cells beside it."""
    if any(map(names.looks_like_subject, texts)):
        return False
    columns = [at for at in np.flatnonzero(table.profile.fits).tolist() if at > lead][:300]
    under = table.levels(lead, 5)
    return all(map(names.looks_like_subject, under)) or (
        not any(map(names.looks_like_stimulus, under)) and looks_turned(table.numbers(columns))
    )


def blank_banners(table: Table) -> None:
    """ "Subjects" or "Votes" over a run of columns names none of them."""
    headings, profile = table.headings, table.profile
    uses = Counter(heading for at, heading in enumerate(headings) if profile.numeric[at])
    for column, heading in enumerate(list(headings)):
        if not profile.numeric[column] or not names.is_banner(heading) or column in table.stated:
            continue
        after = slice(column + 1, column + 3)
        spans = headings[after] == ["", ""] and profile.numeric[after].all()
        alike = profile.fits[column] or not profile.fits[after].any()
        steps = np.diff(table.numbers([column])[:, 0])
        if uses[heading] > 1 or (spans and alike and (len(steps) < 2 or (steps != 1).any())):
            headings[column] = ""


def find_id_row(table: Table, wanted: str) -> int | None:
    """The header row that names the subjects or the PVSs, as `wanted` says."""
    columns = [at for at in table.unstated() if table.profile.numeric[at]]
    columns = [at for at in columns[:400] if names.role_of(table.headings[at]) not in _IDENTITIES]
    columns = [at for at in columns if table.profile.fits[at]] or columns

    def merit(row: int) -> tuple[bool, bool, bool, int, int]:
        texts = header_texts(table, row)
        ids = {texts[at] for at in columns if not names.is_all(texts[at], NOT_A_VOTE)} - {""}
        label = table.labels.get(row, "")
        role = table.header_roles.get(row) or names.role_of(label)
        other = role not in (None, "subject", "pvs") or names.names_no_vote(label)
        alike = sum(map(names.looks_like_subject, ids)) + sum(map(looks_like_clip, ids))
        return table.header_roles.get(row) == wanted, role == wanted, not other, alike, len(ids)

    best = max(reversed(table.header), key=merit, default=None)
    return best if best is not None and any(merit(best)[:3]) else None


def column_ids(table: Table, row: int | None) -> list[str]:
    """Each column's name. One that is merged over several columns is given to them all."""
    if row is None or len(table.header) == 1:
        return list(table.headings) if row is not None else [""] * len(table.headings)
    ids = header_texts(table, row)
    uses = Counter(ids)
    ids = ["" if names.is_banner(text) and (uses[text] > 1 or not heading) else text
           for text, heading in zip(ids, table.headings, strict=True)]  # fmt: skip
    for lower in (header_texts(table, other) for other in table.header if other > row):
        recurring = {text for text, count in Counter(lower).items() if text and count > 1}
        for at in range(1, len(ids)):
            if not ids[at] and lower[at] in recurring and lower[at - 1] in recurring:
                ids[at] = ids[at - 1]
    return ids
