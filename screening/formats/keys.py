"""Grouping by integer codes in linear time, in order of first appearance."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from screening import grouped
from screening.votes import Codes


def group(columns: Iterable[NDArray[Any]], length: int) -> tuple[Codes, Codes]:
    """Group the rows that agree in every column.

    Args:
        columns: Codes (integers from 0), one for each row. With no columns, all rows are one group.
        length: The number of rows.

    Returns:
        Each row's group, numbered in order of first appearance, and each group's first row.
    """
    groups, firsts = np.zeros(length, np.intp), np.zeros(min(length, 1), np.intp)
    if not length:
        return groups, firsts
    for column in map(np.ascontiguousarray, columns):
        if (column[firsts].take(groups) == column).all():
            continue
        span = int(column.max()) + 1
        size = len(firsts) * span
        groups *= span
        groups += column
        if size > 2 * length + 100_000:
            present, groups = grouped.distinct(groups, size)
            size = len(present)
        firsts, numbers = _firsts(groups, size), np.empty(size, np.intp)
        numbers[groups[firsts]] = np.arange(len(firsts))
        groups = numbers.take(groups)
    return groups, firsts


def _firsts(codes: NDArray[Any], size: int) -> Codes:
    """Return the row in which each of `codes`, all below `size`, first appears, ascending."""
    rows = np.full(size, len(codes))
    np.minimum.at(rows, codes, np.arange(len(codes)))
    return np.sort(rows[rows < len(codes)])


def count_groups(*columns: NDArray[Any]) -> int:
    """Count the different combinations of codes that the rows of `columns` hold."""
    *leading, last = columns
    if not len(last):
        return 0
    key = group(leading, len(last))[0]
    key *= int(last.max()) + 1
    key += last
    key.sort()
    return int(np.count_nonzero(key[1:] != key[:-1])) + 1


def distinct(codes: NDArray[Any]) -> NDArray[Any]:
    """Return each value of `codes` once, in order of first appearance."""
    size = int(codes.max(initial=0)) + 1
    few = size <= 2 * len(codes) + 100_000
    return codes[_firsts(codes, size) if few else group([codes], len(codes))[1]]


def occurrence(groups: Codes) -> Codes:
    """Return, for each row of `groups`, how many earlier rows are in the same group."""
    order = np.argsort(groups, kind="stable")
    counts = np.empty_like(order)
    counts[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return counts
