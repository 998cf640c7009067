"""Columns of numbers that lie on the scale, but may hold something other than votes."""

import re

import numpy as np

from screening.findings import Severity
from screening.formats import headings as names
from screening.formats.detect.header_texts import header_texts
from screening.formats.detect.layout import Layout
from screening.formats.detect.rows import say_training
from screening.formats.detect.statistics import (
    are_other_people,
    chance_of_statistic,
    correlation,
    is_whole,
)
from screening.formats.vocabulary import ALSO_SCENES, DEMOGRAPHICS, TIMINGS
from screening.remarks import count, sentence

_STEM_AND_NUMBER = re.compile(r"(\D*)(\d+)")
_EDGE = 6
_CERTAIN = 1e-6


def note(layout: Layout, column: int, severity: Severity, message: str) -> None:
    title, what = layout.title(column), "a PVS" if layout.kind == "subject-rows" else "a subject"
    layout.note(
        "column-unclear",
        severity,
        f"The numbers under {title} {message.replace('{}', what)}",
        "Say what the column is.",
        column=column,
        choices=[
            layout.assigning(f"{sentence(title)} is {what}", "vote", column, layout=layout.kind),
            layout.assigning(f"Ignore {title}", "ignore", column),
        ],
    )


def follows(layout: Layout, column: int, panel: list[int]) -> bool:
    return correlation(layout.numbers([column])[:, 0], layout.numbers(panel)) > 0.5


def doubt(layout: Layout, column: int, panel: list[int]) -> None:
    """A column that is unlike the panel's is left out, or asked about if it votes like them."""
    alike = follows(layout, column, panel) and not is_finer(layout, column, panel)
    asks = not layout.headings[column] or (
        alike and layout.kind != "subject-rows" and column > min(panel)
    )
    if asks and (alike or not layout.sheet.settings.scale.continuous):
        note(layout, column, "error", "could be votes, but it is unlike the others. Is it {}?")
    else:
        note(layout, column, "warning", "could be votes, but it is unlike them and was left out.")


def is_derived(layout: Layout, column: int, panel: list[int], risk: float = 0.1) -> bool:
    if layout.kind == "subject-rows":  # a reference may well get each subject's highest vote
        return False
    return chance_of_statistic(layout.numbers([column])[:, 0], layout.numbers(panel)) < risk


def is_finer(layout: Layout, column: int, panel: list[int]) -> bool:
    """Whether most of its numbers have decimals, where the panel's have none."""
    own = 2 * layout.numbers([column])  # a subject may well use half steps
    broken = np.count_nonzero(np.abs(own - np.round(own)) > 0)
    if broken < max(0.4 * np.count_nonzero(~np.isnan(own)), 4):
        return False
    return sum(map(is_whole, layout.numbers(panel[:20]).T)) > 0.6 * len(panel[:20])


