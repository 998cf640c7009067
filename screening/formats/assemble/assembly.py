"""From a layout to votes. Python loops over PVSs and subjects, and NumPy over the votes."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from screening.formats import headings as names
from screening.formats import limits
from screening.formats.clip_names import ids_in_name
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.settling.strays import unnamed_row
from screening.formats.keys import group, occurrence
from screening.votes import Codes, Floats, Stimulus, Subject, Votes

Item = TypeVar("Item", bound=Hashable)
# What the table says about a vote, by role: {"src": "3", "hrc": "7"}.
RoleTexts = dict[str, str]

_UNSTATED = ("-9999", "nan", "NaN", "n/a", "N/A", "#N/A")


@dataclass(frozen=True)
class VoteCells:
    """The cells of a table that hold votes, as parallel arrays with an entry per vote.

    Attributes:
        row: The vote's row, as an index into the layout's `body`.
        column: Its column, as an index into the layout's `votes`.
        value: The vote.
    """

    row: Codes
    column: Codes
    value: Floats


def group_by_roles(
    layout: Layout, vote_cells: VoteCells, roles: Sequence[str], make: Callable[[RoleTexts], Item]
) -> tuple[tuple[Item, ...], Codes]:
    """Find the distinct things, such as subjects or PVSs, that the votes belong to.

    Args:
        layout: The table.
        vote_cells: Where its votes stand.
        roles: The roles that identify a thing. Their texts come from the columns beside a vote or
            the header rows above it. Roles that the table lacks are passed over.
        make: Builds a thing from its text for each role. Equal results are one thing.

    Returns:
        The things in the file's order, and each vote's index among them.
    """
    if not layout.slots.keys().isdisjoint(roles):
        return _group_by_slots(layout, vote_cells, roles, make)
    beside = [role for role in roles if role in layout.columns]
    above = [role for role in roles if role in layout.across]
    row_key, firsts = group(map(layout.codes, layout.held_by(*beside)), len(layout.body))
    if len(firsts) > limits.STIMULI:
        message = f"The file names more than {limits.STIMULI:,} PVSs or subjects."
        raise limits.too_large(message, layout.grid.file)
    texts = [_texts(layout, role, firsts) for role in beside]
    row_texts = [dict(zip(beside, row, strict=True)) for row in zip(*texts, strict=True)] or [{}]
    known: dict[tuple[str, ...], int] = {}
    headed = zip(*(layout.across[role] for role in above), strict=True)
    column_key = [known.setdefault(one, len(known)) for one in headed] or [0] * len(layout.votes)
    column_texts = [dict(zip(above, one, strict=True)) for one in known] or [{}]
    key = row_key[vote_cells.row]
    del row_key
    if above:
        key *= len(column_texts)
        key += np.array(column_key, np.intp)[vote_cells.column]
    size = len(row_texts) * len(column_texts)
    if size > 4 * len(key) + 100_000:
        present, key = np.unique(key, return_inverse=True)
        slots, size = np.arange(len(present)), len(present)
    else:
        present = slots = np.flatnonzero(np.bincount(key, minlength=size))
    items: dict[Item, int] = {}
    codes = np.zeros(size, np.intp)
    codes[slots] = [
        items.setdefault(make(row_texts[row] | column_texts[column]), len(items))
        for row, column in (divmod(one, len(column_texts)) for one in present.tolist())
    ]
    return tuple(items), codes[key]


def _group_by_slots(
    layout: Layout, vote_cells: VoteCells, roles: Sequence[str], make: Callable[[RoleTexts], Item]
) -> tuple[tuple[Item, ...], Codes]:
    """Do as `group_by_roles`, where some of `roles` have a cell for each vote."""
    own = [role for role in roles if role in layout.slots]
    rest = [role for role in roles if role not in own]
    shared, key = group_by_roles(layout, vote_cells, rest, lambda texts: tuple(texts.items()))
    rows = layout.body[vote_cells.row]
    cells = [layout.grid.cells[rows, np.array(layout.slots[r])[vote_cells.column]] for r in own]
    for role, codes in zip(own, cells, strict=True):
        if not codes.all():
            at = int(np.argmin(codes))
            row, column = int(rows[at]), layout.slots[role][vote_cells.column[at]]
            what = role if role == "subject" else role.upper()
            raise unnamed_row(layout, row, column, what)
    key_of_vote, firsts = group([key, *cells], len(rows))
    texts = zip(*(layout.grid.decode(codes[firsts]) for codes in cells), strict=True)
    items: dict[Item, int] = {}
    found = [
        items.setdefault(make(dict(shared[at]) | dict(zip(own, one, strict=True))), len(items))
        for at, one in zip(key[firsts].tolist(), texts, strict=True)
    ]
    return tuple(items), np.array(found, np.intp)[key_of_vote]


def _texts(layout: Layout, role: str, rows: Codes) -> list[str]:
    parts = [layout.grid.decode(layout.codes(at)[rows]) for at in layout.columns[role]]
    if len(parts) == 1:
        return parts[0]
    return ["_".join(filter(None, cells)) for cells in zip(*parts, strict=True)]


def stated_text(role_texts: RoleTexts, role: str) -> str | None:
    """Return the text for `role` in `role_texts`, or None if it is absent, empty or like "n/a"."""
    text = role_texts.get(role)
    return None if not text or text in _UNSTATED else text


def stimulus_of(role_texts: RoleTexts) -> Stimulus:
    """Return the PVS that `role_texts` describe.

    A missing SRC or HRC is taken from the PVS's name, and a missing name is made from those two.
    """
    pvs, src, hrc = (
        role_texts.get("pvs"),
        stated_text(role_texts, "src"),
        stated_text(role_texts, "hrc"),
    )
    if pvs and not (src and hrc):
        named = ids_in_name(pvs)
        src, hrc = src or named[0], hrc or named[1]
    if not pvs:
        parts = [(role, one) for role, one in (("src", src), ("hrc", hrc)) if one]
        pvs = "_".join(role + one if one.isdigit() else one for role, one in parts)
    pvs = pvs or "_".join(filter(None, role_texts.values())) or "unnamed"
    return Stimulus(pvs, src, hrc, stated_text(role_texts, "against"))


def rated_stimuli(layout: Layout, vote_cells: VoteCells) -> tuple[tuple[Stimulus, ...], Codes]:
    """Return the PVSs of `layout`, and the index among them for each of `vote_cells`.

    If the table names none, each subject's first row is PVS "1", their second "2", and so on.
    """
    if layout.has(*STIMULUS_ROLES):
        return group_by_roles(layout, vote_cells, (*STIMULUS_ROLES, "against"), stimulus_of)
    keys = map(layout.codes, layout.held_by("subject", "lab", "dimension", "mark"))
    position = occurrence(group(keys, len(layout.body))[0])[vote_cells.row]
    present, codes = np.unique(position, return_inverse=True)
    if len(present) > limits.STIMULI:
        raise limits.too_large(f"The file has more than {limits.STIMULI:,} PVSs.", layout.grid.file)
    return tuple(Stimulus(str(at + 1)) for at in present.tolist()), codes


def assemble(
    layout: Layout, vote_cells: VoteCells, stimuli: tuple[Stimulus, ...], stimulus: Codes
) -> Votes:
    """Build the votes, adding the subjects, dimensions and experiment id that the table names.

    Without ids, subjects are numbered if each has a row. Otherwise the table is one subject's, who
    gets the layout's name.

    Args:
        layout: The table.
        vote_cells: Where its votes stand, and their values.
        stimuli: The PVSs.
        stimulus: Each vote's index in `stimuli`.
    """
    if layout.kind == "subject-rows" and not layout.has("subject") and len(layout.body) > 1:
        rows, subject = np.unique(vote_cells.row, return_inverse=True)
        subjects = tuple(Subject(str(row + 1)) for row in rows.tolist())
    else:
        subjects, subject = group_by_roles(
            layout,
            vote_cells,
            ("subject", "lab"),
            lambda role_texts: Subject(
                role_texts.get("subject") or layout.name, stated_text(role_texts, "lab")
            ),
        )
    votes = Votes(stimuli, subjects, stimulus, subject, vote_cells.value)
    if layout.has("dimension"):
        declared = layout.sheet.settings.dimensions
        dimensions, dimension = group_by_roles(
            layout,
            vote_cells,
            ("dimension",),
            lambda role_texts: (
                names.dimension_of(role_texts["dimension"], declared) or role_texts["dimension"]
            ),
        )
        votes = replace(votes, dimensions=dimensions, dimension=dimension)
    if layout.has("experiment"):
        found, _ = group_by_roles(
            layout,
            vote_cells,
            ("experiment",),
            lambda role_texts: stated_text(role_texts, "experiment"),
        )
        codes = [*{code.casefold(): code for code in found[::-1] if code}.values()]
        votes = replace(votes, experiment=codes[0] if len(codes) == 1 else None)
    return votes
