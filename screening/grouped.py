"""Sums, means and ranks per group of rows, at a cost that follows the number of rows."""

from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from screening.votes import Codes, Floats

# Whole-number votes put statistics exactly on a bound, where rounding must not decide.
TOLERANCE = 1e-9


def sums(group: Codes, values: NDArray[Any], size: int) -> Floats:
    return cast(Floats, np.bincount(group, values, size)).astype(np.float64, copy=False)


def ratio(above: NDArray[Any], below: NDArray[Any]) -> Floats:
    """NaN where `below` is not positive."""
    quotient: Floats = np.divide(above, below, out=np.full(len(above), np.nan), where=below > 0)
    return quotient


def means(group: Codes, values: Floats, size: int) -> Floats:
    return ratio(sums(group, values, size), np.bincount(group, minlength=size))


def distinct(keys: Codes, size: int) -> tuple[Codes, Codes]:
    """The keys that occur, ascending, and each row's place among them. Keys lie below `size`."""
    if size > 8 * len(keys):
        return np.unique(keys, return_inverse=True)
    seen = np.zeros(size, np.bool_)
    seen[keys] = True
    found = np.flatnonzero(seen)
    place = np.empty(size, np.int32)
    place[found] = np.arange(len(found), dtype=np.int32)
    return found, place[keys].astype(np.intp)


def spans(starts: Codes, lengths: Codes) -> Codes:
    """The ranges that begin at `starts`, joined into one array of row numbers."""
    offsets = np.cumsum(lengths) - lengths
    rows: Codes = np.repeat(starts - offsets, lengths) + np.arange(lengths.sum())
    return rows


def occurrence(group: Codes) -> Codes:
    """For each row, how many earlier rows belong to its group."""
    order = np.argsort(group, kind="stable")
    counts = np.bincount(group)
    earlier = np.empty(len(group), np.intp)
    earlier[order] = np.arange(len(group)) - np.repeat(np.cumsum(counts) - counts, counts)
    return earlier


def levels(values: Floats) -> Codes:
    """Each value's place among the distinct values. Values that differ by rounding only tie."""
    found = np.unique(values)
    level = np.concatenate(([0], np.cumsum(np.diff(found) > TOLERANCE)))
    return level[np.searchsorted(found, values)]


def ranks(group: Codes, level: Codes, size: int) -> Floats:
    """Average ranks within each group, up to a constant per group."""
    depth = int(level.max(initial=0)) + 1
    _, tie = distinct(group * depth + level, size * depth)
    tied = np.bincount(tie)
    middle: Floats = np.cumsum(tied) - (tied - 1) / 2
    return middle[tie]


def numbers(values: Floats) -> list[float | None]:
    """As strict JSON wants them: null for NaN, and no negative zero."""
    return [value if value == value else None for value in (values + 0.0).tolist()]
