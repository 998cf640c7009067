"""Sums, means and ranks per group of rows, at a cost that follows the number of rows.

Throughout, `group` holds each row's group as a code from 0, and `size` is the number of groups.
"""

from math import isnan
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from screening.votes import Codes, Floats

# Whole-number votes put statistics exactly on a bound, where rounding must not decide.
TOLERANCE = 1e-9
# Whole numbers within this of zero are counted, which is quicker than sorting them.
_FEW_STEPS = 1000


def sums(group: Codes, values: NDArray[Any], size: int) -> Floats:
    """Return the sum of `values` in each of `size` groups; 0 for a group with no rows."""
    return cast(Floats, np.bincount(group, values, size)).astype(np.float64, copy=False)


def ratio(numerator: NDArray[Any], denominator: NDArray[Any]) -> Floats:
    """Return `numerator / denominator` per element; NaN where the denominator is not positive."""
    undefined = np.full(len(numerator), np.nan)
    quotient: Floats = np.divide(numerator, denominator, out=undefined, where=denominator > 0)
    return quotient


def means(group: Codes, values: Floats, size: int) -> Floats:
    """Return the mean of `values` in each of `size` groups; NaN for a group with no rows."""
    return ratio(sums(group, values, size), np.bincount(group, minlength=size))


def distinct(keys: Codes, size: int) -> tuple[Codes, Codes]:
    """Find the distinct keys as `numpy.unique` does, but without sorting where `size` is small.

    Args:
        keys: One key per row, from 0 and below `size`.
        size: The number of possible keys.

    Returns:
        The keys that occur, ascending, and each row's index among them.
    """
    if (keys[1:] >= keys[:-1]).all():
        return _distinct_in_order(keys)
    if size > 2 * len(keys):
        return _distinct_by_sorting(keys, size)
    seen = np.zeros(size, np.bool_)
    seen[keys] = True
    found = np.flatnonzero(seen)
    place = np.empty(size, np.int32)
    place[found] = np.arange(len(found), dtype=np.int32)
    return found, place[keys].astype(np.intp)


def _distinct_in_order(keys: Codes) -> tuple[Codes, Codes]:
    is_new = np.ones(len(keys), np.bool_)
    is_new[1:] = keys[1:] != keys[:-1]
    place = is_new.astype(np.intp)
    np.cumsum(place, out=place)
    place -= 1
    return keys.compress(is_new), place


def _distinct_by_sorting(keys: Codes, size: int) -> tuple[Codes, Codes]:
    bits = len(keys).bit_length()
    if int(size).bit_length() + bits > 62:
        return np.unique(keys, return_inverse=True)
    # With each row's number in the low bits, a plain sort does the work of the far slower argsort.
    packed = keys.astype(np.int64) << bits
    packed |= np.arange(len(keys))
    packed.sort()
    rows = packed & ((1 << bits) - 1)
    packed >>= bits
    found, place_in_order = _distinct_in_order(packed)
    packed[rows] = place_in_order
    return found, packed


def median(values: Floats | Codes) -> float:
    """Return the median of `values`, which hold no NaN. NumPy's own is slow to import."""
    return float(np.sort(values)[[(len(values) - 1) // 2, len(values) // 2]].mean())


def joined_ranges(starts: Codes, lengths: Codes) -> Codes:
    """Return the ranges with these `starts` and `lengths`, joined into one array of row numbers."""
    offsets = np.cumsum(lengths) - lengths
    rows: Codes = np.repeat(starts - offsets, lengths) + np.arange(lengths.sum())
    return rows


def occurrence(group: Codes) -> Codes:
    """Return, for each row, how many earlier rows belong to its `group`."""
    order = np.argsort(group, kind="stable")
    counts = np.bincount(group)
    earlier = np.empty(len(group), np.intp)
    earlier[order] = np.arange(len(group)) - np.repeat(np.cumsum(counts) - counts, counts)
    return earlier


def levels(values: Floats) -> Codes:
    """Return the index of each of `values` among the distinct ones, in ascending order.

    Values that differ by rounding only share a level.
    """
    if len(values) and -_FEW_STEPS < values.min() <= values.max() < _FEW_STEPS:
        steps = values.astype(np.intp)
        if (steps == values).all():
            steps -= steps.min()
            return (np.cumsum(np.bincount(steps) > 0) - 1)[steps]
    found = np.unique(values)
    level = np.concatenate(([0], np.cumsum(np.diff(found) > TOLERANCE)))
    return level[np.searchsorted(found, values)]


def ranks(group: Codes, level: Codes, size: int) -> Floats:
    """Rank the rows within each group, giving tied rows their average rank.

    Args:
        group: Each row's group.
        level: What the rows are ranked by, as `levels` gives it.
        size: The number of groups.

    Returns:
        Each row's rank plus a constant per group, which no correlation depends on.
    """
    depth = int(level.max(initial=0)) + 1
    _, tie = distinct(group * depth + level, size * depth)
    tied = np.bincount(tie)
    middle: Floats = np.cumsum(tied) - (tied - 1) / 2
    return middle[tie]


def json_numbers(values: Floats) -> list[float | None]:
    """Return `values` as strict JSON wants them: None for NaN, and no negative zero."""
    # Adding 0.0 turns -0.0 into 0.0.
    return [None if isnan(value) else value for value in (values + 0.0).tolist()]
