"""Tables that hold something other than this test's votes."""

from typing import NoReturn

from screening.formats import headings as names
from screening.formats.detect.panel.by_headings import tallies
from screening.formats.detect.table import Table
from screening.formats.words import words


def refuse_choices(table: Table) -> None:
    sides = {names.side_of(heading) for heading in table.headings}
    roles = {names.role_of(heading) for heading in table.headings}
    chooses = {"first", "second"} <= sides and "choice" in roles and "vote" not in roles
    rated = table.method not in ("2afc", "ccr") and not table.said("vote")
    if rated and (chooses or {"winner", "loser"} <= roles):
        message = "The file holds choices between two clips, not ratings."
        table.stop("wrong-method", message, "Read it with the method 2AFC.")


def refuse_without_votes(table: Table) -> NoReturn:
    message = "No column holds votes."
    fix = "Check that this is the table of votes, or say which columns hold them."
    scores = [at for at, one in enumerate(table.headings) if {"mos", "dmos"} & {*words(one)}]
    counted = tallies(table, table.headings)
    if counted or scores or (table.profile.on_scale > table.profile.votes).any():
        message = "The table holds mean scores, but not the votes that they were made from."
        fix = "Screening needs each subject's own votes: send those."
    if counted:
        message = "The table counts how often each vote was given, but not who gave it."
    whole = [at for at in scores if table.profile.votes[at] == table.profile.filled[at] > 0]
    choices = [table.assigning(f"{table.title(at)} holds votes", "vote", at) for at in whole]
    table.stop(
        "no-votes", message, fix, choices=choices * (not table.sheet.settings.scale.continuous)
    )
