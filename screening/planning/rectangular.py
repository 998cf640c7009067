"""Rectangular designs for pair comparison, after Li, Barkowsky and Le Callet."""

from collections.abc import Sequence
from itertools import combinations
from math import ceil, isqrt
from typing import TypeVar

T = TypeVar("T")


def shape(count: int) -> tuple[int, int]:
    """Return the rows and columns of a near-square grid for `count` items.

    Less than one row of it stays empty.
    """
    rows = max(isqrt(count), 1)
    return rows, ceil(count / rows)


def spiral(ranked: Sequence[T]) -> list[list[T | None]]:
    """Lay items on a clockwise, inward spiral, so that neighbours in rank share a row or column.

    Args:
        ranked: The items in order of quality. The first goes top left.

    Returns:
        The grid's rows, with None in the cells left over.
    """
    rows, columns = shape(len(ranked))
    grid: list[list[T | None]] = [[None] * columns for _ in range(rows)]
    cells = [[(row, column) for column in range(columns)] for row in range(rows)]
    path: list[tuple[int, int]] = []
    while cells:
        # Take the top row, then turn the rest anticlockwise so that its right edge is on top.
        path += cells[0]
        cells = [list(column) for column in zip(*cells[1:], strict=True)][::-1]
    for item, (row, column) in zip(ranked, path, strict=False):
        grid[row][column] = item
    return grid


def rectangular_pairs(ranked: Sequence[T]) -> list[tuple[T, T]]:
    """Choose the pairs to compare: those in one row or column of the spiral.

    Source: the rectangular design of Li, Barkowsky and Le Callet.

    Args:
        ranked: The items in order of quality.

    Returns:
        Each such pair once: 30 instead of 66 for 12 items.
    """
    grid = spiral(ranked)
    lines = [*grid, *zip(*grid, strict=True)]
    return [
        pair
        for line in lines
        for pair in combinations([item for item in line if item is not None], 2)
    ]
