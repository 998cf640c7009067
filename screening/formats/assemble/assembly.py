"""From a layout to votes. Python sees each PVS and subject once, and no single vote."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from screening.formats import headings as names
from screening.formats import limits
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.keys import group, occurrence
from screening.votes import Codes, Floats, Stimulus, Subject, Votes

Item = TypeVar("Item", bound=Hashable)
Facts = dict[str, str]

_UNSTATED = ("-9999", "nan", "NaN", "n/a", "N/A", "#N/A")


@dataclass(frozen=True)
class Cast:
    """Each vote's place in the layout's `body` and `votes`, and its value."""

    row: Codes
    column: Codes
    value: Floats


def gather(
    layout: Layout, cast: Cast, roles: Sequence[str], make: Callable[[Facts], Item]
) -> tuple[tuple[Item, ...], Codes]:
    """The things that these roles name, in the file's order, and each vote's code among them."""
    beside = [role for role in roles if role in layout.columns]
    above = [role for role in roles if role in layout.across]
    row_key, firsts = group(map(layout.codes, layout.held_by(*beside)), len(layout.body))
    if len(firsts) > limits.STIMULI:
        message = f"The file names more than {limits.STIMULI:,} PVSs or subjects."
        raise limits.too_large(message, layout.grid.file)
    texts = [_texts(layout, role, firsts) for role in beside]
    row_facts = [dict(zip(beside, row, strict=True)) for row in zip(*texts, strict=True)] or [{}]
    known: dict[tuple[str, ...], int] = {}
    headed = zip(*(layout.across[role] for role in above), strict=True)
    column_key = [known.setdefault(one, len(known)) for one in headed] or [0] * len(layout.votes)
    column_facts = [dict(zip(above, one, strict=True)) for one in known] or [{}]
    key = row_key[cast.row]
    if above:
        key = key * len(column_facts) + np.array(column_key, np.intp)[cast.column]
    size = len(row_facts) * len(column_facts)
    if size > 4 * len(key) + 100_000:
        present, key = np.unique(key, return_inverse=True)
        slots, size = np.arange(len(present)), len(present)
    else:
        present = slots = np.flatnonzero(np.bincount(key, minlength=size))
    items: dict[Item, int] = {}
    codes = np.zeros(size, np.intp)
    codes[slots] = [
        items.setdefault(make(row_facts[row] | column_facts[column]), len(items))
        for row, column in (divmod(one, len(column_facts)) for one in present.tolist())
    ]
    return tuple(items), codes[key]


def _texts(layout: Layout, role: str, rows: Codes) -> list[str]:
    parts = [layout.grid.decode(layout.codes(at)[rows]) for at in layout.columns[role]]
    if len(parts) == 1:
        return parts[0]
    return ["_".join(filter(None, cells)) for cells in zip(*parts, strict=True)]


def given(facts: Facts, role: str) -> str | None:
    text = facts.get(role)
    return None if not text or text in _UNSTATED else text


def stimulus_of(facts: Facts) -> Stimulus:
    pvs, src, hrc = facts.get("pvs"), given(facts, "src"), given(facts, "hrc")
    if pvs and not (src and hrc):
        named = names.ids_in_name(pvs)
        src, hrc = src or named[0], hrc or named[1]
    if not pvs:
        parts = [(role, one) for role, one in (("src", src), ("hrc", hrc)) if one]
        pvs = "_".join(role + one if one.isdigit() else one for role, one in parts)
    pvs = pvs or "_".join(filter(None, facts.values())) or "unnamed"
    return Stimulus(pvs, src, hrc, given(facts, "against"))


def rated_stimuli(layout: Layout, cast: Cast) -> tuple[tuple[Stimulus, ...], Codes]:
    if layout.has(*STIMULUS_ROLES):
        return gather(layout, cast, (*STIMULUS_ROLES, "against"), stimulus_of)
    keys = map(layout.codes, layout.held_by("subject", "lab", "dimension", "mark"))
    position = occurrence(group(keys, len(layout.body))[0])[cast.row]
    present, codes = np.unique(position, return_inverse=True)
    if len(present) > limits.STIMULI:
        raise limits.too_large(f"The file has more than {limits.STIMULI:,} PVSs.", layout.grid.file)
    return tuple(Stimulus(str(at + 1)) for at in present.tolist()), codes


def assemble(layout: Layout, cast: Cast, stimuli: tuple[Stimulus, ...], stimulus: Codes) -> Votes:
    if layout.kind == "subject-rows" and not layout.has("subject") and len(layout.body) > 1:
        rows, subject = np.unique(cast.row, return_inverse=True)
        subjects = tuple(Subject(str(row + 1)) for row in rows.tolist())
    else:
        subjects, subject = gather(
            layout,
            cast,
            ("subject", "lab"),
            lambda facts: Subject(facts.get("subject") or layout.name, given(facts, "lab")),
        )
    votes = Votes(stimuli, subjects, stimulus, subject, cast.value)
    if layout.has("dimension"):
        declared = layout.sheet.settings.dimensions
        dimensions, dimension = gather(
            layout,
            cast,
            ("dimension",),
            lambda facts: names.dimension_of(facts["dimension"], declared) or facts["dimension"],
        )
        votes = replace(votes, dimensions=dimensions, dimension=dimension)
    if layout.has("experiment"):
        found, _ = gather(layout, cast, ("experiment",), lambda facts: given(facts, "experiment"))
        codes = [code for code in found if code]
        votes = replace(votes, experiment=codes[0] if len(codes) == 1 else None)
    return votes
