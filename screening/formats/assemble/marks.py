"""DSCQS: a mark for the reference and one for the test clip make one vote, their difference."""

import numpy as np

from screening.formats import headings as names
from screening.formats.assemble.assembly import Cast, gather
from screening.formats.assemble.cell_checks import report
from screening.formats.assemble.order import stated_order
from screening.formats.containers.grid import Cells
from screening.formats.detect.layout import STIMULUS_ROLES, Layout, quoted
from screening.formats.keys import group, occurrence
from screening.remarks import count


def differences(layout: Layout, block: Cells, cast: Cast) -> Cast:
    if (negative := layout.sheet.values[block] < 0).any():
        fix = "Correct it; leave the cell empty for no mark."
        report(layout, block, negative, "vote-off-scale", "{} is below 0, the lowest mark.", fix)
    levels, level = gather(layout, cast, ("mark",), lambda facts: facts["mark"])
    sides = [names.mark_of(one) or names.side_of(one) for one in levels]
    if None in sides:
        message = f"{quoted(levels[sides.index(None)])} is neither the reference nor the test clip."
        layout.stop("mark-unclear", message, "Write “reference” or “test”.")
    leads = np.array([side in ("reference", "first") for side in sides])[level]
    roles = ("subject", "lab", *STIMULUS_ROLES, "dimension", "repeat")
    keys = [gather(layout, cast, (role,), lambda f: tuple(f.values()))[1] for role in roles]
    # Marks that stand side by side belong together; those in rows of their own pair up in turn.
    if "mark" in layout.across:
        keys.append(cast.row)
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
            row=layout.body[cast.row[at]],
            column=layout.votes[cast.column[at]],
        )
    total = np.bincount(pair, np.where(leads, cast.value, -cast.value))
    kept = firsts[sizes == 2]
    # Rounding takes off what binary fractions add: 70.3 - 50.1 is 20.2.
    paired = Cast(cast.row[kept], cast.column[kept], np.round(total[sizes == 2], 10))
    if not {"first", "second"} & set(sides) or not len(kept):
        return paired
    if (order := stated_order(layout, paired)) is None:
        message = "The marks are for clips A and B, but no column says which was the reference."
        fix = "Add an order column, or say which column is the reference's mark."
        layout.stop("order-unclear", message, fix)
    return Cast(paired.row, paired.column, paired.value * order + 0.0)
