"""How long the reader takes to find the layout of a very wide or a very long table."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import click
import numpy as np

from benchmarks.datasets import LAB, SCALING, Dataset
from screening.formats import InputFile, ReadOptions, read_votes
from screening.formats.containers.grid import Grid
from screening.formats.containers.opening import read_grids
from screening.formats.detect.sheet import Sheet
from screening.formats.detect.understanding import framed, understand
from screening.settings import Settings

COLUMNS = 500


def detection_times(folder: Path, runs: int) -> Iterator[tuple[str, Grid, float]]:
    """Yield each table's description, its grid, and the fastest of `runs` detections in seconds.

    Raises:
        ClickException: A table is not read with all its votes and no question.
    """
    wide, rows = Dataset("wide", 4000, COLUMNS - 4), replace(LAB, row_per_vote=True)
    for layout, dataset, content in (
        ("a column per subject", wide, wide.ours(folder).read_bytes()),
        ("a row per vote, among measurements", rows, _widened(rows.ours(folder).read_bytes())),
        ("a row per vote", SCALING[1], SCALING[1].ours(folder).read_bytes()),
    ):
        file = InputFile("votes.txt", content)
        votes = read_votes([file], Settings()).votes
        if votes is None or len(votes) != len(dataset.votes()):
            raise click.ClickException(f"The table with {layout} was not read right.")
        (grid,) = read_grids(file)
        # A copy of the grid has nothing cached.
        yield layout, grid, min(_seconds(replace(grid)) for _ in range(runs))


def _widened(table: bytes) -> bytes:
    """Fill a CSV up to `COLUMNS` with random whole numbers, as a logger's readings."""
    header, *rows = table.decode().splitlines()
    added = COLUMNS - len(header.split(","))
    readings = np.random.default_rng(0).integers(1000, size=(len(rows), added)).tolist()
    lines = [",".join([header, *(f"sensor{at}" for at in range(added))])]
    lines += [",".join([row, *map(str, own)]) for row, own in zip(rows, readings, strict=True)]
    return "\n".join(lines).encode()


def _seconds(grid: Grid) -> float:
    start = time.perf_counter()
    understand(framed(Sheet.of(grid, Settings(), ReadOptions()), "votes"))
    return time.perf_counter() - start
