"""The columns of a table of votes that describe its clips, kept as their factors."""

from dataclasses import replace

import numpy as np

from screening.factors import with_columns
from screening.formats import factor_columns
from screening.formats.assemble.assembly import VoteCells
from screening.formats.detect.layout import STIMULUS_ROLES, Layout
from screening.formats.detect.statistics import is_even
from screening.grouped import means, sums
from screening.votes import Codes, Floats, Level, Votes

_FIRST_LOOK = 5_000
_FOLLOWS = 0.98
_MOST_STEPS = 11


def with_column_factors(layout: Layout, vote_cells: VoteCells, votes: Votes) -> Votes:
    """Return `votes`, which were read from `vote_cells`, with the factors in their table.

    A column that is the same for all clips is kept for now, as another file may differ in it.
    """
    factors: dict[str, list[Level | None]] = {}
    for column in _candidates(layout):
        levels = _levels(layout, column, vote_cells.row, votes)
        if levels is not None and len(factors) < factor_columns.MOST_FACTORS:
            factors.setdefault(factor_columns.factor_name(layout.headings[column]), levels)
    return replace(votes, stimuli=with_columns(votes.stimuli, factors))


def _candidates(layout: Layout) -> list[int]:
    """The columns without a role, and those that only together or by default name the clips."""
    columns = set(layout.free())
    for role in STIMULUS_ROLES:
        held = layout.held_by(role)
        is_made_up = role == "hrc" and len(held) > 1
        columns |= {
            at for at in held if is_made_up or factor_columns.is_of_design(layout.headings[at])
        }
    return [at for at in sorted(columns) if factor_columns.may_head_a_factor(layout.headings[at])]


def _levels(layout: Layout, column: int, rows: Codes, votes: Votes) -> list[Level | None] | None:
    """Return each clip's level in `column`, or None if that is no factor."""
    cells, size = _cells(layout, column), len(votes.stimuli)
    if _per_group(cells[rows[:_FIRST_LOOK]], votes.stimulus[:_FIRST_LOOK], size) is None:
        return None
    per_vote, heading = cells[rows], layout.headings[column]
    if (per_clip := _per_group(per_vote, votes.stimulus, size)) is None:
        return None
    levels = factor_columns.factor_levels(heading, layout.grid.decode(per_clip))
    if levels is None or factor_columns.is_of_design(heading):
        return levels
    of_subjects = _per_group(per_vote, votes.subject, len(votes.subjects)) is not None
    # With a row per vote and one vote per clip, every column is the same for all on a clip.
    untested = len(votes) < 2 * size
    may_be_votes = (
        len(layout.votes) > 1
        and bool(layout.profile.fits[column])
        and not is_even(np.unique(per_clip, return_inverse=True)[1])
    )
    return None if of_subjects or untested or may_be_votes or _follows(levels, votes) else levels


def _cells(layout: Layout, column: int) -> Codes:
    """The body's cells, filled down where equal runs of rows were merged."""
    cells = layout.codes(column)
    if cells[0] and not cells.all() and is_even(np.cumsum(cells > 0) - 1):
        cells = layout.merged_down(column)[layout.body]
    return cells.astype(np.intp)


def _per_group(cells: Codes, group: Codes, size: int) -> Codes | None:
    """Return the cell that each group has throughout, or None if some group has two."""
    own = np.zeros(size, np.intp)
    own[group] = cells
    return own if (own[group] == cells).all() else None


def _follows(levels: list[Level | None], votes: Votes) -> bool:
    """Return whether `levels` rise or fall with a statistic of each clip's votes."""
    numbers = np.array([np.nan if isinstance(one, str | None) else one for one in levels], float)
    known = ~np.isnan(numbers)
    if len(set(numbers[known].tolist())) < 3:
        return False
    for statistic in _statistics(votes):
        one, other = (own[known] - own[known].mean() for own in (numbers, statistic))
        if abs(one @ other) > _FOLLOWS * np.sqrt((one @ one) * (other @ other)):
            return True
    return False


def _statistics(votes: Votes) -> list[Floats]:
    """Per clip: the number, mean, spread and quantiles of its votes, and each step's share."""
    clip, value, size = votes.stimulus, votes.value, len(votes.stimuli)
    n, mean = sums(clip, np.ones(len(value)), size), means(clip, value, size)
    variance = means(clip, (value - mean[clip]) ** 2, size)
    ordered, starts = value[np.lexsort((value, clip))], np.cumsum(n) - n
    low, median, high = (ordered[(starts + q * (n - 1)).astype(np.intp)] for q in (0, 0.5, 1))
    steps = sorted(set(value[:_FIRST_LOOK].tolist()))
    shares = [
        means(clip, chosen.astype(np.float64), size)
        for step in (steps if len(steps) <= _MOST_STEPS else ())
        for chosen in (value == step, value >= step)
    ]
    spreads = [variance, np.sqrt(variance), np.sqrt(variance / n), high - low]
    return [n, mean, low, median, high, *spreads, *shares]
