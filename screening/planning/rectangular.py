"""Rectangular designs for pair comparison, after Li, Barkowsky and Le Callet."""

from collections.abc import Sequence
from itertools import combinations
from math import ceil, isqrt
from typing import TypeVar

T = TypeVar("T")


def shape(count: int) -> tuple[int, int]:
    """The most nearly square rectangle that holds the items with less than a row to spare."""
    rows = max(isqrt(count), 1)
    return rows, ceil(count / rows)


def spiral(ranked: Sequence[T]) -> list[list[T | None]]:
    """Items laid clockwise and inward, so that neighbours in rank share a row or a column."""
    rows, columns = shape(len(ranked))
    grid: list[list[T | None]] = [[None] * columns for _ in range(rows)]
    cells = [[(row, column) for column in range(columns)] for row in range(rows)]
    path: list[tuple[int, int]] = []
    while cells:
        path += cells[0]
        cells = [list(column) for column in zip(*cells[1:], strict=True)][::-1]
    for item, (row, column) in zip(ranked, path, strict=False):
        grid[row][column] = item
    return grid


def rectangular_pairs(ranked: Sequence[T]) -> list[tuple[T, T]]:
    grid = spiral(ranked)
    lines = [*grid, *zip(*grid, strict=True)]
    return [
        pair
        for line in lines
        for pair in combinations([item for item in line if item is not None], 2)
    ]
