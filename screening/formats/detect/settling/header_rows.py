"""What the header rows say about each vote column of a wide table."""

import re
from collections import Counter

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.containers.grid import column_letters
from screening.formats.detect.framing.header_texts import column_ids, find_id_row, header_texts
from screening.formats.detect.framing.statements import same_value
from screening.formats.detect.layout import Layout
from screening.formats.detect.panel.by_headings import questions
from screening.formats.detect.table import quoted
from screening.formats.keys import occurrence
from screening.formats.options import overlap_choice
from screening.formats.vocabulary import DEMOGRAPHICS
from screening.remarks import listing

_ACROSS_ROLES = ("lab", "dimension", "repeat", "mark", "order", "src", "hrc", "experiment")
_SUBJECT_FIRST = re.compile(r"(?P<id>[^\W\d_]*[ _]?\d+)[\s_:./(-]+(?P<rest>[^\W\d_].*?|[1-4])\)?")
_SUBJECT_LAST = re.compile(r"(?P<rest>[^\W\d_].*?)[\s_:./-]+(?P<id>[^\W\d_]*[ _]?\d+)")


def describe_columns(layout: Layout) -> None:
    own = "pvs" if layout.kind == "subject-rows" else "subject"
    ids = column_ids(layout, id_row := find_id_row(layout, own))
    rows = {row: _spread(layout, row) for row in layout.header if row != id_row}
    given = [ids[at] for at in layout.votes]
    if id_row is not None and any(given):
        layout.header_roles[id_row] = own
    if any(given) or own == "subject" or not {"src", "hrc"} & set(_labelled(layout, rows)):
        layout.across[own] = _numbered(given)
    if own == "subject":
        _split_ids(layout)
    for role, row in _labelled(layout, rows).items():
        _adopt(layout, row, role, rows.pop(row))
    for row, values in rows.items():
        if row not in layout.header_roles and (evident := _evident_role(layout, row, values)):
            _adopt(layout, row, evident, values)
    if own == "subject":
        _tell_namesakes_apart(layout, rows)
    _filter(layout)
    if own == "subject":
        _refuse_namesakes(layout, id_row)
    elif "pvs" in layout.across:
        _compose_pvs(layout, id_row)


def _compose_pvs(layout: Layout, id_row: int | None) -> None:
    """Headings that come again are HRCs under their SRCs, or a question put for each clip."""
    across = layout.across
    for role, other in (("src", "hrc"), ("hrc", "src")):
        repeated = len(set(_keys(layout))) > len(set(across["pvs"]))
        if layout.has(role) and not layout.has(other) and (role in layout.columns or repeated):
            across[other] = across.pop("pvs")
            return
    if id_row is None or len(set(_keys(layout))) == len(layout.votes):
        return
    spread = {row: _spread(layout, row) for row in layout.header if row not in layout.header_roles}
    spread[id_row] = _spread(layout, id_row)
    spread = {row: spread[row] for row in sorted(spread) if len(set(spread[row])) > 1}
    if len(spread) > 1 and len(set(zip(*spread.values(), strict=True))) == len(layout.votes):
        src, *hrc = spread.values()
        del across["pvs"]
        across |= {"src": src, "hrc": ["_".join(cells) for cells in zip(*hrc, strict=True)]}
        layout.header_roles |= {row: "src" if spread[row] is src else "hrc" for row in spread}
    elif len(set(across["pvs"])) == 1:
        across["pvs"] = _numbered([""] * len(layout.votes))
    else:
        _part_namesakes(layout, id_row)


