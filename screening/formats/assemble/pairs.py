"""Votes about two clips: 2AFC's choices, and CCR's comparisons."""

from dataclasses import replace

import numpy as np

from screening.findings import Choice
from screening.formats.assemble.assembly import (
    RoleTexts,
    VoteCells,
    assemble,
    group_by_roles,
    rated_stimuli,
    stated_text,
    stimulus_of,
)
from screening.formats.assemble.cell_checks import report_cells
from screening.formats.assemble.order import position_of, stated_order
from screening.formats.clip_names import looks_like_clip
from screening.formats.containers.grid import Cells
from screening.formats.detect.framing.statements import same_value
from screening.formats.detect.layout import Layout
from screening.formats.detect.sheet import TEXT
from screening.formats.detect.table import quoted
from screening.formats.keys import distinct
from screening.formats.vocabulary import NO, YES
from screening.formats.words import squeezed, words
from screening.grouped import occurrence
from screening.ids import is_reference, plain_id
from screening.votes import Codes, Floats, Stimulus, Votes

_TIES = {"tie", "same", "equal", "both", "nopreference", "thesame", "draw", "neither"}
_PREFERRING = {"selected", "chosen", "preferred", "better", "won", "wins", "picked", "chose"}
_VOTE_FOR_POSITION = {1: 1.0, -1: 0.0}
_REFERENCE_WORDS = {"ref", "reference", "orig", "original", "source", "pristine"}


def _require_both(layout: Layout, sides: tuple[str, str]) -> None:
    for side in sides:
        if not layout.has(side):
            message = f"A column names one clip of each pair, but none names the {side}."
            layout.stop("pair-unnamed", message, "Say which columns name the two clips.")


def _clips(
    layout: Layout, vote_cells: VoteCells, sides: tuple[str, str]
) -> tuple[list[tuple[Stimulus, Stimulus]], Codes]:
    """Return the distinct pairs of clips in the roles `sides`, and each vote's index among them."""
    _require_both(layout, sides)
    roles = ("src", *sides, *(f"{side}-hrc" for side in sides))
    rows, codes = group_by_roles(
        layout, vote_cells, roles, lambda role_texts: tuple(role_texts.items())
    )
    role_texts = [dict(row) for row in rows]
    sources: dict[str, set[str | None]] = {}
    for one in role_texts:
        for side in sides:
            sources.setdefault(one[side], set()).add(one.get("src"))
    headed = any({"hrc", "condition", "cond"} & {*words(layout.headings[at])}
                 for at in layout.held_by(*sides))  # fmt: skip
    conditions = headed or any(len(shared) > 1 for shared in sources.values())

    def clip(one: RoleTexts, side: str) -> Stimulus:
        if conditions and not looks_like_clip(one[side]):
            return stimulus_of({"src": one.get("src", ""), "hrc": one[side]})
        hrc = stated_text(one, f"{side}-hrc") or ""
        return stimulus_of({"src": one.get("src", ""), "pvs": one[side], "hrc": hrc})

    return [(clip(one, sides[0]), clip(one, sides[1])) for one in role_texts], codes


def choices(layout: Layout, block: Cells) -> Votes:
    """Read a 2AFC table's choices.

    A table of winners and losers does not say which came first, so the winner is put first and
    second in turn.

    Args:
        layout: The table, which receives findings about cells that are no choice.
        block: The text codes of the layout's `body` rows and `votes` columns.

    Returns:
        Votes of 1 where the first clip was preferred, 0 where the second was, and 0.5 for a tie.

    Raises:
        InputError: It is unclear which value means the first clip.
    """
    winner_first = not layout.has("first")
    sides = ("winner", "loser") if winner_first else ("first", "second")
    value = np.ones(len(block)) if winner_first else _preferences(layout, block)
    rows = np.flatnonzero(~np.isnan(value))
    vote_cells = VoteCells(rows, np.zeros(len(rows), np.intp), value[rows])
    pairs, pair = _clips(layout, vote_cells, sides)
    known: dict[Stimulus, int] = {}
    codes = [known.setdefault(clip, len(known)) for clips in pairs for clip in clips]
    first, second = np.array(codes, np.intp).reshape(-1, 2)[pair].T
    votes = replace(assemble(layout, vote_cells, tuple(known), first), second=second)
    if not winner_first:
        return votes
    message = "The file names winner and loser, but not which was shown first. Positions are "
    message += "given in turn, so the test for position bias says nothing."
    layout.note("position-unstated", "info", message, "Add first and second columns.")
    # Counted per subject, since in a file sorted by pair one's rows can all be even.
    first_row = np.full(len(votes.subjects), len(votes))
    np.minimum.at(first_row, votes.subject, np.arange(len(votes)))
    turned = (first_row[votes.subject] + occurrence(votes.subject)) % 2 == 1
    return replace(
        votes,
        stimulus=np.where(turned, second, first),
        second=np.where(turned, first, second),
        value=np.where(turned, 0.0, 1.0),
    )


