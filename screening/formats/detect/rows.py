"""Which rows under the header hold no test votes: training, summaries, notes, repeated headers."""

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.detect.layout import STIMULUS_ROLES, Layout, quoted
from screening.formats.detect.sheet import NO_VOTE_NUMBER, TEXT, VOTE, Profile, rows_with_any
from screening.formats.detect.statistics import mean_position
from screening.formats.keys import count_groups, distinct
from screening.formats.vocabulary import DESIGN_FACTORS, word_set
from screening.remarks import count, listing
from screening.votes import Mask

_TRAINING = {"training", "practice", "dummy", "warmup"}
_CHECKS = {"gold", "trap", "trapping", "attention"}
_FLAGS = word_set(
    "test main valid invalid exclude excluded include included reject rejected discard discarded "
    "outlier keep skip skipped gold trap attention pilot anchor stabilizing stabilising"
)
_STATUSES = {"valid", "rejected", "discarded", "surplus", "kept", ""}
_YES = {"true", "1", "yes", "y", "t", "x", "wahr", "ja", "vrai", "oui", "train"}
_NO = {"", "false", "0", "no", "n", "f", "falsch", "nein", "faux", "non", "test", "main", "-9999"}


def _where(layout: Layout, column: int, texts: set[str]) -> Mask:
    codes, found = layout.codes(column), np.zeros(len(layout.grid.texts), np.bool_)
    for code in distinct(codes).tolist():
        found[code] = layout.grid.texts[code] in texts
    return found[codes]


def drop_repeated_headers(layout: Layout) -> None:
    """Files that were pasted together repeat their header."""
    cells = layout.grid.cells
    for row in layout.header:
        worded = np.flatnonzero(layout.sheet.kinds[cells[row]] == TEXT)
        if not len(worded):
            continue
        again = np.flatnonzero(cells[:, worded[0]][layout.body] == cells[row, worded[0]])
        same = np.zeros(len(layout.body), np.bool_)
        same[again] = (cells[layout.body[again]] == cells[row]).all(axis=1)
        layout.leave_out(same, "header")


def fill_down(layout: Layout) -> None:
    """A cell that is merged over a group of rows is blank in all but the first."""
    finest = "subject" if layout.kind == "subject-rows" else "hrc" if layout.has("hrc") else "pvs"
    roles = {"experiment", "lab", "subject", "src", "pvs", "dimension"} - {finest}
    if layout.kind == "vote-rows" or layout.has("dimension", "mark", "repeat"):
        roles |= {"pvs", "hrc"}
    elif layout.has("src"):
        roles.discard("pvs")
    key = min(layout.held_by("pvs"), default=0)
    factors = [
        at for at in layout.free() if at < key or names.is_all(layout.headings[at], DESIGN_FACTORS)
    ]
    if layout.has("hrc") or layout.kind == "subject-rows":
        factors = []
    for column in layout.held_by(*sorted(roles | ({"pvs"} if factors else set()))) + factors:
        codes = layout.codes(column)
        given = codes[codes > 0]
        if len(codes) < 2 or not codes[0] or len(given) > 0.6 * len(codes):
            continue
        if (given[1:] != given[:-1]).all():
            filled = layout.grid.cells[:, column].copy()
            latest = np.maximum.accumulate(np.where(codes > 0, np.arange(len(codes)), 0))
            filled[layout.body] = codes[latest]
            layout.filled_down[column] = filled


def drop_training(layout: Layout) -> None:
    if "training" in layout.denied:
        return
    if columns := layout.held_by("training"):
        _by_flag(layout, columns[0])
        return
    named = _training_sections(layout)
    phases = [at for at in layout.free() if names.mentions(layout.headings[at], names.PHASES)]
    for column in phases + layout.held_by("repeat", "kind", "experiment", *STIMULUS_ROLES):
        if not layout.profile.text[column] and len(layout.sample) == len(layout.body):
            continue
        levels = layout.levels(column, len(layout.body))
        found = {text for text in levels if names.is_training(text) or text.casefold() == "train"}
        if found and len(found) < len(levels):
            rows = _where(layout, column, found)
            named |= rows & (2 * np.count_nonzero(rows) <= len(rows) or column in phases)
    for column in layout.free()[:80] if layout.kind == "vote-rows" else ():
        rows = _set_apart(layout, column)
        named |= rows & (5 * np.count_nonzero(rows) <= len(rows))
    if named.any():
        say_training(layout, count(int(named.sum()), "row"), row=layout.body[named][0])
        layout.leave_out(named, "training")


def say_training(layout: Layout, how_many: str, **place: int) -> None:
    layout.note(
        "training-by-name",
        "warning",
        f"Left out as training or checks, going by their names: {how_many}.",
        "If they belong to the test, say so.",
        choices=[Choice("They belong to the test", {"column": ["training="]})],
        **place,
    )


