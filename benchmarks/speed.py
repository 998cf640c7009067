"""`python -m benchmarks.speed`: the whole `screen` command beside sureal's, and how it scales.

Prints Markdown tables. Exits with 1 when a target is missed or the scores differ.
"""

import json
import os
import platform
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from benchmarks.commands import Command, Cost, compile_ours, install_sureal, medians, screen, sureal
from benchmarks.datasets import CROWD, LAB, LARGE, SCALING, Dataset

BT500 = "--rule bt500"
LPCC = "--rule lpcc"
SUBJECT_MODEL = "--rule none --estimator subject-model"
# What is timed: our options, and sureal's model.
TASKS = {"BT.500": (BT500, "BT500"), "subject model": (SUBJECT_MODEL, "P910")}
# How many times faster than sureal, and in how many times less memory.
TARGETS = {LAB: (2.5, 1), LARGE: (3, 1), CROWD: (20, 6)}
LPCC_TARGET, SCALING_TARGET, SAME_SCORES = 3, 12, 1e-6


@dataclass(frozen=True)
class Outcome:
    cells: Sequence[str]
    met: bool


@dataclass(frozen=True)
class Bench:
    folder: Path
    sureal_environment: Path
    runs: int
    clock: str

    def ours(self, dataset: Dataset, options: str) -> Command:
        return screen(dataset.ours(self.folder), options, self.folder / "ours.out")

    def theirs(self, dataset: Dataset, model: str) -> Command:
        file = dataset.sureals(self.folder)
        return sureal(self.sureal_environment, file, model, self.folder / "theirs.out")

    def seconds(self, cost: Cost) -> float:
        return cost.cpu if self.clock == "cpu" else cost.wall

    def described(self, cost: Cost) -> str:
        return f"{self.seconds(cost):.2f} s, {cost.megabytes:,.0f} MB"


def agreement(bench: Bench, datasets: list[Dataset]) -> Iterator[Outcome]:
    """Not BT.500: sureal's departs from the standard, and rejects other subjects."""
    compared = {"unscreened MOS": ("--rule none", "MOS"), "subject model": TASKS["subject model"]}
    for dataset in datasets:
        for task, (options, model) in compared.items():
            ours, theirs = bench.ours(dataset, options), bench.theirs(dataset, model)
            medians([ours, theirs], 1)
            gap = largest_difference(ours.output.read_text(), theirs.output.read_text())
            yield Outcome([dataset.name, task, f"{gap:.0e}"], gap <= SAME_SCORES)


def largest_difference(ours: str, theirs: str) -> float:
    our_scores = {row["pvs"]: row["mos"] for row in json.loads(ours)["stimuli"]}
    their_scores = {
        row["dis_video_name"]: model["quality_score"]
        for row in json.loads(theirs[theirs.index("{") :])["dis_videos"]
        for model in row["models"].values()
    }
    if our_scores.keys() != their_scores.keys():
        return float("inf")
    gaps = [abs(score - their_scores[pvs]) for pvs, score in our_scores.items()]
    return float(max(gap if gap == gap else float("inf") for gap in gaps))


def against_sureal(bench: Bench, datasets: list[Dataset]) -> Iterator[Outcome]:
    for dataset in datasets:
        for task, (options, model) in TASKS.items():
            pair = [bench.ours(dataset, options), bench.theirs(dataset, model)]
            ours, theirs = medians(pair, bench.runs)
            faster = bench.seconds(theirs) / bench.seconds(ours)
            smaller = theirs.megabytes / ours.megabytes
            speed, memory = TARGETS[dataset]
            costs = map(bench.described, (ours, theirs))
            ratios = f"{faster:.1f} ({speed})", f"{smaller:.1f} ({memory})"
            yield Outcome(
                [dataset.name, task, *costs, *ratios], faster >= speed and smaller > memory
            )


def scaling(bench: Bench) -> Iterator[Outcome]:
    bt500, lpcc = medians([bench.ours(CROWD, rule) for rule in (BT500, LPCC)], bench.runs)
    slower = bench.seconds(lpcc) / bench.seconds(bt500)
    cells = ["crowd, from BT.500 to lpcc", *map(bench.described, (bt500, lpcc))]
    yield Outcome([*cells, f"{slower:.1f} ({LPCC_TARGET})", ""], slower <= LPCC_TARGET)
    for task, options in {"BT.500": BT500, "subject model": SUBJECT_MODEL, "lpcc": LPCC}.items():
        few, many = medians([bench.ours(dataset, options) for dataset in SCALING], bench.runs)
        ratios = bench.seconds(many) / bench.seconds(few), many.megabytes / few.megabytes
        cells = [f"{task}, from 200,000 to 2,000,000 votes", *map(bench.described, (few, many))]
        cells += [f"{ratio:.1f} ({SCALING_TARGET})" for ratio in ratios]
        yield Outcome(cells, max(ratios) <= SCALING_TARGET)


def print_table(header: Sequence[str], outcomes: Iterator[Outcome]) -> bool:
    """Prints each row as it is measured, and says whether all met their targets."""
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
@click.option("--runs", type=click.IntRange(1), default=3, show_default=True)
@click.option(
    "--only",
    type=click.Choice([*(dataset.name for dataset in TARGETS), "scaling"]),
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
def main(environment: Path, runs: int, only: tuple[str, ...], clock: str) -> None:
    datasets = [dataset for dataset in TARGETS if dataset.name in only or not only]
    click.echo(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python "
        f"{platform.python_version()}. Median {clock} time of {runs}; targets in brackets."
    )
    compile_ours()
    met = True
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), environment, runs, clock)
        if datasets:
            install_sureal(environment)
            # Coming first, these runs also warm both programs' caches.
            header = ["votes", "scores", "largest difference from sureal"]
            met &= print_table(header, agreement(bench, datasets))
            header = ["votes", "task", "screen", "sureal", "times faster", "times less memory"]
            met &= print_table(header, against_sureal(bench, datasets))
        if "scaling" in only or not only:
            header = ["step", "before", "after", "times the time", "times the memory"]
            met &= print_table(header, scaling(bench))
    raise SystemExit(not met)


if __name__ == "__main__":
    main()
