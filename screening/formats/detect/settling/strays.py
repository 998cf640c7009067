"""Rows among the votes that hold none: notes, means, and rows that name no PVS or subject."""

import numpy as np

from screening.findings import InputError
from screening.formats import headings as names
from screening.formats.clip_names import looks_like_clip, unrelated
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.sheet import FAULT, NO_VOTE_NUMBER, TEXT, VOTE, Profile, rows_with_any
from screening.formats.detect.statistics import mean_position
from screening.formats.detect.table import quoted, without_row
from screening.formats.keys import count_groups
from screening.votes import Mask


def drop_strays(layout: Layout) -> None:
    _drop_remarks(layout)
    keys = _naming_columns(layout)
    kinds = layout.sheet.kinds[layout.block(layout.body, layout.votes)]
    voted = rows_with_any(kinds >= TEXT)
    unnamed = np.zeros(len(voted), np.bool_)
    for columns in keys.values():
        unnamed |= ~np.logical_or.reduce([_is_given(layout, at) for at in columns])
    lone = ~voted
    lone[lone] = np.count_nonzero(layout.grid.cells[layout.body[lone]], axis=1) == 1
    if len(layout.held_by(*layout.columns)) == 1:
        for at in np.flatnonzero(lone)[:200].tolist():
            title = layout.grid.texts[layout.grid.cells[layout.body[at]].max()]
            lone[at] = names.mentions(title, names.PHASES | {"test"})
    notes = ~voted & (unnamed | lone)
    summary = np.zeros(len(voted), np.bool_)
    if layout.kind != "vote-rows":
        summary = _computed_rows(layout, Profile.of(kinds, 1), unnamed) & voted
    elif unnamed.any():
        last = np.flatnonzero(~unnamed).max(initial=len(voted))
        summary = (np.arange(len(voted)) > last) & voted & (kinds != VOTE).all(axis=1)
    for at in np.flatnonzero(unnamed & voted & ~summary)[:50].tolist():
        _say_unnamed(layout, int(layout.body[at]), keys)
    layout.mark(layout.body[notes], "note")
    layout.mark(layout.body[summary], "summary")
    layout.mark(layout.body[unnamed & voted & ~summary], "skipped")
    if (gone := notes | summary | unnamed).any():
        layout.body = layout.body[~gone]


def _drop_remarks(layout: Layout) -> None:
    """In a wide table, a sentence that stands alone among a row's votes belongs to a title."""
    if len(layout.votes) > 2 and len(layout.body) < 5000:
        block = layout.block(layout.body, layout.votes)
        alone = (np.count_nonzero(block, axis=1) == 1) & (
            layout.sheet.kinds[block.max(axis=1)] == TEXT
        )
        alone[alone] = [
            text.count(" ") > 3 for text in layout.grid.decode(block[alone].max(axis=1))
        ]
        layout.leave_out(alone, "note")


def _naming_columns(layout: Layout) -> dict[str, list[int]]:
    """Map each thing that a row must name to its columns, one of which must be filled."""
    keys = {"subject": layout.held_by("subject"), "dimension": layout.held_by("dimension")}
    paired = layout.method == "2afc" or not layout.has("pvs", "hrc", "mark")
    if layout.has("first", "winner") and paired:
        keys |= {f"{side} clip": layout.held_by(side) for side in ("first", "second")}
        keys |= {side: layout.held_by(side) for side in ("winner", "loser")}
    for role in ("src", "hrc"):
        keys["PVS" if layout.has("pvs") else role.upper()] = layout.held_by("pvs", role)
    if layout.has("pvs") and not (layout.has("src") and layout.has("hrc")):
        keys["PVS"] = layout.held_by("pvs")
    return {what: columns for what, columns in keys.items() if columns}


def _is_given(layout: Layout, column: int) -> Mask:
    codes = layout.codes(column)
    usable = (layout.grid.numbers != NO_VOTE_NUMBER) & (layout.sheet.kinds != FAULT)
    usable[0] = False
    given: Mask = usable.take(codes)
    return given


def _computed_rows(layout: Layout, rows: Profile, unnamed: Mask) -> Mask:
    """Rows of means and the like, between the groups or under the last."""
    fits = rows.fits | (rows.filled == 0)
    usual = 2 * np.count_nonzero(rows.fits) > np.count_nonzero(rows.filled)
    computed: Mask = ~fits & usual & (rows.on_scale > rows.votes) & unnamed
    last = np.flatnonzero(~unnamed).max(initial=-1)
    gaps = np.cumsum(np.diff(layout.body, prepend=layout.body[:1]) > 1)
    below = np.arange(len(fits)) > last
    computed |= below & (last >= 0) & (~fits | (gaps > gaps[last] if len(gaps) else False))
    if usual and not layout.held_by("subject", *STIMULUS_ROLES):
        below = np.arange(len(fits)) > np.flatnonzero(rows.fits)[-1]
        computed |= below & (2 * (rows.on_scale - rows.votes) > rows.filled)
    for column in layout.held_by("subject", *STIMULUS_ROLES):
        levels = layout.levels(column, 2000) if layout.profile.text[column] else []
        if means := {text for text in levels if names.names_a_mean(text)}:
            computed |= layout.where(column, means)
    if 3 < len(fits) < 5000 and len(layout.votes) > 2:
        values = layout.numbers(layout.votes[:100], len(fits))
        mean = mean_position(values.T)
        if mean is not None and mean >= len(fits) - 10 and count_groups(gaps[mean:]) < 4:
            computed[mean:] = True
    return computed


def _say_unnamed(layout: Layout, row: int, keys: dict[str, list[int]]) -> None:
    at = int(np.searchsorted(layout.body, row))
    what, columns = next(
        (what, columns)
        for what, columns in keys.items()
        if not any(_is_given(layout, column)[at] for column in columns)
    )
    layout.findings += unnamed_row(layout, row, columns[0], what).findings


def unnamed_row(layout: Layout, row: int, column: int, what: str) -> InputError:
    message = f"Row {row + 1} holds a vote but names no {what}."
    fix = f"Fill in the {what}, or leave the row out."
    choices = [without_row(row)]
    return layout.error("row-unnamed", message, fix, row=row, column=column, choices=choices)


def doubt_edge_rows(layout: Layout) -> None:
    """First and last rows that are named unlike all the others."""
    own = "subject" if layout.kind == "subject-rows" else "pvs"
    if layout.kind == "vote-rows" or own not in layout.columns or len(layout.body) < 8:
        return
    rows = [*layout.body[:100].tolist(), *layout.body[100:][-100:].tolist()]
    labels = [layout.grid.text(row, layout.columns[own][0]) for row in rows]
    odd = unrelated(labels) - {""}
    for side in (1, -1):
        for row, label in zip(rows[::side], labels[::side], strict=True):
            described = layout.grid.cells[row, layout.held_by("src", "hrc")].any()
            if label not in odd or looks_like_clip(label) or described:
                break
            message = f"Row {row + 1} ({quoted(label)}) is named unlike the others, but was read "
            message += f"as a {'PVS' if own == 'pvs' else own}."
            fix = "If it holds no votes, leave it out."
            layout.note("row-unclear", "warning", message, fix, row=row, choices=[without_row(row)])
