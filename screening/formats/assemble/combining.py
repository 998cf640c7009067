"""The votes of several files or sheets, as one table."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from screening.factors import with_agreed_factors
from screening.findings import Choice, Finding, InputError
from screening.formats.detect.table import quoted
from screening.formats.keys import group, occurrence
from screening.formats.options import OVERLAPS, overlap_choice
from screening.remarks import count, listing
from screening.votes import Codes, Mask, Stimulus, Subject, Votes

Item = TypeVar("Item", bound=Hashable)


def combine(
    parts: Sequence[tuple[str, str, Votes]], overlap: str | None
) -> tuple[Votes, list[Finding]]:
    """Join the votes of several tables into one.

    Args:
        parts: For each table: its place for messages, the short name of its file or sheet, and its
            votes.
        overlap: `ReadOptions.overlap`, which says what it means that two tables hold a vote of one
            subject on one PVS.

    Returns:
        The votes, and any warning. If all such double votes agree, they count once, unless
        `overlap` is "repeats".

    Raises:
        InputError: Double votes differ and `overlap` does not explain it, the tables name different
            experiments, or only some state a dimension or an order.
    """
    if len(parts) == 1:
        return parts[0][2], []
    sources = [source for source, _, _ in parts]
    tables = [_named_after_table(votes, name, overlap) for _, name, votes in parts]
    _check_alike(sources, tables)
    votes = _joined(tables)
    origin = np.repeat(np.arange(len(tables)), [len(table) for table in tables])
    keys = [votes.subject, votes.stimulus, votes.dimension, votes.second]
    cell = group([key for key in keys if key is not None], len(votes))[0]
    place, firsts = group([cell, occurrence(group([cell, origin], len(votes))[0])], len(votes))
    earlier = firsts[place]
    again = earlier != np.arange(len(votes))
    if not again.any() or overlap == "repeats":
        return votes, []
    differs = again & (votes.value != votes.value[earlier])
    if not differs.any():
        message = f"{count(int(again.sum()), 'vote')} stand in two files alike, and count once."
        source = sources[origin[np.argmax(again)]]
        return votes.take(~again), [Finding("votes-twice", "warning", message, None, source)]
    if overlap != "different-subjects":
        at = int(np.argmax(differs))
        message = (
            f"{quoted(sources[origin[earlier[at]]])} and {quoted(sources[origin[at]])} both hold "
            f"a vote of {votes.subject_name(votes.subject[at])} on "
            f"{quoted(votes.stimuli[votes.stimulus[at]].pvs)}, and they differ."
        )
        fix = "Say how the tables differ, or give each subject and PVS a name of its own."
        choices = tuple(map(overlap_choice, OVERLAPS))
        raise InputError(Finding("subject-twice", "error", message, fix, choices=choices))
    return _joined(_renamed(tables, origin, again)), []


def _named_after_table(votes: Votes, name: str, overlap: str | None) -> Votes:
    """Make the table's `name` the SRC or the subject of its `votes`, if `overlap` says so."""
    if overlap == "table-per-src":
        clips = [
            replace(one, pvs=f"{name}_{one.pvs}", src=name, hrc=one.hrc or one.pvs)
            for one in votes.stimuli
        ]
        return replace(votes, stimuli=tuple(clips))
    if overlap != "table-per-subject" or votes.second is not None:
        return votes
    cell, firsts = group([votes.stimulus, votes.subject], len(votes))
    rows = [votes.stimuli[at].pvs for at in votes.stimulus[firsts].tolist()]
    columns = [votes.subjects[at].id for at in votes.subject[firsts].tolist()]
    clips = [Stimulus(f"{src}_{hrc}", src, hrc) for src, hrc in zip(rows, columns, strict=True)]
    alone = np.zeros_like(votes.subject)
    return replace(
        votes, stimuli=tuple(clips), subjects=(Subject(name),), stimulus=cell, subject=alone
    )


def _check_alike(sources: list[str], tables: list[Votes]) -> None:
    spelt = [table.experiment for table in tables if table.experiment]
    codes = [*{code.casefold(): code for code in spelt}.values()]
    if len(codes) > 1:
        message = f"The files hold the experiments {listing([quoted(code) for code in codes])}."
        choices = [
            Choice(f"Only {quoted(code)}", {"where": [f"experiment={code}"]}) for code in codes
        ]
        choices.append(Choice("They are one experiment", {"column": ["experiment="]}))
        fix = "Pick one, or send each experiment's files by themselves."
        raise InputError(Finding("several-experiments", "error", message, fix, choices=(*choices,)))
    for what in ("dimension", "order"):
        stated = [getattr(table, what) is not None for table in tables]
        if any(stated) and not all(stated):
            message = (
                f"{quoted(sources[stated.index(True)])} states the {what}; this file does not."
            )
            fix = f"Add a column for the {what}."
            raise InputError(
                Finding("files-differ", "error", message, fix, sources[stated.index(False)])
            )


def _renamed(tables: list[Votes], origin: Codes, again: Mask) -> list[Votes]:
    """In a part that clashes with an earlier one, ids that are taken become "3 (2)"."""
    clashing = set(origin[again].tolist())
    taken: set[Subject] = set()
    renamed = []
    for at, table in enumerate(tables):
        subjects = []
        for subject in table.subjects:
            own, attempt = subject, 1
            while at in clashing and own in taken:
                attempt += 1
                own = replace(subject, id=f"{subject.id} ({attempt})")
            subjects.append(own)
            taken.add(own)
        renamed.append(replace(table, subjects=tuple(subjects)))
    return renamed


def _pooled(lists: Iterable[Sequence[Item]]) -> tuple[tuple[Item, ...], list[Codes]]:
    known: dict[Item, int] = {}
    codes = [np.array([known.setdefault(one, len(known)) for one in own], np.intp) for own in lists]
    return tuple(known), codes


def _recoded(columns: list[Codes | None], maps: list[Codes]) -> Codes | None:
    parts = [codes[own] for own, codes in zip(columns, maps, strict=True) if own is not None]
    return np.concatenate(parts) if parts else None


def _joined(tables: list[Votes]) -> Votes:
    stimuli, clips = _pooled(table.stimuli for table in tables)
    subjects, people = _pooled(table.subjects for table in tables)
    dimensions, aspects = _pooled(table.dimensions for table in tables)
    orders = [table.order for table in tables if table.order is not None]
    return Votes(
        with_agreed_factors(stimuli, [clip for table in tables for clip in table.stimuli]),
        subjects,
        np.concatenate([own[table.stimulus] for table, own in zip(tables, clips, strict=True)]),
        np.concatenate([own[table.subject] for table, own in zip(tables, people, strict=True)]),
        np.concatenate([table.value for table in tables]),
        dimensions,
        _recoded([table.dimension for table in tables], aspects),
        _recoded([table.second for table in tables], clips),
        np.concatenate(orders) if orders else None,
        next((table.experiment for table in tables if table.experiment), None),
    )
