"""What the headings of a wide table say about its columns."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from screening.formats import headings as names
from screening.formats.detect import statistics
from screening.formats.detect.framing.header_texts import header_texts
from screening.formats.detect.proposal import Proposal
from screening.formats.detect.sheet import BLANK, FAULT, NO_VOTE, OFF_SCALE
from screening.formats.detect.table import Table
from screening.formats.vocabulary import (
    ALSO_SCENES,
    AVERAGES,
    BOOKKEEPING,
    DEMOGRAPHICS,
    MODELS,
    NOT_A_VOTE,
    STATISTICS,
    TIMINGS,
    VERDICTS,
)
from screening.formats.words import words


def tallies(table: Table, titles: list[str]) -> list[int]:
    """A run of columns, headed 1 to 5 or the like, that count how often each vote was given."""
    numbers = ["".join(re.findall(r"\d+", title)) for title in titles] * (len(table.body) > 3)
    for steps in ([*"12345"], [*"54321"]):
        for at in (at for at, number in enumerate(numbers) if number == steps[0]):
            if numbers[at : at + 5] == steps and numbers[at + 5 : at + 6] != ["6"]:
                values = np.nan_to_num(table.numbers(range(at, at + 5)))
                totals = values.sum(axis=1)
                if np.ptp(totals) <= 0.1 * totals.max() and np.mean(values == 0) > 0.1:
                    return list(range(at, at + 5))
    return []


def extra_columns(base: Proposal, free: list[int], titles: list[str]) -> Iterator[int]:
    """Beside a vote there may be its time or its place in the playlist, or a questionnaire."""
    table = base.columns.table
    rows = [header_texts(table, row) for row in table.header]
    headed = {words(titles[at]) for at in free}
    for texts in rows if len(rows) > 1 else ():
        if sum(names.role_of(texts[at]) == "vote" for at in free) > 1:
            yield from (at for at in free if names.is_all(texts[at], NOT_A_VOTE))
    for at, text in ((at, texts[at]) for texts in rows for at in free):
        own = words(text)
        timed = len(own) > 1 and own[-1] in TIMINGS and own[:-1] in headed
        asks = "?" in text and names.mentions(text, DEMOGRAPHICS - ALSO_SCENES - {"experience"})
        yield from [at] * (timed or asks)


def companion_columns(table: Table, free: list[int], titles: list[str]) -> list[int]:
    """Beside "s1" there may be "s1 DV", and so for each subject."""
    plain = {words(titles[at]) for at in free if names.looks_like_subject(titles[at])}
    numeric = [(at, words(titles[at])) for at in free if table.profile.numeric[at]]
    more = [at for at, own in numeric if len(own) > 2 and not plain.isdisjoint((own[:2], own[-2:]))]
    return more if len(more) >= max(len(plain) / 3, 2) else []


def questions(titles: list[str]) -> set[str]:
    """The few headings that come again for clip after clip, as a form's questions do."""
    uses = Counter(title for title in titles if title and not names.looks_like_stimulus(title))
    asked = {title for title, times in uses.items() if times > 2}
    return asked if sum(uses[title] for title in asked) > 0.6 * len(titles) else set()


def family_of(table: Table, free: list[int], titles: list[str], by_rows: bool) -> list[int]:
    """Columns headed alike, such as s1, s2, s3. They hold votes whatever their cells are."""
    fits, members = table.profile.fits, dict[str, list[int]]()
    asked = questions([titles[at] for at in free if fits[at]]) if by_rows else set()
    headings = {*titles}
    for at in free:
        again = f"{titles[at]}.1"  # as pandas numbers a heading that comes again
        shape = names.shape(again if by_rows and again in headings else titles[at])
        if "#" in shape or titles[at] in asked:
            members.setdefault(shape, []).append(at)
    fitting = int(fits[free].sum())
    series = sum(int(fits[own].sum()) for own in members.values() if len(own) > 2)
    family: dict[str, list[int]] = {}
    for shape, own in members.items():
        title, fit = titles[own[0]], int(fits[own].sum())
        if names.looks_like_subject(title):
            alone = len(own) == 1 and statistics.is_finer(table.numbers(own), table.numbers(free))
            wanted = not (alone or names.is_all(" ".join(words(title)[2:]), NOT_A_VOTE - VERDICTS))
        else:
            named = by_rows or not names.names_no_vote(title)
            most = len(own) > 1 and (series if fit > 2 else fit) > 0.6 * fitting
            only = fit == fitting > 2 and not names.mentions(title, MODELS | AVERAGES)
            wanted = shape in ("#", "#.file") or (most and named) or only
        family |= {shape: own} if wanted and title != "#" else {}
    people = any(names.looks_like_subject(titles[own[0]]) for own in family.values())
    plain = sum(fits[at] and not names.names_no_vote(titles[at]) for at in free if titles[at])
    if not people and not asked and (len(family) > 3 or 3 * sum(map(len, family.values())) < plain):
        return []  # made-up ids, of which some happen to look alike
    if len(family) > 1 and not fits[family.get("#", [])].any():
        family.pop("#", None)
    return sorted(at for own in family.values() for at in own)


def is_named_otherwise(base: Proposal, at: int, title: str) -> bool:
    table = base.columns.table
    kind = table.sheet.kinds[table.grid.cells[table.header[-1], at]] if table.header else BLANK
    if kind in (NO_VOTE, FAULT) or kind > OFF_SCALE:  # a lost heading, or a tally's label
        return bool(kind > OFF_SCALE) and not title.isdigit()
    if base.kind == "subject-rows" and table.profile.fits[at]:
        named = (names.is_all(title, own) for own in (STATISTICS, DEMOGRAPHICS, BOOKKEEPING))
        keyed = names.role_of(title) in ("subject", "src", "hrc") or names.is_plain_id(title)
        return words(title)[-1:] == ("id",) or any(named) or keyed
    if names.mark_of(title) == "reference" and table.method != "dscqs" and not names.role_of(title):
        return table.sheet.options.overlap != "table-per-subject"
    other_role = names.role_of(title) not in (None, "vote")
    return names.names_no_vote(title) or other_role or names.is_plain_id(title)