def _part_namesakes(layout: Layout, id_row: int) -> None:
    """A clip's name that comes again is a repeat. A question that does is about the next clip."""
    titles, declared = layout.across["pvs"], layout.sheet.settings.dimensions
    message = f"{quoted(Counter(titles).most_common(1)[0][0])} heads several columns. "
    if not questions(titles) or layout.sheet.options.overlap == "repeats":
        message += "They were read as repeats, and averaged."
        layout.note("repeats", "warning", message, "If they differ, name them apart.", row=id_row)
        return
    turns = [str(n + 1) for n in occurrence(np.unique(titles, return_inverse=True)[1])]
    scales = names.mostly(lambda one: "?" in one or names.dimension_of(one, declared), titles)
    del layout.across["pvs"]
    layout.across |= (
        {"pvs": turns, "dimension": titles} if scales else {"src": turns, "hrc": titles}
    )
    message += "Each was read as a vote on another clip, numbered from the left."
    fix, choices = "If that is wrong, say so.", [overlap_choice("repeats")]
    layout.note("header-row-assumed", "warning", message, fix, row=id_row, choices=choices)


def _spread(layout: Layout, row: int) -> list[str]:
    """A row's value over each vote column; one merged over several holds until the next."""
    texts = header_texts(layout, row)
    spread = [""]
    for at in layout.votes:
        spread.append(texts[at] or spread[-1])
    return spread[1:]


def _numbered(ids: list[str]) -> list[str]:
    taken = set(ids)
    return [
        one or (str(at) if str(at) not in taken else f"unnamed {at}")
        for at, one in enumerate(ids, 1)
    ]


def _labelled(layout: Layout, rows: dict[int, list[str]]) -> dict[str, int]:
    roles = {names.role_of(layout.labels.get(row, "")): row for row in rows}
    roles = {role: row for role, row in roles.items() if row not in layout.header_roles}
    roles |= {role: row for row, role in layout.header_roles.items() if row in rows}
    return {
        role: row
        for role, row in roles.items()
        if role in _ACROSS_ROLES and role and role not in layout.denied and any(rows[row])
    }


def _adopt(layout: Layout, row: int, role: str, values: list[str]) -> None:
    if role == "order" and layout.method not in ("ccr", "dscqs"):
        return
    layout.header_roles[row] = role
    layout.across[role] = values


def _role_of_values(layout: Layout, values: list[str]) -> str | None:
    levels = list(dict.fromkeys(values))
    declared = layout.sheet.settings.dimensions
    if layout.method == "dscqs" and {*map(names.mark_of, levels)} == {"reference", "test"}:
        return "mark"
    named = [names.dimension_of(level, declared) for level in levels]
    if all(named) and (declared or len(levels) > 1):
        return "dimension"
    if len(levels) > 1 and names.mostly(
        lambda level: names.mentions(level, names.LAB_WORDS), levels
    ):
        return "lab"
    return None


def _evident_role(layout: Layout, row: int, values: list[str]) -> str | None:
    role = _role_of_values(layout, values)
    is_free = role and not layout.has(role) and role not in layout.denied
    return role if is_free and (role != "lab" or row not in layout.labels) else None


def _split_ids(layout: Layout) -> None:
    """Headings such as s1_ref, s1_test name a subject and something more."""
    ids = layout.across["subject"]
    for form in (_SUBJECT_FIRST, _SUBJECT_LAST):
        parts = [found for one in ids if (found := form.fullmatch(one[:200]))]
        if len(parts) < len(ids) or len({part["id"] for part in parts}) == len(ids):
            continue
        rests = [part["rest"] for part in parts]
        role = _role_of_values(layout, rests)
        of_people = all(names.looks_like_subject(part["id"]) for part in parts)
        of_people &= not rests[0].isdigit() or len(set(rests)) ** 2 < len(ids)
        if role is None and of_people and layout.sheet.options.overlap != "different-subjects":
            role = "repeat"
            layout.note(
                "header-row-assumed",
                "warning",
                f"Headings such as {quoted(ids[0])} name a subject and something more. Columns of "
                "one subject were read as repeats, and averaged.",
                "If that is wrong, say so, or send only the columns that count.",
                column=layout.votes[0],
                choices=[overlap_choice("different-subjects")],
            )
        if role and role != "lab":
            layout.across |= {"subject": [part["id"] for part in parts], role: rests}
            return


def _keys(layout: Layout) -> list[tuple[str, ...]]:
    return list(zip(*layout.across.values(), strict=True))


