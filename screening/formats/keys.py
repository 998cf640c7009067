"""Grouping by integer codes in linear time, in order of first appearance."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from screening.votes import Codes


def group(columns: Iterable[NDArray[Any]], length: int) -> tuple[Codes, Codes]:
    """Each row's group, and each group's first row."""
    key, size = np.zeros(length, np.intp), 1
    if not length:
        return key, key
    for column in columns:
        span = int(column.max()) + 1
        if size * span > 4 * length:
            key, size = _compact(key, size)
            column, span = _compact(column, span)
        key *= span
        key += column
        size *= span
    if size > 4 * length:
        key, size = _compact(key, size)
    first = np.full(size, length)
    np.minimum.at(first, key, np.arange(length))
    starts = np.sort(first[first < length])
    first[key[starts]] = np.arange(len(starts))
    return first[key], starts


def _compact(key: NDArray[Any], size: int) -> tuple[Codes, int]:
    if size > 8 * len(key):
        values, inverse = np.unique(key, return_inverse=True)
        return inverse, len(values)
    present = np.zeros(size, np.bool_)
    present[key] = True
    ranks = np.cumsum(present) - 1
    return ranks[key], int(ranks[-1]) + 1


def count_groups(*columns: NDArray[Any]) -> int:
    return len(group(columns, len(columns[0]))[1])


def distinct(codes: NDArray[Any]) -> NDArray[Any]:
    return codes[group([codes], len(codes))[1]]


def occurrence(groups: Codes) -> Codes:
    """How many earlier rows share each row's group."""
    order = np.argsort(groups, kind="stable")
    counts = np.empty_like(order)
    counts[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return counts
