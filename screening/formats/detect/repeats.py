"""Rows that name the same subject and PVS: true repeats, or told apart by another column?"""

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.detect.layout import STIMULUS_ROLES, Layout, quoted
from screening.formats.detect.sheet import FRACTION, rows_with_any
from screening.formats.keys import count_groups, group
from screening.formats.vocabulary import BOOKKEEPING, COUNTERS, DESIGN_FACTORS, MODELS, STATISTICS
from screening.remarks import count, listing
from screening.votes import Codes

_PLACE_ROLES = ("lab", "subject", *STIMULUS_ROLES, "against", "dimension", "mark", "experiment")
_MOST_LEVELS = 40


def settle_kinds(layout: Layout) -> None:
    """An event log, or a file of several questions, holds more than one kind of answer."""
    for column in layout.columns.pop("kind", []):
        levels = layout.levels(column)
        declared = layout.sheet.settings.dimensions
        if layout.method == "dscqs" and {*map(names.mark_of, levels)} == {"reference", "test"}:
            layout.columns["mark"] = [column]
        elif declared and all(names.dimension_of(level, declared) for level in levels):
            layout.columns.setdefault("dimension", [column])
        elif len(levels) > 1 and _differ_in_kind(layout, column):
            _ask_kind(layout, column, levels)


def _differ_in_kind(layout: Layout, column: int) -> bool:
    """ "Question" may just number the trials."""
    own, keys = layout.codes(column), [layout.codes(at) for at in layout.held_by(*STIMULUS_ROLES)]
    numbers_trials = bool(keys) and count_groups(own, *keys) == count_groups(own) > 3
    numbered = "question" in names.words(layout.headings[column]) and count_groups(own) > 8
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
        levels = [level for level in layout.levels(column) if level not in ("", "-9999")]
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


def settle_repeats(layout: Layout) -> None:
    keys = layout.held_by(*_PLACE_ROLES)
    if layout.has("first", "winner") and "mark" not in layout.across:
        if not layout.has("pvs", "hrc"):
            keys += layout.held_by("first", "second", "winner", "loser")
    elif not layout.held_by(*STIMULUS_ROLES) and layout.kind != "subject-rows":
        return
    if not keys:
        return
    keys += layout.held_by("repeat", "order")
    keys.sort(key=lambda at: at in layout.held_by("subject"))
    if count_groups(*map(layout.codes, keys)) == len(layout.body):
        return
    place, firsts = group(map(layout.codes, keys), len(layout.body))
    if _find_marks(layout, place) or _compose_hrc(layout, place):
        settle_repeats(layout)
    elif telling := _telling_columns(layout, place):
        _ask_what(layout, telling[0])
    elif layout.method != "2afc":
        _say_repeats(layout, place, firsts)


def _splits(layout: Layout, place: Codes, column: int) -> int:
    """Count how many more groups of rows there are if `column` subdivides those of `place`."""
    return count_groups(place, layout.codes(column)) - int(place.max()) - 1


def _find_marks(layout: Layout, place: Codes) -> bool:
    if layout.method != "dscqs" or layout.has("mark"):
        return False
    for column in layout.free():
        if {*map(names.mark_of, layout.levels(column, 3))} == {"reference", "test"}:
            layout.columns["mark"] = [column]
            return True
    return False


def _compose_hrc(layout: Layout, place: Codes) -> bool:
    """With no HRC column, codec, bitrate and the like make up the HRC."""
    if layout.has("hrc", "first", "winner") or "hrc" in layout.denied:
        return False
    factors = [
        at
        for at in layout.free()
        if names.mentions(layout.headings[at], DESIGN_FACTORS) and _splits(layout, place, at)
    ]
    if not factors:
        return False
    layout.columns["hrc"] = factors
    if not layout.has("src") and "pvs" in layout.columns:
        layout.columns["src"] = layout.columns.pop("pvs")
    titles = listing([layout.title(at) for at in factors])
    message = f"The file has no HRC column, so the HRC is made of {titles}."
    layout.note("hrc-composed", "info", message, "To change that, say which columns are the HRC.")
    return True