def _preferences(layout: Layout, block: Cells) -> Floats:
    codes, texts = block[:, 0], layout.grid.texts
    stated = (layout.sheet.kinds[codes] >= TEXT) & (codes > 0)
    named = np.full(len(codes), np.nan)
    for side, value in (("second", 0.0), ("first", 1.0)):
        for column in layout.held_by(side, f"{side}-hrc"):
            named[codes == layout.codes(column)] = value
    meanings = np.full(len(texts), np.nan)
    levels = distinct(codes[stated]).tolist()
    for code in levels:
        if squeezed(texts[code]) in _TIES or texts[code] in ("0.5", "0,5", "="):
            meanings[code] = 0.5
    decided = stated & np.isnan(meanings[codes])
    if np.count_nonzero(~np.isnan(named[decided])) > 0.95 * np.count_nonzero(decided):
        value_of = np.where(decided, named, meanings[codes])
    else:
        open_levels = [code for code in levels if np.isnan(meanings[code])]
        meanings[open_levels] = _positions(layout, [texts[code] for code in open_levels])
        value_of = meanings[codes]
    if (odd := stated & np.isnan(value_of)).any():
        fix = "Write first, second or tie, or the name of the clip that was preferred."
        report_cells(layout, block, odd[:, None], "not-a-vote", "{} is not a choice.", fix)
    return value_of


def _positions(layout: Layout, levels: list[str]) -> list[float]:
    first, column = layout.sheet.options.first, layout.votes[0]
    if first is not None and len(levels) <= 2:
        return [float(same_value(level, first)) for level in levels]
    said = set(words(layout.headings[column]))
    numbers: dict[str, float] = {}
    if {"1", "2"} <= set(levels) or set(levels) == {"2"}:
        numbers = {"1": 1.0, "2": 0.0}
    elif (side := _side_asked(said)) and set(map(str.casefold, levels)) <= {*YES, *NO}:
        numbers = {one: float((one.casefold() in YES) == (side == 1)) for one in levels}
    elif set(levels) <= {"0", "1"} and levels and "selection" in said:
        numbers = {"1": 1.0, "0": 0.0}
        layout.note(
            "choice-assumed",
            "warning",
            f"In {layout.title(column)}, 1 was read as the first clip and 0 as the second, as "
            "pwcmp writes them.",
            "If 0 is the first clip, say so: every strength changes its sign.",
            column=column,
            choices=[Choice(f"{one} is the first clip", {"first": one}) for one in "10"],
        )
    signs = [position_of(level) for level in levels]
    if not numbers and 0 < len(levels) <= 2 and not any(signs):
        layout.stop(
            "choice-unclear",
            f"Which value in {layout.title(column)} means that the first clip was preferred?",
            "Say which, or write first and second.",
            column=column,
            choices=[Choice(quoted(level), {"first": level}) for level in levels],
        )
    return [
        _VOTE_FOR_POSITION[sign] if sign else numbers.get(level, np.nan)
        for level, sign in zip(levels, signs, strict=True)
    ]


def _side_asked(heading: set[str]) -> int | None:
    """Return the position that a heading such as "is_A_selected" or "right won" asks about."""
    sides = {position_of(word) for word in heading} - {None}
    return sides.pop() if len(sides) == 1 and heading & _PREFERRING else None


def comparisons(layout: Layout, vote_cells: VoteCells) -> Votes:
    """Return the CCR votes in `vote_cells`, with their order where `layout` tells it.

    The order comes from an order column, or from the names of the first and the second clip.
    """
    order = stated_order(layout, vote_cells)
    if layout.has("first") and not layout.has("pvs", "hrc"):
        return _from_both_clips(layout, vote_cells)
    if order is None and layout.has("first"):
        order = _order_from_clips(layout, vote_cells)
    return replace(assemble(layout, vote_cells, *rated_stimuli(layout, vote_cells)), order=order)


