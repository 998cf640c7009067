"""`python -m benchmarks.speed`: the whole `screen` command beside sureal's and bare pandas.

Prints Markdown tables. Exits with 1 when a target is missed or the scores differ.
"""

import json
import math
import os
import platform
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from benchmarks.commands import (
    Command,
    Cost,
    compare,
    compile_ours,
    fastest,
    install_pandas,
    install_sureal,
    medians,
    pandas_means,
    screen,
    sureal,
    without_warnings,
)
from benchmarks.datasets import CODECS, CROWD, LAB, LARGE, LARGE_ROWS, SCALING, Dataset
from benchmarks.detection import detection_times

BT500 = "--rule bt500"
LPCC = "--rule lpcc"
RELATIVE = "--rule relative"
SUBJECT_MODEL = "--rule none --estimator subject-model"
# What is timed: our options, and sureal's model.
TASKS = {"BT.500": (BT500, "BT500"), "subject model": (SUBJECT_MODEL, "P910")}
# How many times faster than sureal, and in how many times less memory.
TARGETS = {LAB: (2.5, 1), LARGE: (3, 1), CROWD: (20, 6)}
# At most how many times the floor's time, and how many megabytes.
FLOOR_TARGETS = {LAB: (0.8, 41), LARGE: (1.2, 87), LARGE_ROWS: (1.5, 91), CROWD: (1.5, 119)}
LPCC_TARGET, RELATIVE_TARGET, WARNINGS_TARGET = 3, 2, 1.2
SCALING_TARGET, SAME_SCORES = 12, 1e-6
DETECTION_SECONDS, COMPARE_TARGET = 1, 3
RUNS_OF_CLOSE_STEPS = 15
PARTS = ("floor", "detection", "compare", "scaling")


@dataclass(frozen=True)
class Outcome:
    """One row of a table: its cells, and whether it met its target."""

    cells: Sequence[str]
    met: bool


@dataclass(frozen=True)
class Bench:
    """What all the measurements of one run share.

    Attributes:
        folder: Holds the votes and the programs' output.
        sureal_environment: The virtual environment that sureal is installed in.
        runs: How many runs each median is of.
        clock: Which time is compared: `wall` or `cpu`.
    """

    folder: Path
    sureal_environment: Path
    runs: int
    clock: str

    def ours(self, dataset: Dataset, options: str) -> Command:
        """Make the `screen` command for `dataset`, with these `options`."""
        return screen(dataset.ours(self.folder), options, self.folder / "ours.out")

    def theirs(self, dataset: Dataset, model: str) -> Command:
        """Make sureal's command for `dataset`, with this `model`."""
        file = dataset.sureals(self.folder)
        return sureal(self.sureal_environment, file, model, self.folder / "theirs.out")

    def seconds(self, cost: Cost) -> float:
        """Return the time in `cost` by the chosen clock."""
        return cost.cpu if self.clock == "cpu" else cost.wall

    def cost_text(self, cost: Cost) -> str:
        """Write `cost` as a table's cell, such as "0.30 s, 40 MB"."""
        return f"{self.seconds(cost):.2f} s, {cost.megabytes:,.0f} MB"


def score_differences(bench: Bench, datasets: list[Dataset]) -> Iterator[Outcome]:
    """Check that both programs give the same unscreened MOS and subject-model scores.

    BT.500 is not compared: sureal's departs from the standard, and rejects other subjects.
    """
    compared = {"unscreened MOS": ("--rule none", "MOS"), "subject model": TASKS["subject model"]}
    for dataset in datasets:
        for task, (options, model) in compared.items():
            ours, theirs = bench.ours(dataset, options), bench.theirs(dataset, model)
            medians([ours, theirs], 1)
            gap = largest_difference(ours.output.read_text(), theirs.output.read_text())
            yield Outcome([dataset.name, task, f"{gap:.0e}"], gap <= SAME_SCORES)


