"""DSCQS: a mark for the reference and one for the test clip make one vote, their difference."""

import numpy as np

from screening.formats import headings as names
from screening.formats.assemble.assembly import VoteCells, group_by_roles
from screening.formats.assemble.cell_checks import report_cells
from screening.formats.assemble.order import stated_order
from screening.formats.containers.grid import Cells
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.table import quoted
from screening.formats.keys import group, occurrence
from screening.remarks import count


def differences(layout: Layout, block: Cells, vote_cells: VoteCells) -> VoteCells:
    """Pair the marks, and subtract the test clip's from the reference's.

    Args:
        layout: The table, which receives findings about negative and unpaired marks.
        block: The text codes of the layout's `body` rows and `votes` columns.
        vote_cells: The single marks.

    Returns:
        A vote for each complete pair, placed at the cell of its earlier mark.

    Raises:
        InputError: The table does not tell which mark is the reference's.
    """
    if (negative := layout.sheet.values[block] < 0).any():
        fix = "Correct it; leave the cell empty for no mark."
        report_cells(
            layout, block, negative, "vote-off-scale", "{} is below 0, the lowest mark.", fix
        )
    levels, level = group_by_roles(
        layout, vote_cells, ("mark",), lambda role_texts: role_texts["mark"]
    )
    sides = [names.mark_of(one) or names.side_of(one) for one in levels]
    if None in sides:
        message = f"{quoted(levels[sides.index(None)])} is neither the reference nor the test clip."
        layout.stop("mark-unclear", message, "Write “reference” or “test”.")
    leads = np.array([side in ("reference", "first") for side in sides])[level]
    roles = ("subject", "lab", *STIMULUS_ROLES, "dimension", "repeat")
    keys = [
        group_by_roles(layout, vote_cells, (role,), lambda f: tuple(f.values()))[1]
        for role in roles
    ]
    # Marks that stand side by side belong together; those in rows of their own pair up in turn.
    if "mark" in layout.across:
        keys.append(vote_cells.row)
    turn = occurrence(group([*keys, leads], len(leads))[0])
    pair, firsts = group([*keys, turn], len(leads))
    sizes = np.bincount(pair)
    if (alone := sizes[pair] == 1).any():
        at = int(np.argmax(alone))
        layout.note(
            "mark-unpaired",
            "warning",
            f"Left out, for lack of the pair's other mark: {count(int(alone.sum()), 'mark')}.",
            "Fill in the other mark.",
            row=layout.body[vote_cells.row[at]],
            column=layout.votes[vote_cells.column[at]],
        )
    total = np.bincount(pair, np.where(leads, vote_cells.value, -vote_cells.value))
    kept = firsts[sizes == 2]
    # Rounding takes off what binary fractions add: 70.3 - 50.1 is 20.2.
    paired = VoteCells(
        vote_cells.row[kept], vote_cells.column[kept], np.round(total[sizes == 2], 10)
    )
    if not {"first", "second"} & set(sides) or not len(kept):
        return paired
    if (order := stated_order(layout, paired)) is None:
        message = "The marks are for clips A and B, but no column says which was the reference."
        fix = "Add an order column, or say which column is the reference's mark."
        layout.stop("order-unclear", message, fix)
    # Adding 0.0 turns -0.0 into 0.0.
    return VoteCells(paired.row, paired.column, paired.value * order + 0.0)
