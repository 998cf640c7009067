"""Statistics, demographics and legends under a table. They are found before the columns are."""

import re

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.detect.layout import Layout, quoted
from screening.formats.detect.orientation import mostly
from screening.formats.detect.sheet import FRACTION, OFF_SCALE, TEXT, VOTE
from screening.formats.detect.statistics import is_extreme
from screening.formats.vocabulary import ALSO_SCENES, SUMMARIES

_SEARCHED_ROWS = 60
# A DOUBTFUL row belongs to the footer only under one that is CERTAIN.
DATA, DOUBTFUL, CERTAIN = range(3)


def drop_footer(layout: Layout) -> None:
    start = None
    for at in range(len(layout.body) - 1, max(len(layout.body) - _SEARCHED_ROWS, 0), -1):
        verdict = _judge(layout, at)
        if verdict == DATA:
            break
        start = layout.body[at] if verdict == CERTAIN else start
    if start is not None:
        layout.leave_out(layout.body >= start, "summary")


def _judge(layout: Layout, at: int) -> int:
    row = int(layout.body[at])
    cells = layout.grid.cells[row]
    kinds = layout.sheet.kinds[cells]
    lead = int(np.argmax(kinds > 0))
    label = layout.grid.text(row, lead)
    if names.looks_like_stimulus(label):
        return DATA
    if not np.isnan(layout.grid.numbers[cells[lead]]) or names.words(label)[:2] == ("no", "of"):
        named = 2 * layout.profile.text[lead] > len(layout.sample) and not layout.profile.fits[lead]
        return _judge_tally(layout, at, lead) if named else DATA
    if names.looks_like_subject(label) or np.count_nonzero(layout.codes(lead) == cells[lead]) > 1:
        return DATA
    if kinds[lead] != TEXT:
        is_legend = kinds[lead] == VOTE and not layout.profile.numeric[lead]
        return CERTAIN if is_legend and np.count_nonzero(kinds) < 4 else DATA
    if label.startswith("#") and not label[1:2].isdigit():
        return CERTAIN
    if names.squeezed(label) in ("max", "min"):
        return _judge_extreme(layout, at)
    return _judge_labelled(layout, at, lead)


def _judge_tally(layout: Layout, at: int, lead: int) -> int:
    """A row that counts how often each subject gave the vote in its label."""
    number = re.findall(r"\d+", layout.grid.text(layout.body[at], lead))[:1]
    columns = np.flatnonzero(layout.profile.numeric).tolist()
    values = layout.sheet.values[layout.block(layout.body[: at + 1], columns)]
    if not number or len(number[0]) > 2 or len(columns) < 3:
        return DATA
    counts = (values[:-1] == int(number[0])).sum(axis=0)
    # The tallies above it are among the rows counted, and may add a few.
    near = (values[-1] <= counts) & (values[-1] >= counts - 4)
    apart = layout.body[at] - layout.body[at - 1] > 1
    return DATA if near.mean() < 0.8 else CERTAIN if apart else DOUBTFUL


def _judge_extreme(layout: Layout, at: int) -> int:
    """Judge a row labelled Max or Min, which may be a name, by whether it holds the extremes."""
    columns = np.flatnonzero(layout.profile.numeric).tolist()
    values = layout.sheet.values[layout.block(layout.body[: at + 1], columns)]
    return CERTAIN if is_extreme(values[-1], values[:-1].T) else DOUBTFUL


def _judge_labelled(layout: Layout, at: int, lead: int) -> int:
    profile, row = layout.profile, int(layout.body[at])
    label, kinds = layout.grid.text(row, lead), layout.sheet.kinds[layout.grid.cells[row]]
    columns = profile.fits & (np.arange(len(kinds)) > lead)
    own = kinds[columns][kinds[columns] >= TEXT]
    votes = bool(len(own)) and bool((own == VOTE).all())
    apart = row - layout.body[at - 1] > 1
    stands_out = mostly(names.looks_like_clip, layout.grid.decode(layout.codes(lead)[:50]))
    if names.is_all(label, SUMMARIES):
        scene = names.mentions(label, ALSO_SCENES) and votes
        return DOUBTFUL if scene and not (apart or stands_out) else CERTAIN
    if names.mentions(label, SUMMARIES) and len(own) and not (own == VOTE).any():
        return CERTAIN
    # The names and facts that the rows above have are missing.
    worded = profile.text > 0.7 * len(layout.sample)
    bare = np.count_nonzero(kinds[worded] == 0) > 1
    if bare and (stands_out or names.mentions(label, SUMMARIES) or not worded[lead:].any()):
        return CERTAIN
    numbers = layout.grid.numbers[layout.grid.cells[row][columns]]
    broken = np.isin(kinds[columns], (OFF_SCALE, FRACTION)) & (numbers != np.round(numbers))
    if broken.sum() > max(0.4 * len(own), 1):
        return CERTAIN
    dense = columns.sum() > 4 and profile.filled[columns].mean() > 0.7 * len(layout.sample)
    if np.count_nonzero(kinds) == 1 < len(kinds) or (dense and len(own) < 2):
        return CERTAIN if apart else DOUBTFUL
    return DOUBTFUL if stands_out or bare else DATA


def doubt_edge_rows(layout: Layout) -> None:
    """With the vote columns known: first and last rows that are named unlike all the others."""
    own = "subject" if layout.kind == "subject-rows" else "pvs"
    if layout.kind == "vote-rows" or own not in layout.columns or len(layout.body) < 8:
        return
    rows = [*layout.body[:100].tolist(), *layout.body[100:][-100:].tolist()]
    labels = [layout.grid.text(row, layout.columns[own][0]) for row in rows]
    odd = names.unrelated(labels) - {""}
    for side in (1, -1):
        for row, label in zip(rows[::side], labels[::side], strict=True):
            described = layout.grid.cells[row, layout.held_by("src", "hrc")].any()
            if label not in odd or names.looks_like_clip(label) or described:
                break
            layout.note(
                "row-unclear",
                "warning",
                f"Row {row + 1} ({quoted(label)}) is named unlike the others, but was read as "
                f"a {'PVS' if own == 'pvs' else own}.",
                "If it holds no votes, leave it out.",
                row=row,
                choices=[Choice(f"Leave row {row + 1} out", {"skip_rows": [str(row + 1)]})],
            )
