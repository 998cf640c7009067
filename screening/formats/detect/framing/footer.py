"""Statistics, demographics and legends under a table. They are found before the columns are."""

import re

import numpy as np

from screening.formats import headings as names
from screening.formats.clip_names import looks_like_clip
from screening.formats.detect.sheet import FRACTION, OFF_SCALE, TEXT, VOTE
from screening.formats.detect.statistics import share_extreme
from screening.formats.detect.table import Table
from screening.formats.vocabulary import ALSO_SCENES, SUMMARIES
from screening.formats.words import squeezed, words

_SEARCHED_ROWS = 60
# A DOUBTFUL row belongs to the footer only under one that is CERTAIN.
DATA, DOUBTFUL, CERTAIN = range(3)


def drop_footer(table: Table) -> None:
    start = None
    for at in range(len(table.body) - 1, max(len(table.body) - _SEARCHED_ROWS, 0), -1):
        verdict = _judge(table, at)
        if verdict == DATA:
            break
        start = table.body[at] if verdict == CERTAIN else start
    if start is not None:
        table.leave_out(table.body >= start, "summary")


def _judge(table: Table, at: int) -> int:
    row = int(table.body[at])
    cells = table.grid.cells[row]
    kinds = table.sheet.kinds[cells]
    lead = int(np.argmax(kinds > 0))
    label = table.grid.text(row, lead)
    if names.looks_like_stimulus(label):
        return DATA
    if not np.isnan(table.grid.numbers[cells[lead]]) or words(label)[:2] == ("no", "of"):
        named = 2 * table.profile.text[lead] > len(table.sample) and not table.profile.fits[lead]
        return _judge_tally(table, at, lead) if named else DATA
    if names.looks_like_subject(label) or np.count_nonzero(table.codes(lead) == cells[lead]) > 1:
        return DATA
    if kinds[lead] != TEXT:
        is_legend = kinds[lead] == VOTE and not table.profile.numeric[lead]
        return CERTAIN if is_legend and np.count_nonzero(kinds) < 4 else DATA
    if label.startswith("#") and not label[1:2].isdigit():
        return CERTAIN
    if squeezed(label) in ("max", "min"):
        return _judge_extreme(table, at)
    return _judge_labelled(table, at, lead)


def _judge_tally(table: Table, at: int, lead: int) -> int:
    """A row that counts how often each subject gave the vote in its label."""
    number = re.findall(r"\d+", table.grid.text(table.body[at], lead))[:1]
    values = table.numbers(np.flatnonzero(table.profile.numeric).tolist(), at + 1)
    if not number or len(number[0]) > 2 or values.shape[1] < 3:
        return DATA
    counts = (values[:-1] == int(number[0])).sum(axis=0)
    # The tallies above it are among the rows counted, and may add a few.
    near = (values[-1] <= counts) & (values[-1] >= counts - 4)
    apart = table.body[at] - table.body[at - 1] > 1
    return DATA if near.mean() < 0.8 else CERTAIN if apart else DOUBTFUL


def _judge_extreme(table: Table, at: int) -> int:
    """Judge a row labelled Max or Min, which may be a name, by whether it holds the extremes."""
    values = table.numbers(np.flatnonzero(table.profile.numeric).tolist(), at + 1)
    return CERTAIN if share_extreme(values[-1], values[:-1].T) > 0.8 else DOUBTFUL


def _judge_labelled(table: Table, at: int, lead: int) -> int:
    profile, row = table.profile, int(table.body[at])
    label, kinds = table.grid.text(row, lead), table.sheet.kinds[table.grid.cells[row]]
    columns = profile.fits & (np.arange(len(kinds)) > lead)
    own = kinds[columns][kinds[columns] >= TEXT]
    votes = bool(len(own)) and bool((own == VOTE).all())
    apart = row - table.body[at - 1] > 1
    stands_out = names.mostly(looks_like_clip, table.grid.decode(table.codes(lead)[:50]))
    if names.is_all(label, SUMMARIES):
        scene = names.mentions(label, ALSO_SCENES) and votes
        return DOUBTFUL if scene and not (apart or stands_out) else CERTAIN
    if names.mentions(label, SUMMARIES) and len(own) and not (own == VOTE).any():
        return CERTAIN
    # The names and facts that the rows above have are missing.
    worded = profile.text > 0.7 * len(table.sample)
    bare = np.count_nonzero(kinds[worded] == 0) > 1
    if bare and (stands_out or names.mentions(label, SUMMARIES) or not worded[lead:].any()):
        return CERTAIN
    numbers = table.grid.numbers[table.grid.cells[row][columns]]
    broken = np.isin(kinds[columns], (OFF_SCALE, FRACTION)) & (numbers != np.round(numbers))
    if broken.sum() > max(0.4 * len(own), 1):
        return CERTAIN
    dense = columns.sum() > 4 and profile.filled[columns].mean() > 0.7 * len(table.sample)
    if np.count_nonzero(kinds) == 1 < len(kinds) or (dense and len(own) < 2):
        return CERTAIN if apart else DOUBTFUL
    return DOUBTFUL if stands_out or bare else DATA
