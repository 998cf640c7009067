"""Showing the lab how its sheet was read."""

from collections.abc import Sequence

import numpy as np

from screening.factors import factor_names
from screening.formats.containers.grid import column_letters
from screening.formats.detect.layout import Layout
from screening.formats.factor_columns import factor_name
from screening.formats.options import ROLES, ROW_ROLES
from screening.formats.result import Preview, PreviewColumn, PreviewRow
from screening.remarks import count, listing
from screening.votes import Votes

_TOP, _BOTTOM, _FLAGGED = 5, 3, 8
_LEFT, _RIGHT = 48, 12
_CELL_LETTERS = 80
_IGNORED_NAMED = 12
_KINDS = {
    "subject-columns": "Each column is a subject",
    "subject-rows": "Each row is a subject",
    "vote-rows": "Each row is a vote",
    "slots": "Each row holds several votes",
    "lists": "Each row lists a PVS's votes",
}


def preview(layout: Layout, factors: Sequence[str] = ()) -> Preview:
    """Return an excerpt of the sheet of `layout`, with its roles and which are the `factors`."""
    grid, used = layout.grid, layout.sheet.used_rows
    start = int(np.searchsorted(used, layout.header[-1] + 1)) if layout.header else 0
    end = int(np.searchsorted(used, layout.body[-1])) + 1 if len(layout.body) else len(used)
    flagged = layout.findings[:_FLAGGED]
    rows = {
        *used[max(start - 8, 0) : start + _TOP].tolist(),
        *layout.body[:2].tolist(),
        *used[max(end - _BOTTOM, 0) : end + 6].tolist(),
        *used[-2:].tolist(),
        *(finding.row - 1 for finding in flagged if finding.row),
    }
    width = int(np.flatnonzero(grid.cells[sorted(rows)].any(axis=0)).max(initial=0)) + 1
    width = max(width, *(at + 1 for at in layout.votes), 1)
    columns = {*range(min(width, _LEFT)), *range(max(width - _RIGHT, 0), width)}
    columns |= {one.column - 1 for one in flagged if one.column and one.column <= width}
    roles = dict.fromkeys(layout.votes, "vote")
    roles |= {at: role for role, own in layout.columns.items() for at in own if role in ROLES}
    roles |= {at: role for role, own in layout.slots.items() for at in own}
    shown, row_roles = sorted(columns), list(ROW_ROLES)
    return Preview(
        grid.file,
        grid.sheet,
        layout.kind,
        int(used[-1]) + 1,
        width,
        [
            PreviewColumn(
                at + 1,
                column_letters(at),
                layout.headings[at][:_CELL_LETTERS],
                roles.get(at, "ignore"),
                layout.address(at) if len(layout.headings[at]) < 80 else f"@{column_letters(at)}",
                factor_name(layout.headings[at]) in factors,
            )
            for at in shown
        ],
        [
            PreviewRow(
                row + 1,
                row_roles[layout.row_roles[row]],
                [text[:_CELL_LETTERS] for text in grid.decode(grid.cells[row, shown])],
                layout.header_roles.get(row),
            )
            for row in sorted(rows)
        ],
    )


def summary(votes: Votes, layouts: Sequence[Layout]) -> str:
    """Describe in one line the size and factors of `votes`, and what their `layouts` left out."""
    noun = "vote" if votes.second is None else "choice"
    text = f"{len(votes.stimuli):,} PVS, {count(len(votes.subjects), 'subject')}, "
    text += count(len(votes), noun)
    if len(votes.dimensions) > 1:
        text += f" on {len(votes.dimensions)} dimensions"
    if factors := factor_names(votes.stimuli):
        text += f"; factors: {', '.join(factors)}"
    unused = (name for layout in layouts[:50] for name in _ignored(layout, factors))
    ignored = list(dict.fromkeys(unused))
    if len(ignored) > _IGNORED_NAMED:
        ignored[_IGNORED_NAMED:] = [f"{len(ignored) - _IGNORED_NAMED:,} more columns"]
    for role in ("training", "summary", "filtered", "skipped"):
        if rows := sum(len(layout.marked(role)) for layout in layouts):
            ignored.append(count(rows, f"{role} row"))
    return f"{text}; ignored: {', '.join(ignored)}" if ignored else text


def description(votes: Votes | None, layouts: Sequence[Layout]) -> str:
    """Say in the lab's words how `layouts` were read, with the counts of any `votes`."""
    if not layouts or not layouts[0].kind:
        return ""
    layout = layouts[0]
    clips = _source(layout, "src", "hrc", "first", "second") if layout.has("hrc") else ""
    clips = clips or _source(layout, "pvs", "src", "first", "second", "winner", "loser")
    people = _source(layout, "lab", "subject")
    what, who = f"PVSs{clips}", f"subjects{people}"
    if votes is not None:
        what = f"{count(len(votes.stimuli), 'PVS')}{',' * bool(clips)}{clips}"
        who = f"{count(len(votes.subjects), 'subject')}{',' * bool(people)}{people}"
    parts, in_slots = [what, who], bool(layout.slots.keys() - {"subject"})
    if layout.kind == "vote-rows" or (in_slots and not layout.is_listed):
        parts.append(f"the votes in {listing([layout.title(at) for at in layout.votes])}")
    if votes is not None and len(votes.dimensions) > 1:
        parts.append(count(len(votes.dimensions), "dimension"))
    kind = "slots" if in_slots else "lists" if layout.is_listed else str(layout.kind)
    return f"{_KINDS[kind]}: {'; '.join(parts)}"


def _source(layout: Layout, *roles: str) -> str:
    columns = sorted({*layout.held_by(*roles)})
    columns += [layout.slots[role][0] for role in roles if role in layout.slots]
    named = [layout.title(at) for at in columns]
    if layout.header and any(role in layout.across and role not in layout.slots for role in roles):
        named.append("the headings")
    return f" from {listing(named)}" if named else ""


def _ignored(layout: Layout, factors: Sequence[str]) -> list[str]:
    unused = set(layout.free()) | set(layout.held_by("mos"))
    unused |= {at for at, role in layout.stated.items() if role == "ignore"}
    return [
        " ".join(layout.headings[at][:40].split()) or f"column {column_letters(at)}"
        for at in sorted(unused)
        if layout.profile.filled[at] and factor_name(layout.headings[at]) not in factors
    ]
