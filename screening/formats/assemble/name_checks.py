"""Findings about the names in a table, and about its own MOS."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from screening.findings import Finding
from screening.formats import headings as names
from screening.formats.assemble.assembly import VoteCells
from screening.formats.clip_names import ids_in_name
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.table import quoted
from screening.formats.keys import group
from screening.remarks import count, listing
from screening.votes import Stimulus, Subject, Votes

_ID = re.compile(r"(?:src|hrc)?[ _-]?0*([0-9]+)", re.IGNORECASE)
_ENDING = re.compile(r"\.[a-z][a-z0-9]{2,3}$")
_RENUMBERED = "Nothing to do if the source has a new number here, as is usual in a common set."
# It starts with the 0, and not with the look behind it, as plain text is searched for quickly.
_LEADING_ZEROS = re.compile(r"0(?<![0-9.,]0)0*(?=[0-9])")


def check_names(layout: Layout, vote_cells: VoteCells, votes: Votes) -> None:
    """Add findings to `layout` about the names in `votes`, which were read from `vote_cells`.

    They cover file names that contradict the SRC or HRC column, ids that differ only in case or
    leading zeros, and subjects or PVSs without votes.
    """
    if "pvs" in layout.columns and layout.has("src", "hrc") and votes.second is None:
        _check_ids_in_names(layout, vote_cells, votes)
    if any(subject.lab for subject in votes.subjects):
        _check_labelled_subjects(layout, votes.subjects)
    else:
        _check_spellings(layout, "subjects", (subject.id for subject in votes.subjects))
    _check_spellings(layout, "PVSs", (stimulus.pvs for stimulus in votes.stimuli))
    if layout.kind == "subject-columns":
        _check_empty(layout, vote_cells)


def _check_ids_in_names(layout: Layout, vote_cells: VoteCells, votes: Votes) -> None:
    rows = np.zeros(len(votes.stimuli), np.intp)
    rows[votes.stimulus[::-1]] = vote_cells.row[::-1]
    seen: dict[tuple[str, str | None], int] = {}
    told: dict[tuple[str, str, str], int] = {}
    for stimulus, row in zip(votes.stimuli, layout.body[rows].tolist(), strict=True):
        if len(layout.findings) > 500:
            return
        src, hrc = ids_in_name(stimulus.pvs)
        for role, own, named in (("src", stimulus.src, src), ("hrc", stimulus.hrc, hrc)):
            if named and named != own and (found := _ID.fullmatch(own or "")) and found[1] != named:
                at = told.setdefault((role, named, found[1]), len(layout.findings))
                if at < len(layout.findings):
                    said = layout.findings[at]
                    layout.findings[at] = replace(said, more=said.more + 1)
                    continue
                renumbered = role == "src" and _is_renumbered(votes, stimulus)
                layout.note(
                    "name-mismatch",
                    "info" if renumbered else "warning",
                    f"The file name {quoted(stimulus.pvs)} says {role.upper()} {named}, but the "
                    f"column says {own}. The column was used.",
                    _RENUMBERED if renumbered else "Correct whichever is wrong.",
                    row=row,
                    column=next(iter(layout.held_by(role)), None),
                )
        if (first := seen.setdefault((stimulus.pvs, stimulus.against), row)) != row:
            layout.note(
                "name-reused",
                "warning",
                f"{quoted(stimulus.pvs)} stands in row {first + 1} too, with another SRC or HRC. "
                "They were read as two PVSs.",
                "Correct the name, the SRC or the HRC.",
                row=row,
            )


def _is_renumbered(votes: Votes, stimulus: Stimulus) -> bool:
    """Return whether the file names of this SRC's three or more PVSs all give one SRC number.

    A common set keeps its file names, though each experiment numbers its sources anew.
    """
    own = [ids_in_name(one.pvs)[0] for one in votes.stimuli if one.src == stimulus.src]
    return len(own) > 2 and len(set(own)) == 1


def _check_labelled_subjects(layout: Layout, subjects: Sequence[Subject]) -> None:
    """Warn of labels spelt two ways, of such ids within one lab, and of a label left blank."""
    ids_by_label: dict[str | None, list[str]] = {}
    for subject in subjects:
        ids_by_label.setdefault(subject.lab, []).append(subject.id)
    _check_spellings(layout, "labs", filter(None, ids_by_label))
    for ids in ids_by_label.values():
        _check_spellings(layout, "subjects", ids)
    unlabelled = set(ids_by_label.get(None, ()))
    if twice := next((one for one in subjects if one.lab and one.id in unlabelled), None):
        message = (
            f"{quoted(twice.id)} has the lab {quoted(twice.lab or '')} in some rows and none in "
            "others, and was read as two subjects."
        )
        layout.note("names-alike", "warning", message, "If they are one, fill in the lab.")


def _check_spellings(layout: Layout, what: str, ids: Iterable[str]) -> None:
    seen: dict[str, str] = {}
    ids = list(ids)
    # All at once, for speed. An id holds no line break.
    lines = unicodedata.normalize("NFKC", "\n".join(ids)).casefold()
    for one, plain in zip(ids, _LEADING_ZEROS.sub("", lines).split("\n"), strict=False):
        if (other := seen.setdefault(plain.rstrip("."), one)) != one:
            message = f"{quoted(other)} and {quoted(one)} were read as two {what}."
            layout.note("names-alike", "warning", message, "If they are one, spell them alike.")
            return


def check_folders(votes: Votes) -> list[Finding]:
    """Warn if two PVSs of `votes` differ only in folder or ending, and nobody rated both.

    A folder may name the HRC. But if nobody rated both copies, it may only name the computer.
    """
    seen: dict[str, int] = {}
    for at, stimulus in enumerate(votes.stimuli[:1000]):
        other = seen.setdefault(_bare_name(stimulus.pvs), at)
        if votes.stimuli[other].pvs != stimulus.pvs:
            one, two = (votes.subject[votes.stimulus == code] for code in (other, at))
            if votes.second is not None or set(one.tolist()) & set(two.tolist()):
                break
            message = f"{quoted(votes.stimuli[other].pvs)} and {quoted(stimulus.pvs)} differ only "
            message += "in their folder or ending, and were read as two PVSs."
            return [
                Finding("names-alike", "warning", message, "If they are one, spell them alike.")
            ]
    return []


def _bare_name(pvs: str) -> str:
    name = pvs.replace("\\", "/").rpartition("/")[2]
    return _ENDING.sub("", name)


def _check_empty(layout: Layout, vote_cells: VoteCells) -> None:
    columns = np.flatnonzero(
        np.bincount(vote_cells.column, minlength=len(layout.votes)) == 0
    ).tolist()
    if columns and not layout.has("mark"):
        ids = listing([layout.across["subject"][at] for at in columns])
        message = f"Left out for having no votes: {count(len(columns), 'subject column')} ({ids})."
        fix = "Fill them in, if these subjects have voted."
        layout.note("subject-empty", "info", message, fix, column=layout.votes[columns[0]])
    rows = np.flatnonzero(np.bincount(vote_cells.row, minlength=len(layout.body)) == 0)
    if len(rows) and not layout.has("mark"):
        row = int(layout.body[rows[0]])
        named = [layout.grid.text(row, at) for at in layout.held_by(*STIMULUS_ROLES)[:1]]
        layout.mark(layout.body[rows], "note")
        layout.note(
            "pvs-empty",
            "warning",
            f"Row {row + 1} {''.join(f'({quoted(one)}) ' for one in named)}holds no vote and was "
            "left out.",
            "Fill it in, if this PVS was rated.",
            row=row,
            more=len(rows) - 1,
        )


def compare_mos(layout: Layout, vote_cells: VoteCells, votes: Votes) -> None:
    """Add a warning to `layout` if the table's own MOS differs from the mean of the votes read.

    The lab's means are an independent check of the whole reading. They are compared to as many
    decimals as they have, up to four.

    Args:
        layout: The table, whose MOS may be a column or a summary row. Without one, nothing is done.
        vote_cells: Where its votes stand.
        votes: The votes read from those cells, in the same order.
    """
    if votes.order is not None or layout.has("mark") or votes.second is not None:
        return
    cells = layout.grid.cells
    if layout.kind == "subject-rows":
        labels = {row: next(filter(None, layout.grid.row(row))) for row in layout.marked("summary")}
        mos_rows = [row for row, label in labels.items() if names.role_of(label) == "mos"]
        if len(mos_rows) != 1:
            return
        rows, columns = (
            np.full(len(vote_cells.row), mos_rows[0]),
            np.array(layout.votes)[vote_cells.column],
        )
        unit = vote_cells.column
    elif layout.has("mos"):
        rows, columns = (
            layout.body[vote_cells.row],
            np.full(len(vote_cells.row), layout.columns["mos"][0]),
        )
        unit = vote_cells.row if layout.kind == "subject-columns" else votes.stimulus
    else:
        return
    unit, firsts = group([unit], len(unit))
    rows, columns = rows[firsts], columns[firsts]
    ours = np.bincount(unit, vote_cells.value) / np.bincount(unit)
    theirs = layout.grid.numbers[cells[rows, columns]]
    known = theirs[~np.isnan(theirs)]
    digits = next((n for n in range(4) if np.allclose(known, known.round(n), 0, 1e-9)), 4)
    differs = np.flatnonzero(np.abs(theirs - ours) > 0.5 * 10.0**-digits + 1e-6)
    if len(differs):
        at = differs[np.argmax(np.abs(theirs - ours)[differs])]
        layout.note(
            "mos-differs",
            "warning",
            f"The file's own MOS differs from the mean of the votes read for {len(differs):,} of "
            f"{len(known):,} PVSs, most of all here: {theirs[at]:.4g} against {ours[at]:.4g}.",
            "Check that the right columns were read. The file's MOS may leave out some subjects.",
            row=rows[at],
            column=columns[at],
        )
