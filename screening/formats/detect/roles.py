"""Which column is what: as the lab states, else by its heading, checked against its cells."""

from collections import Counter

import numpy as np

from screening.formats import headings as names
from screening.formats.containers.grid import clean, parse_number
from screening.formats.detect.layout import Layout, quoted
from screening.formats.keys import count_groups, distinct
from screening.remarks import listing

_SHARED_ROLES = ("hrc", "pvs", "vote", "ignore")
_PAIR_ROLES = ("first", "second", "first-hrc", "second-hrc")
_METHODS_OF_ROLE = {
    "order": ("ccr", "dscqs"),
    "against": ("ccr",),
    "winner": ("2afc",),
    "loser": ("2afc",),
    **dict.fromkeys(_PAIR_ROLES, ("ccr", "2afc", "dscqs")),
}


def apply_stated(layout: Layout) -> None:
    """Of two statements about one column, or about a role that one column holds, the later wins."""
    for role, name in layout.sheet.options.roles():
        if not name:
            layout.denied.add(role)
        elif (row := layout.find_header_row(name)) is not None:
            layout.header_roles[row] = role
        elif (column := layout.find_column(name)) is None:
            layout.unknown_column(name)
        else:
            if role not in _SHARED_ROLES:
                layout.stated = {at: old for at, old in layout.stated.items() if old != role}
            layout.stated[column] = role
    for column, role in sorted(layout.stated.items()):
        if role == "vote":
            layout.votes.append(column)
        elif role != "ignore":
            layout.columns.setdefault(role, []).append(column)


def same_value(text: str, wanted: str) -> bool:
    number = parse_number(wanted)
    return text.casefold() == wanted.casefold() or (
        number is not None and number == parse_number(text)
    )


def apply_filters(layout: Layout) -> None:
    """Values wanted of one column are alternatives; different columns must all agree."""
    wanted: dict[tuple[int, bool], list[str]] = {}
    for name, value, keep in layout.sheet.options.filters():
        if layout.find_header_row(name) is None:
            column = layout.find_column(name)
            if column is None:
                roles = [names.role_of(heading) for heading in layout.headings]
                column = roles.index(name) if name in roles else layout.unknown_column(name)
            wanted.setdefault((column, keep), []).append(clean(value))
    for (column, keep), values in wanted.items():
        codes, texts = layout.codes(column), layout.grid.texts
        matching = np.zeros(len(texts), np.bool_)
        for code in distinct(codes).tolist():
            matching[code] = any(same_value(texts[code], value) for value in values)
        dropped = matching[codes] != keep
        if dropped.all() and len(dropped):
            held = listing([quoted(level) for level in layout.levels(column)])
            message = f"The filter on {layout.title(column)} leaves no row. It holds {held}."
            layout.stop("filter-empty", message, "Filter by one of these.", column=column)
        layout.leave_out(dropped, "filtered")


def blank_banners(layout: Layout) -> None:
    """ "Subjects" or "Votes" over a run of columns names none of them."""
    headings, profile = layout.headings, layout.profile
    uses = Counter(heading for at, heading in enumerate(headings) if profile.numeric[at])
    for column, heading in enumerate(list(headings)):
        if not profile.numeric[column] or not names.is_banner(heading) or column in layout.stated:
            continue
        after = slice(column + 1, column + 3)
        spans = headings[after] == ["", ""] and profile.numeric[after].all()
        alike = profile.fits[column] or not profile.fits[after].any()
        if uses[heading] > 1 or (spans and alike and not _counts_up(layout, column)):
            headings[column] = ""


def _counts_up(layout: Layout, column: int) -> bool:
    return len(layout.body) > 2 and bool((np.diff(layout.numbers([column])[:, 0]) == 1).all())


def assign_by_heading(layout: Layout) -> None:
    uses = Counter(layout.headings)
    ranked: dict[str, list[tuple[int, int]]] = {}
    for column in layout.free():
        heading = layout.headings[column]
        found = _meaning(layout, column)
        repeated = uses[heading] > 1 and layout.profile.fits[column]
        if found and not repeated and _has_cells(layout, column):
            ranked.setdefault(found[0], []).append((found[1], column))
    for role, candidates in ranked.items():
        if role in layout.columns or role in layout.denied or role in ("vote", "choice"):
            continue
        suited = [column for _, column in sorted(candidates) if _suits(layout, role, column)]
        if role == "pvs":
            suited = _naming_clips(layout, suited)
        if suited:
            layout.columns[role] = suited[:1]
    for role, counts in (("subject", _counts_subjects), ("pvs", _counts_trials)):
        if any(at not in layout.stated and counts(layout, at) for at in layout.held_by(role)):
            del layout.columns[role]
    _second_thoughts(layout)


