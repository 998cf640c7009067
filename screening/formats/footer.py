"""Statistics, demographics and legends under a table. They are found before the columns are."""

import numpy as np

from screening.formats import headings as names
from screening.formats.layout import Layout
from screening.formats.orientation import mostly
from screening.formats.sheet import FRACTION, OFF_SCALE, TEXT, VOTE
from screening.formats.statistics import is_extreme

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
    if not np.isnan(layout.grid.numbers[cells[lead]]) or names.looks_like_stimulus(label):
        return DATA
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


def _judge_extreme(layout: Layout, at: int) -> int:
    """Max and Min are also people."""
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
    if names.is_all(label, names.SUMMARIES):
        scene = names.mentions(label, names.ALSO_SCENES) and votes
        return DOUBTFUL if scene and not (apart or stands_out) else CERTAIN
    if names.mentions(label, names.SUMMARIES) and len(own) and not (own == VOTE).any():
        return CERTAIN
    numbers = layout.grid.numbers[layout.grid.cells[row][columns]]
    broken = np.isin(kinds[columns], (OFF_SCALE, FRACTION)) & (numbers != np.round(numbers))
    if broken.sum() > max(0.4 * len(own), 1):
        return CERTAIN
    dense = columns.sum() > 4 and profile.filled[columns].mean() > 0.7 * len(layout.sample)
    if np.count_nonzero(kinds) == 1 < len(kinds) or (dense and len(own) < 2):
        return CERTAIN if apart else DOUBTFUL
    return DOUBTFUL if stands_out else DATA