def _tell_namesakes_apart(layout: Layout, rows: dict[int, list[str]]) -> None:
    """An id that heads two columns is one person twice, or two labs' subjects."""

    def is_occasion(row: int) -> bool:
        texts = list(dict.fromkeys(rows[row]))
        return row in layout.labels or names.mostly(names.names_an_occasion, texts)

    for row in sorted(rows, key=lambda row: not is_occasion(row)):
        keys = _keys(layout)
        parts = len(set(zip(keys, rows[row], strict=True))) > len(set(keys))
        personal = names.mentions(layout.labels.get(row, ""), DEMOGRAPHICS)
        if not parts or row in layout.header_roles or personal:
            continue
        role = "repeat" if is_occasion(row) or layout.has("lab") else "lab"
        earlier = layout.across.get(role, [""] * len(keys))
        _adopt(layout, row, role, [a + b for a, b in zip(earlier, rows[row], strict=True)])
        filters = layout.sheet.options.filters()
        if all(layout.find_header_row(name) != row for name, _, _ in filters):
            _say_how(layout, row, role, list(dict.fromkeys(rows[row])))


def _say_how(layout: Layout, row: int, role: str, levels: list[str]) -> None:
    readings = {
        "repeat": "the same subjects voting again, and averaged",
        "lab": "different subjects, of different labs",
        "dimension": "separate tests, each scored by itself",
    }
    at = f"@{row + 1}"
    layout.note(
        "header-row-assumed",
        "warning",
        f"Subject ids come more than once, told apart by row {row + 1} "
        f"({listing([quoted(level) for level in levels])}). "
        f"They were read as {readings.pop(role)}.",
        "If that is wrong, say what the row is.",
        row=row,
        choices=[
            *(Choice(f"As {text}", {"column": [f"{one}={at}"]}) for one, text in readings.items()),
            *(Choice(f"Only {quoted(one)}", {"where": [f"{at}={one}"]}) for one in levels[:6]),
        ],
    )


def _filter(layout: Layout) -> None:
    wanted: dict[tuple[int, bool], list[str]] = {}
    for name, value, keep in layout.sheet.options.filters():
        if (row := layout.find_header_row(name)) is not None:
            wanted.setdefault((row, keep), []).append(value)
    stays = [True] * len(layout.votes)
    for (row, keep), values in wanted.items():
        for at, text in enumerate(_spread(layout, row)):
            stays[at] &= any(same_value(text, value) for value in values) == keep
        if not any(stays):
            message = f"The filter on row {row + 1} leaves no column."
            layout.stop("filter-empty", message, "Filter by one of the row's values.", row=row)
    layout.votes = [at for at, stay in zip(layout.votes, stays, strict=True) if stay]
    for role, values in layout.across.items():
        layout.across[role] = [one for one, stay in zip(values, stays, strict=True) if stay]


def _refuse_namesakes(layout: Layout, id_row: int | None) -> None:
    overlap, keys = layout.sheet.options.overlap, _keys(layout)
    seen: dict[tuple[str, ...], int] = {}
    uses: Counter[tuple[str, ...]] = Counter()
    ids = layout.across["subject"]
    firsts = dict(zip(keys[::-1], layout.votes[::-1], strict=True)).values()
    again = sorted({*layout.votes} - {*firsts})
    choices = [
        *map(overlap_choice, ("different-subjects", "repeats")),
        layout.assigning("Only each subject's first column holds votes", "ignore", *again),
    ]
    for at, (key, column) in enumerate(zip(keys, layout.votes, strict=True)):
        if not layout.profile.filled[column]:
            continue
        uses[key] += 1
        if seen.setdefault(key, column) == column or overlap == "repeats":
            continue
        if overlap == "different-subjects":
            ids[at] = f"{ids[at]} ({uses[key]})"
            continue
        layout.note(
            "subject-twice",
            "error",
            f"Subject {ids[at]} heads two columns, {column_letters(seen[key])} and "
            f"{column_letters(column)}.",
            "Give each subject an id of their own, or add a row (lab, session) that tells the "
            "columns apart.",
            row=id_row,
            column=column,
            choices=choices,
        )
