"""A wide table's vote columns, and the doubts about them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from screening.formats import headings as names
from screening.formats.detect import statistics
from screening.formats.detect.panel import by_cells
from screening.formats.detect.panel.by_headings import (
    companion_columns,
    extra_columns,
    family_of,
    is_named_otherwise,
    tallies,
)
from screening.formats.detect.profile import FILE
from screening.formats.detect.proposal import ASK, CERTAIN, SURE, WARN, Doubt, Proposal
from screening.formats.detect.sheet import FAULT
from screening.formats.detect.table import Table
from screening.formats.vocabulary import STATISTICS
from screening.remarks import sentence


def with_panel(base: Proposal, titles: list[str]) -> Proposal:
    table, by_rows = base.columns.table, base.kind == "subject-rows"
    free = _without(table.unstated(), base.used())
    extras = {*tallies(table, titles), *extra_columns(base, free, titles)}
    free = [at for at in free if at not in extras]
    companions = companion_columns(table, free, titles)
    free = _without(free, companions)
    family = family_of(table, free, titles, by_rows)
    others = [at for at in _without(free, family) if _is_numeric(table, at)]
    keys = _design_columns(base, others, bool(family))
    others = _without(others, keys)
    plain = [at for at in others if not is_named_otherwise(base, at, titles[at])]
    core = family or _core(table, plain, titles)
    if not core:
        return base
    sure = by_cells.Core(table, core, titles, bool(family), by_rows)
    others = _without(others, core)
    judged = {at: by_cells.outsider(sure, at, at in plain) for at in others}
    odd, means = ({}, []) if family else by_cells.insiders(sure)
    judged, means = judged | odd, [at for at in others if by_cells.is_mean(sure, at)] + means
    votes = {*base.votes, *(at for at in (*core, *judged) if judged.get(at, by_cells.IN)[0] > 0)}
    found = replace(base, votes=sorted(votes), panel=[at for at in core if at not in odd] or core)
    found = found if base.held_by("mos") else found.giving("mos", *means[:1])
    doubts = [_doubt(found, [at], *one) for at, one in judged.items() if abs(one[0]) < CERTAIN]
    if any(table.profile.fits[at] and not names.names_no_vote(titles[at]) for at in companions):
        doubts.append(_doubt(found, companions, -WARN, "belong to subjects that have a column"))
    return found.doubting(*doubts[:8], *_second_series(found, titles))


def _is_numeric(table: Table, at: int) -> bool:
    """A column of nothing but failed formulas may be a subject's too."""
    if table.profile.filled[at]:
        return bool(table.profile.numeric[at])
    return bool(table.headings[at]) and bool((table.sheet.kinds[table.codes(at)] == FAULT).any())


def _design_columns(base: Proposal, others: list[int], has_family: bool) -> set[int]:
    """Numbers that count the rows, or cross another column evenly, as no one's votes do."""
    columns, rows, first = base.columns, len(base.columns.rows), base.columns.open()[:20]
    if len(others) > 200 or rows < 6:
        others = others[:3] if rows > 3 else []
    even = [at for at in [*others, *first] if statistics.is_even(columns[at].codes)]
    names_rows = any(columns[at].worded and columns.size([at]) == rows for at in first)

    def numbers_rows(at: int) -> bool:
        column = columns[at]
        unbroken = columns.size([at, FILE]) == rows and np.ptp(column.values) == column.levels - 1
        leaves_scale = columns.table.profile.on_scale[at] < rows
        sure = column.levels > 7 or (column.counter and (at == first[0] or leaves_scale))
        return bool(unbroken) and sure

    def crosses(at: int, other: int) -> bool:
        wholly = columns.size([at, other]) == columns[at].levels * columns[other].levels
        naming = columns[other].worded or other in others or not columns[other].fits
        return wholly and naming and statistics.is_even(columns.key([at, other]), 1)

    found = {*filter(numbers_rows, others)} if len(others) + has_family > 1 else set()
    if rows > 7 and not (names_rows and base.columns.table.header):
        # In a short table, some subject's votes cross a factor by chance, but not in step with it.
        sure = [at for at in others if rows > 19 or statistics.is_in_step(columns[at].codes)]
        sure = [at for at in sure if at in even and at in (*others[:6], *others[-6:])]
        found |= {at for at in sure if any(crosses(at, one) for one in even)}
    return found