def _set_apart(layout: Layout, column: int) -> Mask:
    """Rows with a remark such as "training", or with a cell that only the practice loop fills."""
    if names.is_training(layout.headings[column]):
        return ~_where(layout, column, _NO - {"0"})
    levels = layout.levels(column, 20) if layout.profile.text[column] else []
    typed = names.mentions(layout.headings[column], names.PHASES)
    found = {
        text for text in levels if text.casefold() in _TRAINING | (_CHECKS if typed else set())
    }
    return _where(layout, column, found) if found else np.zeros(len(layout.body), np.bool_)


def _training_sections(layout: Layout) -> Mask:
    """The rows between a title such as "Training" and the next title or blank row."""
    found, body = np.zeros(len(layout.body), np.bool_), layout.body
    if len(body) > 5000 or len(layout.headings) < 3:
        return found
    titles = np.count_nonzero(layout.grid.cells[body], axis=1) == 1
    ends = np.flatnonzero(titles | (np.diff(body, prepend=body[0]) > 1))
    for at in np.flatnonzero(titles)[:50].tolist():
        later = ends[ends > at + 1]
        title = layout.grid.texts[layout.grid.cells[body[at]].max()]
        if names.is_training(title) and not names.looks_like_clip(title) and len(later):
            found[at : later[0]] = True
    return found


def _by_flag(layout: Layout, column: int) -> None:
    levels = layout.levels(column, 1000)
    yes = {text for text in levels if text.casefold() in _YES or names.is_training(text)}
    if odd := [text for text in levels if text not in yes and text.casefold() not in _NO]:
        layout.stop(
            "training-unclear",
            f"{layout.title(column)} holds {quoted(odd[0])}, which is neither yes nor no.",
            "Write true or false, or ignore the column and filter the rows.",
            row=layout.body[_where(layout, column, {odd[0]})][0],
            column=column,
            choices=[layout.assigning("Ignore the column", "ignore", column)],
        )
    layout.leave_out(_where(layout, column, yes), "training")


def doubt_flags(layout: Layout) -> None:
    """A yes or no under "is_test" or "excluded" may mean either, so every row stays."""
    for column in layout.free()[:80]:
        if not names.mentions(layout.headings[column], _FLAGS) or column in layout.votes:
            continue
        levels = layout.levels(column, 3)
        yes = [text for text in levels if text.casefold() in _YES]
        if len(levels) != 2 or len(yes) != 1 or not {*map(str.casefold, levels)} & _NO:
            continue
        flagged, name = _where(layout, column, {yes[0]}), layout.address(column)
        layout.note(
            "rows-flagged",
            "warning",
            f"{layout.title(column)} is {quoted(yes[0])} in {flagged.sum():,} of "
            f"{len(flagged):,} rows. All were read.",
            "If only some of them belong to the test, say which.",
            row=layout.body[flagged][0],
            column=column,
            choices=[
                Choice(
                    f"Read only the rows with {quoted(yes[0])}", {"where": [f"{name}={yes[0]}"]}
                ),
                Choice(
                    f"Leave out the rows with {quoted(yes[0])}", {"where": [f"{name}!={yes[0]}"]}
                ),
                layout.assigning("Read them all", "ignore", column),
            ],
        )


def doubt_statuses(layout: Layout) -> None:
    """A discard is a person's decision, which screening the same votes again cannot repeat."""
    for column in layout.free()[:80]:
        levels = layout.levels(column, len(_STATUSES) + 1) if layout.profile.text[column] else []
        by_status = {text.casefold(): text for text in levels}
        if "discarded" not in by_status or not by_status.keys() <= _STATUSES:
            continue
        word = by_status["discarded"]
        rows = _where(layout, column, {word})
        names_given = [layout.codes(at)[rows] for at in layout.held_by("subject")[:1]]
        who = [f"subject {name}" for at in names_given for name in layout.grid.decode(distinct(at))]
        layout.note(
            "discarded-rows",
            "warning",
            f"{layout.title(column)} is {quoted(word)} in {count(int(rows.sum()), 'row')}"
            f"{f' ({listing(who)})' if who else ''}. They were read, so they count again.",
            "To get the numbers of the analysis that this file came from, leave them out.",
            row=layout.body[rows][0],
            column=column,
            choices=[
                Choice("Leave out the discarded", {"where": [f"{layout.address(column)}!={word}"]}),
                layout.assigning("Read them all", "ignore", column),
            ],
        )


def drop_strays(layout: Layout) -> None:
    """With the vote columns known: rows that name no PVS or subject, or that hold no votes."""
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
    given: Mask = (codes > 0) & (layout.grid.numbers != NO_VOTE_NUMBER)[codes]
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
            computed |= _where(layout, column, means)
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
    layout.note(
        "row-unnamed",
        "error",
        f"Row {row + 1} holds a vote but names no {what}.",
        f"Fill in the {what}, or leave the row out.",
        row=row,
        column=columns[0],
        choices=[Choice(f"Leave row {row + 1} out", {"skip_rows": [str(row + 1)]})],
    )