def largest_difference(ours: str, theirs: str) -> float:
    """Return the largest gap between the two programs' scores for one PVS.

    Args:
        ours: What `screen --json` printed.
        theirs: What sureal printed, which may have other text before its JSON.

    Returns:
        The gap, or infinity if they score different PVSs or a score is NaN.
    """
    our_scores = {row["pvs"]: row["mos"] for row in json.loads(ours)["stimuli"]}
    their_scores = {
        row["dis_video_name"]: model["quality_score"]
        for row in json.loads(theirs[theirs.index("{") :])["dis_videos"]
        for model in row["models"].values()
    }
    if our_scores.keys() != their_scores.keys():
        return math.inf
    gaps = [abs(score - their_scores[pvs]) for pvs, score in our_scores.items()]
    return float(max(math.inf if math.isnan(gap) else gap for gap in gaps))


def against_sureal(bench: Bench, datasets: list[Dataset]) -> Iterator[Outcome]:
    """Compare both programs' time and memory, for each dataset and task."""
    for dataset in datasets:
        for task, (options, model) in TASKS.items():
            pair = [bench.ours(dataset, options), bench.theirs(dataset, model)]
            ours, theirs = medians(pair, bench.runs)
            faster = bench.seconds(theirs) / bench.seconds(ours)
            smaller = theirs.megabytes / ours.megabytes
            speed, memory = TARGETS[dataset]
            costs = map(bench.cost_text, (ours, theirs))
            ratios = f"{faster:.1f} ({speed})", f"{smaller:.1f} ({memory})"
            yield Outcome(
                [dataset.name, task, *costs, *ratios], faster >= speed and smaller > memory
            )


def against_floor(bench: Bench, python: Path) -> Iterator[Outcome]:
    """Compare `screen` with a script, run by `python`, that only reads the file and takes means."""
    for dataset, (most_times, most_megabytes) in FLOOR_TARGETS.items():
        bare = pandas_means(python, dataset.ours(bench.folder), bench.folder / "floor.out")
        ours, floor = fastest([bench.ours(dataset, BT500), bare], RUNS_OF_CLOSE_STEPS)
        times = bench.seconds(ours) / bench.seconds(floor)
        cells = [dataset.name, f"{bench.cost_text(ours)} ({most_megabytes})"]
        cells += [bench.cost_text(floor), f"{times:.2f} ({most_times})"]
        yield Outcome(cells, times <= most_times and round(ours.megabytes) <= most_megabytes)


def detection(bench: Bench) -> Iterator[Outcome]:
    """Time the step from a table's cells to its layout, by the wall clock."""
    for layout, grid, seconds in detection_times(bench.folder, RUNS_OF_CLOSE_STEPS):
        shape = (f"{size:,}" for size in grid.cells.shape)
        cells = [layout, *shape, f"{seconds:.2f} s ({DETECTION_SECONDS})"]
        yield Outcome(cells, seconds < DETECTION_SECONDS)


def comparing(bench: Bench) -> Iterator[Outcome]:
    """Time `compare` against `screen` on a lab's file: by HRC, and with the savings' intervals."""
    plain = bench.ours(LAB, LPCC)
    commands = {
        "`screen`, a codec test with its conclusion": bench.ours(CODECS, LPCC),
        "`compare`, by HRC": compare(plain),
        "`compare`, a codec test with intervals": compare(bench.ours(CODECS, LPCC)),
    }
    baseline, *costs = fastest([plain, *commands.values()], RUNS_OF_CLOSE_STEPS)
    for task, cost in zip(commands, costs, strict=True):
        times = bench.seconds(cost) / bench.seconds(baseline)
        cells = [task, *map(bench.cost_text, (cost, baseline)), f"{times:.2f} ({COMPARE_TARGET})"]
        yield Outcome(cells, times < COMPARE_TARGET)