def _short_name(clip: Stimulus) -> str:
    return clip.hrc or clip.pvs.replace("\\", "/").rpartition("/")[2]


def _references(layout: Layout, pairs: list[tuple[Stimulus, Stimulus]]) -> set[Stimulus]:
    """Return the clips of `pairs` that are references.

    That is those whose name says so, and those named after their SRC. But a number may be an HRC
    that only happens to equal its SRC's, so numbers count if every pair of several SRCs has one.
    """
    clips = {clip for pair in pairs for clip in pair}
    if stated := layout.sheet.settings.reference_hrc:
        return {c for c in clips if is_reference(c.pvs, stated) or is_reference(c.hrc, stated)}

    def says_reference(clip: Stimulus) -> bool:
        parts = words(_short_name(clip))
        zero = set("".join(parts).removeprefix("hrc")) == {"0"}
        return zero or not _REFERENCE_WORDS.isdisjoint(parts)

    said = set(filter(says_reference, clips))
    like_src = {clip for clip in clips if _short_name(clip) == clip.src}
    throughout = len(like_src) > 1 and all(like_src.intersection(pair) for pair in pairs)
    if throughout and not said:
        return like_src
    return said | {clip for clip in like_src if not _short_name(clip).isdigit()}


def _from_both_clips(layout: Layout, vote_cells: VoteCells) -> Votes:
    pairs, pair = _clips(layout, vote_cells, ("first", "second"))
    known: dict[Stimulus, int] = {}
    codes, signs, references = [], [], _references(layout, pairs)
    for first, second in pairs:
        if first in references or second in references:
            sign, judged = (1, second) if first in references else (-1, first)
        else:
            # Whatever the file's order, a pair is held one way round: the later name is judged.
            sign = 1 if first.pvs <= second.pvs else -1
            base, judged = (first, second) if sign == 1 else (second, first)
            judged = replace(judged, against=base.pvs)
        codes.append(known.setdefault(judged, len(known)))
        signs.append(sign)
    votes = assemble(layout, vote_cells, tuple(known), np.array(codes, np.intp)[pair])
    return replace(votes, order=np.array(signs, np.intp)[pair])


def _order_from_clips(layout: Layout, vote_cells: VoteCells) -> Codes | None:
    """Tell the order from the first and second clip's names, beside a PVS or HRC column.

    If any row leaves it open, those two columns lose their roles and None is returned.
    """
    _require_both(layout, ("first", "second"))
    roles = ("src", "pvs", "hrc", "first", "second")
    rows, codes = group_by_roles(layout, vote_cells, roles, lambda texts: tuple(texts.items()))
    role_texts = [dict(row) for row in rows]
    pairs = [
        (stimulus_of({"pvs": one["first"]}), stimulus_of({"pvs": one["second"]}))
        for one in role_texts
    ]
    references = _references(layout, pairs)

    def is_rated(clip: Stimulus, row: RoleTexts) -> bool:
        same_hrc = bool(row.get("hrc")) and plain_id(clip.hrc or clip.pvs) == plain_id(row["hrc"])
        return same_hrc or clip.pvs == row.get("pvs")

    rated_beside: dict[tuple[str | None, Stimulus], set[tuple[str | None, str | None]]] = {}
    for row, pair in zip(role_texts, pairs, strict=True):
        for clip in pair:
            rated = row.get("pvs"), row.get("hrc")
            rated_beside.setdefault((row.get("src"), clip), set()).add(rated)

    def evidence(clip: Stimulus, row: RoleTexts) -> tuple[int, bool, bool]:
        """What speaks for `clip` being the one that the row's PVS was held against, best first."""
        return (
            (clip in references) - is_rated(clip, row),
            len(rated_beside[row.get("src"), clip]) > 1,
            not set(words(row.get("hrc", ""))) <= set(words(clip.pvs)),
        )

    def sign(row: RoleTexts, pair: tuple[Stimulus, Stimulus]) -> int:
        first, second = (evidence(clip, row) for clip in pair)
        if first != second:
            return 1 if first > second else -1
        return 1 if is_rated(pair[1], row) or pair[0] == pair[1] else 0

    signs = list(map(sign, role_texts, pairs))
    if all(signs):
        return np.array(signs, np.intp)[codes]
    del layout.columns["first"], layout.columns["second"]
    return None
