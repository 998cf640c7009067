"""`vqeg-portal simulate`: the error rates of the screening rules on simulated panels."""

from pathlib import Path
from typing import Any

import click

from screening.planning import simulation
from screening.planning.simulation import SCENARIOS, SUBJECTS, ErrorRates, Simulation
from vqeg_portal.cli import output
from vqeg_portal.cli.options import json_option

BAR_WIDTH = 20


@click.command()
@click.option(
    "--scenario",
    type=click.Choice(list(SCENARIOS)),
    default="typical",
    show_default=True,
    help="How biased and noisy the honest subjects are.",
)
@click.option(
    "--repetitions",
    type=click.IntRange(1, 100_000),
    default=simulation.REPETITIONS,
    show_default=True,
    help="How many honest panels to draw.",
)
@click.option(
    "--scrambles",
    type=click.IntRange(1, 1_000_000),
    default=simulation.SCRAMBLES,
    show_default=True,
    help="Trials per panel, each with one subject's votes shuffled.",
)
@click.option("--seed", type=click.IntRange(min=0), default=0, show_default=True)
@click.option(
    "--chart",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE.svg",
    help="Also draw the threshold sweep into this file.",
)
@json_option
def simulate(
    scenario: str, repetitions: int, scrambles: int, seed: int, chart: Path | None, as_json: bool
) -> None:
    """Measure the screening rules' error rates.

    On simulated panels: how often a random voter is caught, and how many honest subjects are lost.
    """
    if chart:
        _check_writable(chart)
    with output.progress_bar("Simulating", repetitions * scrambles) as progress:
        result = simulation.simulate(SCENARIOS[scenario], repetitions, scrambles, seed, progress)
    if as_json:
        output.print_json(result.to_json())
    else:
        _print(result)
    if chart:
        from experiments.charts import to_svg
        from experiments.charts.sweep import threshold_sweep

        chart.write_text(to_svg(threshold_sweep(result.to_json())), encoding="utf-8")


def _check_writable(chart: Path) -> None:
    """Refuse a chart's path now, so that a wrong one does not cost the simulation's minutes."""
    if chart.suffix.lower() != ".svg":
        raise click.UsageError("--chart names an SVG file, such as sweep.svg.")
    try:
        chart.open("a").close()
    except OSError as error:
        raise click.UsageError(f"Cannot write {chart}: {error.strerror}.") from error


def _print(result: Simulation) -> None:
    output.print_line(
        f"Simulated {result.scenario.name} tests: {result.repetitions:,} x {result.scrambles:,} "
        f"trials, each with 1 random voter among {SUBJECTS} subjects (seed {result.seed}).",
        bold=True,
    )
    header = ["Caught %", "Honest rejected per test", "SE"]
    rows = [[rule, *_figures(rates)] for rule, rates in result.rules.items()]
    output.print_table(["Rule", *header], rows, "Each rule at its own threshold")
    rows = [
        [
            f"{threshold:.2f}",
            *_figures(rates),
            _bar(rates.caught),
            _bar(rates.honest_rejected_per_test / (SUBJECTS - 1)),
        ]
        for threshold, rates in result.sweep.items()
    ]
    bars = ["Random voters caught", "Honest subjects lost"]
    output.print_table(["r1 below", *header, *bars], rows, "lpcc at other thresholds")


def _figures(rates: ErrorRates) -> list[Any]:
    return [100 * rates.caught, rates.honest_rejected_per_test, rates.honest_se]


def _bar(share: float) -> str:
    return ("#" * round(BAR_WIDTH * share)).ljust(BAR_WIDTH, ".")
