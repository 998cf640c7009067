"""Rows that come again: as another kind of answer, in another experiment, or as repeats."""

import numpy as np

from screening.formats import headings as names
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.sheet import FRACTION, rows_with_any
from screening.formats.detect.table import quoted, without_row
from screening.formats.keys import count_groups, group
from screening.formats.words import words
from screening.remarks import count, listing

_PLACE_ROLES = ("lab", *STIMULUS_ROLES, "against", "dimension", "mark", "experiment")


def settle_kinds(layout: Layout) -> None:
    """An event log, or a file of several questions, holds more than one kind of answer."""
    for column in layout.columns.pop("kind", []):
        levels = layout.levels(column)
        declared = layout.sheet.settings.dimensions
        if declared and all(names.dimension_of(level, declared) for level in levels):
            layout.columns.setdefault("dimension", [column])
        elif len(levels) > 1 and _differ_in_kind(layout, column):
            _ask_kind(layout, column, levels)


def _differ_in_kind(layout: Layout, column: int) -> bool:
    """ "Question" may just number the trials."""
    own, keys = layout.codes(column), [layout.codes(at) for at in layout.held_by(*STIMULUS_ROLES)]
    numbers_trials = bool(keys) and count_groups(own, *keys) == count_groups(own) > 3
    numbered = "question" in words(layout.headings[column]) and count_groups(own) > 8
    return not numbers_trials and not numbered


def _ask_kind(layout: Layout, column: int, levels: list[str]) -> None:
    voted = rows_with_any(layout.sheet.kinds[layout.block(layout.body, layout.votes)] >= FRACTION)
    shares = np.bincount(layout.codes(column)[voted], minlength=1)
    useful = layout.grid.decode(np.argsort(-shares, kind="stable")[: np.count_nonzero(shares)])
    apart = [layout.assigning("Each is a dimension, scored by itself", "dimension", column)]
    layout.stop(
        "several-kinds",
        f"{layout.title(column)} holds {listing([quoted(level) for level in levels])}. Which rows "
        "are the votes?",
        "Filter the rows by this column.",
        column=column,
        choices=[
            *layout.filters(column, useful or levels),
            *apart * (len(useful) == len(levels)),
            layout.assigning("All of them, as one test", "ignore", column),
        ],
    )


def settle_experiments(layout: Layout) -> None:
    for column in layout.held_by("experiment"):
        spelt = {level.casefold(): level for level in layout.levels(column)[::-1]}
        levels = [level for level in [*spelt.values()][::-1] if level not in ("", "-9999")]
        if len(levels) < 2:
            continue
        own, pooled = layout.codes(column), _are_panels(layout, column)
        message = f"The file holds the experiments {listing([quoted(one) for one in levels])}."
        if pooled:
            message += " Different subjects rated the same PVSs in each, so they were read as one."
        layout.note(
            "several-experiments",
            "warning" if pooled else "error",
            message,
            "Pick one, or correct the column.",
            row=layout.body[np.argmax((own != own[0]) & (own > 0))],
            column=column,
            choices=[
                *layout.filters(column, levels),
                *[layout.assigning("They are the SRCs", "src", column)]
                * (not layout.has("src", "pvs")),
                *[layout.assigning("They are one experiment", "ignore", column)] * (not pooled),
            ],
        )


def _are_panels(layout: Layout, column: int) -> bool:
    people = [layout.codes(at) for at in layout.held_by("subject", "lab")]
    clips = [layout.codes(at) for at in layout.held_by(*STIMULUS_ROLES)]
    if not layout.has("subject") or not people or not clips:
        return False
    own = layout.codes(column)
    apart = count_groups(own, *people) == count_groups(*people)
    return apart and count_groups(own, *clips) == count_groups(own) * count_groups(*clips)


def say_repeats(layout: Layout) -> None:
    keys = layout.held_by(*_PLACE_ROLES, "repeat", "order")
    if layout.has("first") and not layout.has("pvs", "hrc", "mark"):
        keys += layout.held_by("first", "second")
    named = layout.has("first") or layout.held_by(*STIMULUS_ROLES) or layout.kind == "subject-rows"
    codes = [*map(layout.codes, keys + layout.held_by("subject"))]
    if not named or not codes or layout.method == "2afc" or {*layout.slots} - {"subject"}:
        return
    if count_groups(*codes) == len(layout.body):
        return
    place, firsts = group(codes, len(layout.body))
    again = np.flatnonzero(firsts[place] != np.arange(len(place)))
    rows, earlier = layout.body[again], layout.body[firsts[place[again]]]
    block = layout.block(rows, layout.votes)
    voted = rows_with_any(layout.sheet.kinds[block] >= FRACTION)
    if not voted.any():
        return
    copies = (block == layout.block(earlier, layout.votes)).all() and block.size > 5
    what = {"subject-columns": "PVS", "subject-rows": "subject"}.get(str(layout.kind))
    first = int(np.argmax(voted))
    row = int(rows[first])
    where = f"Row {row + 1} names the same {what or 'subject and PVS'} as row {earlier[first] + 1}"
    message = f"{where}{', with the same votes' * bool(copies)}. " if layout.grid.placed else ""
    # So many repeats are more likely a panel's votes that have lost their subjects.
    nameless = (
        layout.kind == "vote-rows" and not layout.has("subject") and len(again) > 3 * len(firsts)
    )
    message += "No column names the subject, so all votes count as one subject's. " * nameless
    layout.note(
        "repeats",
        "warning" if what or copies or nameless or len(again) < 3 else "info",
        f"{message}{count(int(voted.sum()), 'row')} read as repeats, averaged within each subject.",
        "Add the subjects' ids." if nameless else "If the name is a slip, correct it.",
        row=row,
        choices=[without_row(row)] * (len(again) == 1 and layout.grid.placed),
    )
