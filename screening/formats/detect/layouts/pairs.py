"""The columns that name two clips or hold two marks, under 2AFC, CCR and DSCQS."""

from dataclasses import replace
from itertools import combinations

from screening.formats import headings as names
from screening.formats.detect import cues
from screening.formats.detect.proposal import Proposal
from screening.formats.vocabulary import BOOKKEEPING
from screening.formats.words import squeezed, words

_OTHER_SIDE = {"1": "2", "a": "b", "left": "right", "l": "r"}
_HEADED = {
    "ccr": ("order", "against", "first-hrc", "second-hrc"),
    "dscqs": ("order", "first-hrc", "second-hrc"),
    "2afc": ("winner", "loser", "first-hrc", "second-hrc"),
}


def pair_roles(base: Proposal) -> Proposal:
    """Return `base` with those roles given, and with its votes where they follow from them."""
    columns, method = base.columns, base.columns.table.method
    if method not in _HEADED:
        return base
    for role, at in columns.headed.items():
        base = base.giving(role, at) if role in _HEADED[method] else base
    for role, at in _sides(base).items():
        base = base if base.held_by(role) else base.giving(role, at)
    for side in ("first", "second"):
        if not base.held_by(side) and base.held_by(f"{side}-hrc"):
            base = replace(base, roles={**base.roles, side: base.held_by(f"{side}-hrc")})
    if method == "dscqs":
        return _with_marks(base)
    return _with_choice(base) if method == "2afc" else base


def _free(base: Proposal) -> list[int]:
    used = base.used() - {*base.held_by("experiment")}  # "test" may head a mark
    return [at for at in base.columns.open()[:80] if at not in used]


def _sides(base: Proposal) -> dict[str, int]:
    table, sides = base.columns.table, {}
    letters = {heading.casefold() for heading in table.headings if len(heading) == 1}
    for at in reversed(_free(base)):
        marks = table.method == "dscqs" and bool(table.profile.numeric[at])
        side = names.side_of(table.headings[at], marks)
        if side and side not in table.denied and (len(table.headings[at]) > 1 or len(letters) == 2):
            sides[side] = at
    return sides if len(sides) == 2 or base.held_by("first", "second") else {}


def _with_marks(base: Proposal) -> Proposal:
    columns, table = base.columns, base.columns.table
    numeric = {at: table.headings[at] for at in _free(base) if table.profile.numeric[at]}
    marks = {at: names.mark_of(one) for at, one in numeric.items()}
    marks = {at: one for at, one in marks.items() if one and not columns[at].counter}
    marks = {at: one for at, one in marks.items() if squeezed(numeric[at]) not in _IDS}
    # "source" and "test" are marks only where nothing else holds the votes.
    voted = [at for at in numeric if at not in marks and _may_hold_votes(numeric[at], at)]
    spelt_out = any(names.mentions(numeric[at], names.VOTE_WORDS) for at in marks)
    if sorted(map(str, marks.values())) == ["reference", "test"] and (spelt_out or not voted):
        for at, mark in marks.items():
            base = base.giving(f"{mark}-mark", at)
    numbered = [at for at, one in numeric.items() if words(one)[1:] in (("1",), ("2",))]
    numbered = [at for at in numbered if names.mentions(numeric[at], names.VOTE_WORDS)]
    if len(numbered) == 2 and base.held_by("order", "first"):
        base = replace(base, roles={**base.roles, "first": numbered[:1], "second": numbered[1:]})
    for roles in (("reference-mark", "test-mark"), ("first", "second")):
        own = base.held_by(*roles)
        if len(own) == 2 and table.profile.numeric[own].all() and not table.said("vote"):
            return replace(
                base, votes=own, across={"mark": [r.removesuffix("-mark") for r in roles]}
            )
    return with_mark_rows(base)


_IDS = ("src", "hrc", "pvs")


def _may_hold_votes(heading: str, at: int) -> bool:
    unnamed = at > 0 and (heading.isdigit() or not heading)
    return unnamed or names.role_of(heading) == "vote" or names.looks_like_subject(heading)


def with_mark_rows(base: Proposal) -> Proposal:
    """Under DSCQS, a column may say of each row whether it is the reference's or the test's."""
    if base.columns.table.method == "dscqs" and not base.held_by("mark"):
        for at in _free(base) + base.held_by("kind"):
            if {*map(names.mark_of, base.columns[at].texts)} == {"reference", "test"}:
                return base.giving("mark", at)
    return base


def _with_choice(base: Proposal) -> Proposal:
    columns = base.columns
    if base.held_by("winner") and base.held_by("loser") and not base.held_by("first"):
        return replace(base, votes=base.held_by("winner"))
    files = any(columns[at].clips for at in base.held_by("first"))
    free, known = (
        {words(columns[at].heading): at for at in _free(base)},
        base.held_by("first"),
    )
    # A clip may be named by its factors: codec_1 and qp_1 against codec_2 and qp_2.
    for (*stem, side), at in ((own, at) for own, at in free.items() if len(own) > 1):
        twin = free.get((*stem, _OTHER_SIDE.get(side, "")))
        unknown = not (known or names.mentions(" ".join(stem), BOOKKEEPING | names.VOTE_WORDS))
        if twin is not None and (unknown or (cues.is_factor(columns[at]) and not files)):
            base = base.giving("first", at).giving("second", twin)
    for one, other in combinations([at for at in _free(base) if columns[at].levels > 1][:20], 2):
        a, b = ({*columns.table.levels(at, 2000)} for at in (one, other))
        differ = (columns.table.codes(one) != columns.table.codes(other)).mean() > 0.8
        if not base.held_by("first") and 2 * len(a & b) >= len(a | b) > 2 and differ:
            base = base.giving("first", one).giving("second", other)
    if not base.held_by("first"):
        message = "2AFC needs the two clips of each comparison, and no two columns name them."
        fix = "Head them “first” and “second”, or “winner” and “loser”, or say which they are."
        columns.table.stop("pair-unnamed", message, fix)
    chosen = columns.table.said("vote") or [
        at for at in _free(base) if columns[at].role == "choice"
    ]
    roles = {role: own for role, own in base.roles.items() if role not in ("winner", "loser")}
    return replace(base, roles=roles, votes=(chosen or base.held_by("winner"))[:1])
