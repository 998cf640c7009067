"""From an accepted reading to a layout that is ready for the assembly."""

import re

import numpy as np

from screening.formats import headings as names
from screening.formats.clip_names import is_training
from screening.formats.detect.framing.header_texts import header_texts
from screening.formats.detect.framing.steps import require_rows
from screening.formats.detect.framing.tools import say_slots
from screening.formats.detect.framing.training import say_training
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.settling import flags, repeats, strays
from screening.formats.detect.settling.header_rows import describe_columns
from screening.formats.headings import role_of
from screening.remarks import count, listing


def settle(layout: Layout) -> None:
    if layout.kind == "subject-rows":
        _drop_training_columns(layout)
    if layout.kind == "subject-columns" or (layout.kind == "subject-rows" and not layout.slots):
        describe_columns(layout)
    elif layout.across.get("pvs") == [""] * len(layout.votes):
        layout.across["pvs"] = [layout.name] * len(layout.votes)
    _fill_down(layout)
    repeats.settle_kinds(layout)
    strays.drop_strays(layout)
    strays.doubt_edge_rows(layout)
    require_rows(layout)
    layout.mark(layout.body, "votes")
    _doubt_ignored_votes(layout)
    flags.doubt_opening(layout)
    flags.doubt_flags(layout)
    flags.doubt_statuses(layout)
    repeats.settle_experiments(layout)
    repeats.say_repeats(layout)
    _say_composed(layout)
    _say_slots(layout)


def _drop_training_columns(layout: Layout) -> None:
    rows = [header_texts(layout, row) for row in layout.header]
    training = [at for at in layout.votes if any(is_training(row[at]) for row in rows)]
    training = [at for at in training if at not in layout.stated and not layout.slots]
    if "training" not in layout.denied and 0 < 2 * len(training) <= len(layout.votes):
        say_training(layout, count(len(training), "column"), column=training[0])
        layout.votes = [at for at in layout.votes if at not in training]


def _doubt_ignored_votes(layout: Layout) -> None:
    """The column headed as the votes is off the scale, and another was read because it fits."""
    headed = [at for at in range(len(layout.headings)) if role_of(layout.headings[at]) == "vote"]
    if layout.kind != "vote-rows" or layout.said("vote") or {*headed} & {*layout.votes}:
        return
    free = layout.free()
    for at in [at for at in headed if at in free and layout.profile.numeric[at]][:1]:
        if not layout.profile.fits[at] and len(layout.levels(at, 4)) > 3:
            message = f"{layout.title(at)} is headed like the votes, but is not on this test's "
            message += f"scale. It was left out, and {layout.title(layout.votes[0])} was read."
            fix = "If it holds the votes, choose the method or the scale that they are on."
            layout.note("votes-ignored", "warning", message, fix, column=at)


def _fill_down(layout: Layout) -> None:
    """The column that tells the rows apart is never merged: a blank there is a row of notes."""
    naming = layout.held_by("experiment", "lab", "subject", *STIMULUS_ROLES, "dimension")
    finest = layout.held_by("subject" if layout.kind == "subject-rows" else "hrc")[-1:]
    finest = finest or layout.held_by("pvs")
    if layout.kind == "vote-rows" or layout.has("dimension", "mark", "repeat"):
        finest = []
    layout.filled_down = {at: layout.merged_down(at) for at in naming if at not in finest}


def _say_composed(layout: Layout) -> None:
    own = [at for at in layout.held_by("hrc") if at not in layout.stated]
    if own and not any(names.role_of(layout.headings[at]) in STIMULUS_ROLES for at in own):
        titles = listing([layout.title(at) for at in own])
        message = f"The file has no HRC column, so the HRC is made of {titles}."
        layout.note(
            "hrc-composed", "info", message, "To change that, say which columns are the HRC."
        )


def _say_slots(layout: Layout) -> None:
    """Columns such as vote_1, vote_2 that were filled from the left, by whoever came next."""
    if layout.kind != "subject-columns" or layout.slots or len(layout.votes) < 3:
        return
    if any(finding.code == "columns-are-slots" for finding in layout.findings):
        return
    stems = {re.sub(r"\d+", "", layout.headings[at]) for at in layout.votes}
    numbered = len(stems) == 1 and names.role_of(min(stems)) == "vote"
    if numbered or layout.is_listed:
        given = layout.block(layout.body[:2000], layout.votes) > 0
        if (given[:, :-1] >= given[:, 1:]).all() and np.count_nonzero(~given[:, -1]) > 1:
            say_slots(layout, layout.votes[0])
