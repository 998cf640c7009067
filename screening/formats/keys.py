"""Grouping by integer codes in linear time, in order of first appearance."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from screening.votes import Codes


def group(columns: Iterable[NDArray[Any]], length: int) -> tuple[Codes, Codes]:
    """Each row's group, and each group's first row."""
    groups, firsts = np.zeros(length, np.intp), np.zeros(min(length, 1), np.intp)
    for column in columns if length else ():
        if (column[firsts][groups] == column).all():
            continue
        span = int(column.max()) + 1
        size = len(firsts) * span
        groups *= span
        groups += column
        if size > 2 * length + 100_000:
            present, groups = np.unique(groups, return_inverse=True)
            size = len(present)
        table = np.full(size, length)
        np.minimum.at(table, groups, np.arange(length))
        firsts = np.sort(table[table < length])
        table[groups[firsts]] = np.arange(len(firsts))
        groups = table[groups]
    return groups, firsts


def count_groups(*columns: NDArray[Any]) -> int:
    *leading, last = columns
    if not len(last):
        return 0
    key = group(leading, len(last))[0]
    key *= int(last.max()) + 1
    key += last
    key.sort()
    return int(np.count_nonzero(key[1:] != key[:-1])) + 1


def distinct(codes: NDArray[Any]) -> NDArray[Any]:
    return codes[group([codes], len(codes))[1]]


def occurrence(groups: Codes) -> Codes:
    """How many earlier rows share each row's group."""
    order = np.argsort(groups, kind="stable")
    counts = np.empty_like(order)
    counts[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return counts
