"""Rows that stand out by a mark or by their place. That may mean many things, so all are read."""

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.table import quoted
from screening.formats.keys import distinct, group, occurrence
from screening.formats.vocabulary import NO, YES, word_set
from screening.remarks import count, listing

_FLAGS = word_set(
    "test main valid invalid exclude excluded include included reject rejected discard discarded "
    "outlier keep skip skipped gold trap attention pilot anchor stabilizing stabilising"
)
_LAB_SIZED = 20_000
_STATUSES = {"valid", "rejected", "discarded", "surplus", "kept", ""}


def doubt_opening(layout: Layout) -> None:
    """Training under any name: the few clips that come first for all, before the shuffled ones."""
    people, shown = layout.held_by("subject", "lab"), layout.held_by(*STIMULUS_ROLES)
    if layout.kind != "vote-rows" or not people or not shown or len(layout.body) > _LAB_SIZED:
        return
    if "training" in layout.denied or len(layout.marked("training")):
        return
    who, what = (group(map(layout.codes, own), len(layout.body))[0] for own in (people, shown))
    turn, panel, length = occurrence(who), who.max() + 1, int(np.median(np.bincount(who)))
    seen = np.zeros(what.max() + 1, np.intp)
    alike = [0]  # the numbers of rows after which all subjects have seen the same clips
    for n in range(length if panel > 2 else 0):
        seen += np.bincount(what[turn == n], minlength=len(seen))
        alike += [n + 1] * (not (seen % panel).any())
    runs = np.diff([*alike, length])
    opening = alike[int(np.argmax(runs))]
    if not 0 < opening <= min(0.2 * length, runs.max() / 2):
        return
    early, choices = turn < opening, [Choice("They belong to the test", {"column": ["training="]})]
    for column in shown:
        texts = layout.grid.decode(distinct(layout.codes(column)[early]))
        if len(choices) == 1 and (layout.where(column, texts) == early).all():
            others = [f"{layout.address(column)}!={text}" for text in texts]
            choices.insert(0, Choice("They are training", {"where": others}))
    message = f"Every subject began with the same {count(opening, 'clip')}, and saw the next ones "
    message += "in an order of their own. The first may be training, but all were read."
    fix = "If they are training, leave their rows out."
    layout.note("training-unclear", "warning", message, fix, row=layout.body[0], choices=choices)


def doubt_flags(layout: Layout) -> None:
    """A yes or no under "is_test" or "excluded" may mean either, so every row stays."""
    for column in layout.free()[:80]:
        if not names.mentions(layout.headings[column], _FLAGS) or column in layout.votes:
            continue
        levels = layout.levels(column, 3)
        yes = [text for text in levels if text.casefold() in YES]
        if len(levels) != 2 or len(yes) != 1 or not {*map(str.casefold, levels)} & NO:
            continue
        flagged, name = layout.where(column, yes), layout.address(column)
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
        rows = layout.where(column, [word])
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