def vetted(layout: Layout, columns: list[int]) -> list[int]:
    """Where the headings are names or blank, only the cells can tell a statistic from a subject."""
    if len(columns) < 5:
        return columns
    kept = list(columns)
    for at in columns[:200]:
        if layout.headings[at] and is_finer(layout, at, columns):
            kept.remove(at)
            doubt(layout, at, kept)
    for side in (1, -1):
        panel, edge = kept[::side][:-_EDGE], kept[::side][-_EDGE:]
        for at in edge:
            if not is_derived(layout, at, panel, 0.1 if layout.headings[at] else _CERTAIN):
                panel.append(at)
            elif is_derived(layout, at, panel, _CERTAIN):
                note(layout, at, "warning", "are computed from the others, and were left out.")
            else:
                note(layout, at, "error", "seem computed from the others. Is it {}?")
        kept = panel[::side]
    for side in (1, -1):
        for at in kept[::side][:3]:
            if _is_periodic(layout, at) and not _is_periodic(layout, kept[len(kept) // 2]):
                kept.remove(at)
                doubt(layout, at, kept)
            elif _stands_out(layout, at, kept):
                note(layout, at, "warning", "are unlike the others, but were read as {}.")
            else:
                break
    return kept


def _stands_out(layout: Layout, column: int, panel: list[int]) -> bool:
    if not layout.headings[column] or len(panel) < 5:
        return False
    if layout.kind == "subject-rows":
        return layout.headings[column] in names.unrelated([layout.headings[at] for at in panel])
    own, others = layout.numbers([column])[:, 0], [at for at in panel if at != column]
    if np.count_nonzero(~np.isnan(own)) < 15:
        return False
    middle = others.pop(len(others) // 2)
    return follows(layout, middle, others) and correlation(own, layout.numbers(others)) < 0.4


def _is_periodic(layout: Layout, column: int) -> bool:
    """A design factor takes the same values for each source. A subject who never varies is kept."""
    values = layout.numbers([column])[:, 0].tolist()
    if len(values) < 20 or len(set(values)) < 2 or not layout.headings[column]:
        return False
    return any(values[step:] == values[:-step] for step in range(2, len(values) // 4 + 1))


def doubt_parallel_series(layout: Layout, columns: list[int], titles: list[str]) -> None:
    """Ask which series holds the votes, if B1, B2 ... seem to be the people of A1, A2 ... again."""
    series: dict[str, dict[str, int]] = {}
    for at in columns:
        if found := _STEM_AND_NUMBER.fullmatch(titles[at]):
            series.setdefault(found[1], {})[found[2]] = at
    first, *others = [own for own in series.values() if len(own) > 2] or [{}]
    for other in (own for own in others if own.keys() == first.keys()):
        one, two = ([own[number] for number in first] for own in (first, other))
        if len(layout.body) > 7 and not are_other_people(layout.numbers(one), layout.numbers(two)):
            a, b = (f"{layout.title(own[0])} and the like" for own in (one, two))
            layout.stop(
                "column-unclear",
                f"Each subject seems to have two columns: {a}, and {b}. Which hold the votes?",
                "Say which.",
                column=two[0],
                choices=[
                    layout.assigning(sentence(a), "ignore", *two),
                    layout.assigning(sentence(b), "ignore", *one),
                    layout.assigning("All are subjects", "vote", *two, layout=layout.kind),
                ],
            )


def tallies(layout: Layout, titles: list[str]) -> list[int]:
    """A run of columns, headed 1 to 5 or the like, that count how often each vote was given."""
    if len(layout.body) < 4:
        return []
    numbers = ["".join(re.findall(r"\d+", title)) for title in titles]
    for steps in ([*"12345"], [*"54321"]):
        for at in (at for at, number in enumerate(numbers) if number == steps[0]):
            if numbers[at : at + 5] == steps and numbers[at + 5 : at + 6] != ["6"]:
                values = np.nan_to_num(layout.numbers(range(at, at + 5)))
                totals = values.sum(axis=1)
                if np.ptp(totals) <= 0.1 * totals.max() and np.mean(values == 0) > 0.1:
                    return list(range(at, at + 5))
    return []


def without_extras(layout: Layout, columns: list[int], titles: list[str]) -> list[int]:
    """In a subject's row, training, timings and a questionnaire may stand among the votes."""
    rows = [header_texts(layout, row) for row in layout.header]
    headed = {names.words(titles[at]) for at in columns}

    def is_extra(text: str) -> bool:
        own = names.words(text)
        timed = len(own) > 1 and own[-1] in TIMINGS and own[:-1] in headed
        return timed or (
            "?" in text and names.mentions(text, DEMOGRAPHICS - ALSO_SCENES - {"experience"})
        )

    columns = [at for at in columns if not any(is_extra(row[at]) for row in rows)]
    training = [at for at in columns if any(names.is_training(row[at]) for row in rows)]
    if "training" in layout.denied or not 0 < 2 * len(training) <= len(columns):
        return columns
    say_training(layout, count(len(training), "column"), column=training[0])
    return [at for at in columns if at not in training]