def scaling(bench: Bench) -> Iterator[Outcome]:
    """Measure what other rules, the warnings and ten times the votes cost `screen`."""
    bt500, lpcc, relative = (bench.ours(CROWD, rule) for rule in (BT500, LPCC, RELATIVE))
    steps = (
        ("from BT.500 to lpcc", bt500, lpcc, LPCC_TARGET),
        ("from BT.500 to relative", bt500, relative, RELATIVE_TARGET),
        ("BT.500, from no warnings to all", without_warnings(bt500), bt500, WARNINGS_TARGET),
        ("lpcc, from no warnings to all", without_warnings(lpcc), lpcc, WARNINGS_TARGET),
    )
    for step, baseline, changed, target in steps:
        before, after = fastest([baseline, changed], RUNS_OF_CLOSE_STEPS)
        slower = bench.seconds(after) / bench.seconds(before)
        cells = [f"crowd, {step}", *map(bench.cost_text, (before, after))]
        yield Outcome([*cells, f"{slower:.2f} ({target})", ""], slower <= target)
    tasks = {"BT.500": BT500, "subject model": SUBJECT_MODEL, "lpcc": LPCC, "relative": RELATIVE}
    for task, options in tasks.items():
        few, many = medians([bench.ours(dataset, options) for dataset in SCALING], bench.runs)
        ratios = bench.seconds(many) / bench.seconds(few), many.megabytes / few.megabytes
        cells = [f"{task}, from 200,000 to 2,000,000 votes", *map(bench.cost_text, (few, many))]
        cells += [f"{ratio:.1f} ({SCALING_TARGET})" for ratio in ratios]
        yield Outcome(cells, max(ratios) <= SCALING_TARGET)


def print_table(header: Sequence[str], outcomes: Iterator[Outcome]) -> bool:
    """Print a Markdown table, each row as it is measured, and tell whether all targets were met."""
    click.echo(f"\n| {' | '.join(header)} | target |\n|{'---|' * (len(header) + 1)}")
    met = True
    for outcome in outcomes:
        click.echo(f"| {' | '.join(outcome.cells)} | {'met' if outcome.met else '**missed**'} |")
        met &= outcome.met
    return met


@click.command(help=__doc__)
@click.option(
    "--sureal",
    "environment",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default="build/sureal",
    show_default=True,
    help="sureal's virtual environment. It is made if it is missing.",
)
@click.option(
    "--pandas",
    "floor_environment",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default="build/pandas",
    show_default=True,
    help="The floor's virtual environment. It is made if it is missing.",
)
@click.option("--runs", type=click.IntRange(1), default=3, show_default=True)
@click.option(
    "--only",
    type=click.Choice([*(dataset.name for dataset in TARGETS), *PARTS]),
    multiple=True,
    help="Measure only these.",
)
@click.option(
    "--clock",
    type=click.Choice(["wall", "cpu"]),
    default="wall",
    show_default=True,
    help="CPU time is steadier on a busy machine.",
)
def main(
    environment: Path, floor_environment: Path, runs: int, only: tuple[str, ...], clock: str
) -> None:
    """Measure the chosen parts, and print a table for each."""
    datasets = [dataset for dataset in TARGETS if dataset.name in only or not only]
    click.echo(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python "
        f"{platform.python_version()}. Median {clock} time of {runs}, or for the floor, detection "
        f"and close steps the fastest of {RUNS_OF_CLOSE_STEPS}; targets in brackets."
    )
    compile_ours()
    met = True
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), environment, runs, clock)
        if datasets:
            install_sureal(environment)
            # Coming first, these runs also warm both programs' caches.
            header = ["votes", "scores", "largest difference from sureal"]
            met &= print_table(header, score_differences(bench, datasets))
            header = ["votes", "task", "screen", "sureal", "times faster", "times less memory"]
            met &= print_table(header, against_sureal(bench, datasets))
        if "floor" in only or not only:
            install_pandas(floor_environment)
            header = ["votes", "screen", "floor", "times the floor"]
            met &= print_table(header, against_floor(bench, floor_environment / "bin" / "python"))
        if "detection" in only or not only:
            met &= print_table(["layout", "rows", "columns", "detection"], detection(bench))
        if "compare" in only or not only:
            header = ["command", "cost", "plain `screen`", "times that"]
            met &= print_table(header, comparing(bench))
        if "scaling" in only or not only:
            header = ["step", "before", "after", "times the time", "times the memory"]
            met &= print_table(header, scaling(bench))
    raise SystemExit(0 if met else 1)


if __name__ == "__main__":
    main()