def _is_noise(layout: Layout, column: int, rows_per_pvs: int) -> bool:
    """Return whether `column` varies even between true repeats, as a timestamp does.

    Such a column is no sign that the rows are about different PVSs. `rows_per_pvs` is the largest
    number of rows that name the same subject and PVS.
    """
    heading, numeric = layout.headings[column], layout.profile.numeric[column]
    role = names.role_of(heading)
    if role == "repeat":
        return True
    # A duration, a size or a "quality" with one value for each of a PVS's rows is a factor.
    if count_groups(layout.codes(column)) <= rows_per_pvs and not names.mentions(heading, COUNTERS):
        return False
    if numeric and role in ("vote", "choice"):
        return True
    if names.mentions(heading, BOOKKEEPING) and not names.names_an_occasion(heading):
        return bool(numeric) or not names.mentions(heading, frozenset(("trial", "group")))
    return bool(numeric) and names.mentions(heading, STATISTICS | MODELS)


def _telling_columns(layout: Layout, place: Codes) -> list[int]:
    repeats = len(place) - int(place.max()) - 1
    most = max(_MOST_LEVELS, len(place) // 4) if layout.kind == "vote-rows" else len(place)
    found, sizes = [], np.bincount(place)
    for at in layout.free()[:80]:
        heading = layout.headings[at]
        levels = count_groups(layout.codes(at))
        if not 1 < levels <= most or _is_noise(layout, at, int(sizes.max())):
            continue
        # A second answer, such as confidence, differs between some repeats; a factor between all.
        splits = _splits(layout, place, at)
        possible = int((np.minimum(sizes, levels) - 1).sum())
        factor = names.mentions(heading, DESIGN_FACTORS) and splits > 0.1 * repeats
        if factor or (splits >= 0.95 * possible and repeats >= 0.2 * len(place)):
            found.append((-splits, at))
    return [at for _, at in sorted(found)]


def _ask_what(layout: Layout, column: int) -> None:
    levels = layout.levels(column)
    others = [layout.assigning("Different subjects, of different labs", "lab", column)]
    if "subject" not in layout.columns and len(layout.votes) == 1:
        others = [layout.assigning("Different subjects", "subject", column)]
    layout.stop(
        "repeats-unclear",
        f"Rows that name the same PVS{' and subject' * ('subject' in layout.columns)} differ in "
        f"{layout.title(column)} ({listing([quoted(one) for one in levels])}). What are they?",
        "Say what the column is, or filter the rows by it.",
        column=column,
        choices=[
            *_as_pvs(layout, column),
            layout.assigning("Repeats, to be averaged", "repeat", column),
            layout.assigning("Dimensions, each scored by itself", "dimension", column),
            *others * (not layout.has("lab")),
            *layout.filters(column, levels[:6]),
        ],
    )


def _as_pvs(layout: Layout, column: int) -> list[Choice]:
    """Return the choices that make `column` the SRC, or the HRC or a part of it."""

    def choice(role: str, other: str, held: list[int]) -> Choice:
        stated = [f"{other}={layout.address(at)}" for at in held]
        stated += [f"{role}={layout.address(column)}", *["pvs="] * (held == layout.held_by("pvs"))]
        label = f"Different PVSs: it names the {role.upper()}"
        return Choice(label, {"column": stated, "layout": layout.kind})

    if layout.has("src"):
        return [choice("hrc", "hrc", layout.held_by("hrc") or layout.held_by("pvs"))]
    if "hrc" in layout.columns:
        both = [choice("src", "hrc", layout.held_by("hrc"))] * (not layout.has("pvs"))
        return [*both, choice("hrc", "hrc", layout.held_by("hrc"))]
    return [
        choice("src", "hrc", layout.held_by("pvs")),
        choice("hrc", "src", layout.held_by("pvs")),
    ]


def _say_repeats(layout: Layout, place: Codes, firsts: Codes) -> None:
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
    layout.note(
        "repeats",
        "warning" if what or copies or len(again) < 3 else "info",
        f"{message}{count(int(voted.sum()), 'row')} read as repeats, averaged within each subject.",
        "If the name is a slip, correct it.",
        row=row,
        choices=[Choice(f"Leave row {row + 1} out", {"skip_rows": [str(row + 1)]})]
        * (len(again) == 1 and layout.grid.placed),
    )