def _naming_clips(layout: Layout, columns: list[int]) -> list[int]:
    """Numbers under "video" or "sequence" may only count each subject's trials."""
    if not columns or not layout.profile.numeric[columns[0]] or len(layout.headings) > 50:
        return columns
    numbers = layout.codes(columns[0])
    for at in (at for at in layout.free() if layout.profile.text[at]):
        named = at in columns or (
            not names.role_of(layout.headings[at])
            and all(map(names.looks_like_clip, layout.levels(at, 5)))
        )
        if named and 2 * count_groups(layout.codes(at)) > count_groups(numbers):
            return [at]
    return columns


def _meaning(layout: Layout, column: int) -> tuple[str, int] | None:
    heading = layout.headings[column]
    marks = layout.method == "dscqs" and layout.profile.numeric[column]
    mark = names.mark_of(heading) if marks and not _names_an_id(heading) else None
    if mark and layout.headings.count(heading) == 1 and _holds_marks(layout):
        return f"{mark}-mark", 0
    found = names.meaning(heading)
    if side := names.side_of(heading, marks=bool(marks)):
        found = found if found and found[0] in _PAIR_ROLES else (side, 0)
    if found and layout.method not in _METHODS_OF_ROLE.get(found[0], (layout.method,)):
        return None
    return found


def _holds_marks(layout: Layout) -> bool:
    """Columns headed "source" and "test" are marks only where nothing else holds the votes."""
    headings = [one for at, one in enumerate(layout.headings) if layout.profile.numeric[at]]
    marks = [names.mark_of(heading) for heading in headings if not _names_an_id(heading)]
    others = [heading for heading in headings if not names.mark_of(heading)]
    spelt_out = any(
        names.mark_of(one) and names.mentions(one, names.VOTE_WORDS) for one in headings
    )
    voted = any(names.role_of(one) == "vote" or names.looks_like_subject(one) for one in others)
    voted = voted or any(heading.isdigit() or not heading for heading in others[1:])
    return marks.count("reference") == marks.count("test") == 1 and (spelt_out or not voted)


def _names_an_id(heading: str) -> bool:
    return names.squeezed(heading) in ("src", "hrc", "pvs")


def _has_cells(layout: Layout, column: int) -> bool:
    return bool(layout.profile.filled[column]) or bool(layout.codes(column).any())


def _suits(layout: Layout, role: str, column: int) -> bool:
    profile = layout.profile
    if role == "mos":
        return bool(profile.numeric[column])
    if role == "kind":
        return len(layout.levels(column, 31)) <= 30
    if role in ("first", "second") and len(layout.headings[column]) == 1:
        letters = {heading.casefold() for heading in layout.headings if len(heading) == 1}
        return letters == {"a", "b"}
    return bool(profile.filled[column]) or role in ("subject", "training")


def _counts_subjects(layout: Layout, column: int) -> bool:
    """Return whether `column` gives the number of subjects, as "Viewers" may, and not their ids."""
    heading, keys = layout.headings[column], layout.held_by("pvs", "src", "hrc")
    counts = names.names_no_vote(heading) or names.squeezed(heading).endswith("s")
    if not (counts and keys and layout.profile.numeric[column] and layout.profile.fits.sum() > 3):
        return False
    return count_groups(*map(layout.codes, keys)) > 0.75 * len(layout.body)


def _counts_trials(layout: Layout, column: int) -> bool:
    """Return whether `column` numbers the trials, and not the clips.

    Each subject then has each number once, and a number falls on different SRCs.
    """
    if not layout.profile.numeric[column] or not (layout.has("subject") and layout.has("src")):
        return False
    own, subject, src = map(layout.codes, (column, *layout.held_by("subject", "src")[:2]))
    crossed = count_groups(own, src) >= 1.5 * count_groups(own)
    return crossed and count_groups(own, subject) == len(layout.body)


def _second_thoughts(layout: Layout) -> None:
    """Headings such as "test" and "video" mean different things in different labs."""
    columns, guessed = layout.columns, set(layout.columns) - set(layout.stated.values())
    if "experiment" in guessed and not layout.has("pvs", "src", "hrc", "first"):
        codes = layout.codes(columns["experiment"][0])
        if count_groups(codes) > 3:
            columns["pvs"] = columns.pop("experiment")
    if "pvs" in guessed and "src" not in columns and "src" not in layout.denied:
        clips = layout.codes(columns["pvs"][0])
        others = [layout.codes(column) for column in layout.held_by("hrc")]
        crossed = others and count_groups(clips, *others) >= 1.5 * count_groups(clips)
        paired = layout.method == "2afc" and layout.has("first", "first-hrc", "winner")
        if crossed or paired:
            columns["src"] = columns.pop("pvs")
    elif "pvs" in guessed and "src" in columns and not layout.has("hrc", "first"):
        clips, sources = (layout.codes(columns[role][0]) for role in ("pvs", "src"))
        if count_groups(clips, sources) >= 1.5 * count_groups(clips):
            columns["hrc"] = columns.pop("pvs")
    for side in ("first", "second"):
        if side not in columns and f"{side}-hrc" in columns:
            columns[side] = columns[f"{side}-hrc"]
    for one, other in (("first", "second"), ("winner", "loser")):
        if (one in columns) != (other in columns):
            columns.pop(one if one in columns else other)
