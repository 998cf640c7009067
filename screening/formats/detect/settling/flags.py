"""Columns that mark some rows. The marks may mean many things, so every row is read."""

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.detect.layout import Layout
from screening.formats.detect.table import quoted
from screening.formats.keys import distinct
from screening.formats.vocabulary import NO, YES, word_set
from screening.remarks import count, listing

_FLAGS = word_set(
    "test main valid invalid exclude excluded include included reject rejected discard discarded "
    "outlier keep skip skipped gold trap attention pilot anchor stabilizing stabilising"
)
_STATUSES = {"valid", "rejected", "discarded", "surplus", "kept", ""}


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
