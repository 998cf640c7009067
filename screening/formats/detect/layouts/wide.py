"""A column per subject, or a row per subject."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from screening.formats import headings as names
from screening.formats.clip_names import are_composed
from screening.formats.detect import cues
from screening.formats.detect.factors.choosing import with_stimuli
from screening.formats.detect.framing.blocks import stacked
from screening.formats.detect.framing.header_texts import column_ids, find_id_row, header_texts
from screening.formats.detect.layout import STIMULUS_ROLES
from screening.formats.detect.layouts.pairs import pair_roles
from screening.formats.detect.panel.choosing import with_panel
from screening.formats.detect.profile import FILE, Columns
from screening.formats.detect.proposal import ASK, SURE, WARN, Doubt, Proposal, given_roles
from screening.formats.detect.statistics import correlation, row_means
from screening.formats.detect.table import Table
from screening.formats.vocabulary import DEMOGRAPHICS, MODELS
from screening.formats.words import words


def propose(columns: Columns) -> Iterator[Proposal]:
    table = columns.table
    for kind, complete in (("subject-columns", by_columns), ("subject-rows", _by_rows)):
        if table.sheet.options.layout in (None, kind) and table.method != "2afc":
            base = pair_roles(Proposal(columns, kind, given_roles(columns), table.said("vote")))
            ids = column_ids(
                table, find_id_row(table, "pvs" if kind == "subject-rows" else "subject")
            )
            titles = [one or heading for one, heading in zip(ids, table.headings, strict=True)]
            if "mark" in base.across or not (base := with_panel(base, titles)).votes:
                continue
            titles = [titles[at] for at in base.votes]
            if table.sheet.options.layout or not table.said("vote") or _is_series(titles):
                yield from complete(base, titles)


def by_columns(base: Proposal, titles: Sequence[str]) -> Iterator[Proposal]:
    columns, table = base.columns, base.columns.table
    stated = table.sheet.options.layout
    lone = len(titles) == 1 and (not titles[0] or cues.as_vote(columns, base.votes[0]) > cues.HINT)
    if not stated and (lone or base.held_by("subject")):
        return
    labelled = "subject" in map(names.role_of, table.labels.values())
    people = labelled or names.mostly(names.looks_like_subject, titles)
    prior = cues.CLEAR * people + cues.CONTRARY * _heads_stimuli(table, base.votes, titles)
    prior += _as_votes(base, titles) + 0.75  # the usual way round
    prior += max(_rows_are_clips(base, titles), 0) * (len(titles) > 1)
    for found in with_stimuli(replace(base, prior=base.prior + prior)):
        first = found.held_by("pvs")[:1]
        # A corner cell may name the headings beside it, and not the column below it.
        if first and columns[first[0]].role == "subject" and not columns[first[0]].people:
            corner = people or all(map(str.isdigit, titles))
            contrary = cues.as_stimulus(columns, first[0]) < 0
            found = replace(found, prior=found.prior - cues.CONTRARY * (corner and contrary))
        shown = found.held_by(*STIMULUS_ROLES)
        # Files with the same columns and the same PVSs would give each subject's votes twice.
        again = bool(shown) and columns.size([*shown, FILE]) > 1.5 * columns.size(shown)
        found = replace(found, prior=found.prior + cues.UNLIKELY * again)
        yield found.doubting(*_stacked_repeats(found))


def _by_rows(base: Proposal, titles: Sequence[str]) -> Iterator[Proposal]:
    columns, table = base.columns, base.columns.table
    stated = table.sheet.options.layout
    if not stated and (len(titles) < 2 or table.said("pvs")):
        return
    hints = _rows_are_clips(base, titles)
    base = replace(base, roles={role: own for role, own in base.roles.items() if role != "mos"})
    free = base.unused(40)
    named = [at for at in free if _may_name_subjects(columns, at)]
    if named and not base.held_by("subject") and "subject" not in table.denied:
        rank = {at: (cues.as_subject(columns, at), columns[at].levels) for at in named}
        base = base.giving("subject", max(named, key=rank.__getitem__))
    who = sum(cues.as_subject(columns, at) for at in base.held_by("subject"))
    who *= who != cues.HINT  # "ID" and "Name" may head clips as well
    shown = _heads_stimuli(table, base.votes, titles)
    if shown and any(columns[at].role in STIMULUS_ROLES for at in base.held_by("subject")):
        who = 0  # the corner names the headings
    survey = any(columns[at].dates for at in free)
    people = "subject" in map(names.role_of, table.labels.values())
    people = people or names.mostly(names.looks_like_subject, titles)
    prior = who + cues.CLEAR * shown + cues.CONTRARY * people + cues.LIKELY * survey
    prior += base.prior + _as_votes(base, titles) + max(-hints, 0)
    bare = not table.header and not stated and who < cues.LIKELY
    for found in with_stimuli(replace(base, prior=prior, only_offered=bare)):
        if (beside := found.held_by(*STIMULUS_ROLES)) and not stated:
            whole = any(columns[at].clips or columns[at].composed for at in found.held_by("pvs"))
            unlikely = shown or whole or len(beside) > 1 or not found.held_by("subject")
            found = replace(found, prior=found.prior - cues.CLEAR * unlikely)
            dimensions = replace(found, kind="vote-rows").giving("vote", *found.votes)
            message = "Each subject has several rows. Are the columns HRCs, or dimensions?"
            answers = [("Each column is an HRC", found.giving("src", *beside[:1]))]
            answers += [("Each column is a dimension, scored by itself", dimensions)]
            found = found.doubting(*[Doubt("column-unclear", message, ASK, answers)] * (not shown))
        yield found


def _rows_are_clips(base: Proposal, titles: Sequence[str]) -> float:
    """What the rest of the table hints at; negative if it is that the rows are subjects."""
    columns, table = base.columns, base.columns.table
    beside = [columns[at] for at in sorted({*columns.open()} - {*base.votes})[:20]]
    headings = [column.heading for column in beside]
    rows = [row for row in table.marked("title") if row < table.body[0]][-1:] + table.header[:-1]
    above = [text for row in rows for text in header_texts(table, row)[1:] if text]
    for_clips = [
        any(column.composed for column in beside),
        any(names.mentions(heading, MODELS | {"mos", "dmos", "ci"}) for heading in headings),
        len(above) < 3 and any(names.is_banner(text) and _says_people(text) for text in above),
    ]
    for_people = [
        are_composed(titles),
        any(names.is_all(heading, DEMOGRAPHICS) for heading in headings),
    ]
    return SURE * (sum(for_clips) - sum(for_people)) + bool(base.held_by("mos"))


def _says_people(text: str) -> bool:
    return any(word.removesuffix("s") in names.SUBJECT_WORDS for word in words(text))


def _may_name_subjects(columns: Columns, at: int) -> bool:
    column, cue = columns[at], cues.as_subject(columns, at)
    distinct = column.levels > 0.8 * len(columns.rows) and column.filled > 0.8
    numbers_rows = column.counter or at == columns.open()[0]
    if cue >= cues.LIKELY:
        return True
    plain = not cues.is_bookkeeping(column) or not column.heading
    return (distinct or column.clips) and plain and (column.worded or numbers_rows)


def _is_series(titles: Sequence[str]) -> bool:
    return len(titles) > 1 and len({*map(names.shape, titles)}) <= max(len(titles) / 3, 1)


def _as_votes(base: Proposal, titles: Sequence[str]) -> float:
    """Many columns side by side that fit the scale, above all a numbered series, are a panel."""
    series = _is_series(titles)
    headed = sum(cues.as_vote(base.columns, at) == cues.CLEAR for at in base.votes[:9])
    headed *= not base.columns.table.said("vote") and not series
    rows = len(base.columns.rows)  # a few columns beside many rows are seldom a panel
    size = -min(math.log2(max(rows / 20, 1)), 5) if 1 < len(titles) < 5 and not series else 0
    size += min(max(len(titles) - 2, 0), 4)
    kinds = {(base.columns[at].broken, base.columns[at].fits) for at in base.votes[:5]}
    if len(titles) < 5 and not series and len(kinds) > 1:
        size += cues.UNLIKELY  # a time, a count or a mean beside the vote
    return size + cues.HINT * series - cues.CLEAR * (4 * headed >= len(titles))


def _heads_stimuli(table: Table, votes: Sequence[int], titles: Sequence[str]) -> bool:
    if {"src", "hrc"} <= {*map(names.role_of, table.labels.values())}:
        return True
    rows = [header_texts(table, row) for row in table.header if len(table.header) > 1]
    above = [titles, *([texts[at] for at in votes] for texts in rows)]
    return any(names.mostly(names.looks_like_stimulus, texts) for texts in above)


def _stacked_repeats(found: Proposal) -> Iterator[Doubt]:
    """A bare matrix may stand twice, with a blank line between, for the test and its repeat."""
    table = found.columns.table
    if table.header or found.held_by(*STIMULUS_ROLES) or not (runs := stacked(table)):
        return
    first, second = (table.sheet.values[table.block(run[:300], found.votes)] for run in runs[:2])
    if correlation(row_means(first), second) > 0.6:
        message = f"Blank lines part the matrix into {len(runs)} blocks of {len(runs[0]):,} rows "
        message += "that are much alike. They were read as different PVSs."
        again = replace(found, stating={"overlap": "repeats"})
        yield Doubt(
            "repeats-unclear", message, WARN, [("", found), ("The blocks are repeats", again)]
        )