def _core(table: Table, plain: list[int], titles: list[str]) -> list[int]:
    """Columns headed by names, or by nothing. If none fits, the lab is told of the scale."""
    profile, widths = table.profile, table.grid.widths
    unnamed = [at for at in plain if not titles[at]]
    if 2 * len(unnamed) >= len(plain):
        merged = [at for at in plain if unnamed and unnamed[0] - 1 <= at <= unnamed[-1]]
        plain = merged if len(unnamed) > 1 else plain
    else:
        plain = [at for at in plain if titles[at]]
    # Stray cells past the end of a row are no subject's column.
    while len(plain) > 2 and widths is not None and not titles[plain[-1]]:
        if np.count_nonzero(widths[table.body] > plain[-1]) > max(len(table.body) // 10, 1):
            break
        plain = plain[:-1]
    fitting = [at for at in plain if profile.fits[at]]
    if 2 * len(fitting) >= len(plain):
        return fitting
    if not statistics.share_a_range(table.numbers(plain[:20])) and not any(titles):
        return fitting
    whole = all(statistics.is_whole(2 * table.numbers([at])) for at in plain[:20])
    scored = any(names.mentions(one, STATISTICS) for one in table.headings)
    return plain if whole or (len(plain) > 3 and (not scored or len(plain) > 9)) else fitting


def _doubt(found: Proposal, own: list[int], lead: float, why: str) -> Doubt:
    title = found.columns.table.title(own[0]) + " and the like" * (len(own) > 1)
    what = "a PVS" if found.kind == "subject-rows" else "a subject"
    answers = [
        (f"{sentence(title)} is {what}", found.giving("vote", *own)),
        (f"Ignore {title}", found.giving("ignore", *own)),
    ]
    done = f"It was read as {what}." if lead > 0 else "It was left out."
    message = f"The numbers under {title} {why}. {f'Is it {what}?' if abs(lead) < SURE else done}"
    return Doubt("column-unclear", message, abs(lead), answers[:: 1 if lead > 0 else -1], own[0])


def _second_series(found: Proposal, titles: list[str]) -> Iterator[Doubt]:
    """B1, B2 ... may be the people of A1, A2 ... again: their times, or their differences."""
    table, series = found.columns.table, dict[str, dict[str, int]]()
    for at in found.votes if found.kind == "subject-columns" and len(table.body) > 7 else ():
        if at not in table.stated and (parts := re.fullmatch(r"(\D*)(\d+)", titles[at])):
            series.setdefault(parts[1], {})[parts[2]] = at
    first, *others = [own for own in series.values() if len(own) > 2] or [{}]
    for other in (own for own in others if own.keys() == first.keys()):
        one, two = ([own[number] for number in first] for own in (first, other))
        if not statistics.are_other_people(table.numbers(one), table.numbers(two)):
            a, b = (f"{table.title(own[0])} and the like" for own in (one, two))
            message = f"Each subject seems to have two columns: {a}, and {b}. Which hold the votes?"
            answers = [(sentence(a), found.giving("ignore", *two))]
            answers += [(sentence(b), found.giving("ignore", *one))]
            answers += [("All are subjects", found.giving("vote", *two))]
            yield Doubt("column-unclear", message, ASK, answers, two[0])


def _without(columns: Iterable[int], unwanted: Iterable[int]) -> list[int]:
    left_out = set(unwanted)
    return [at for at in columns if at not in left_out]
