"""`python -m benchmarks.panels FOLDER`: each rule's error rates on real panels.

Each CSV file in FOLDER is one panel: a header row, then a row per clip with its name and a vote per
subject. Prints a Markdown table.
"""

from collections.abc import Callable
from pathlib import Path

import click
import numpy as np

from screening.panel import Panel
from screening.rules.verdicts import Verdicts
from screening.second_opinion import COMPARED_RULES
from screening.settings import Settings
from screening.votes import Floats, Mask

Fault = Callable[[Floats, np.random.Generator], Floats]


def _at_random(votes: Floats, random: np.random.Generator) -> Floats:
    return random.permutation(votes)


def _at_random_half_the_time(votes: Floats, random: np.random.Generator) -> Floats:
    careless = random.choice(len(votes), len(votes) // 2, replace=False)
    changed = votes.copy()
    changed[np.sort(careless)] = votes[careless]
    return changed


FAULTS: dict[str, Fault] = {
    "random voter caught": _at_random,
    "random half the time": _at_random_half_the_time,
}


def read_panel(path: Path) -> Panel:
    """Read the table at `path`, in which an empty cell is no vote."""
    table = np.genfromtxt(path, delimiter=",", skip_header=1)[:, 1:]
    clip, subject = np.nonzero(~np.isnan(table))
    return Panel.of(subject, clip, table[clip, subject], table.shape[1], np.full(len(table), -1))


def rejections(panel: Panel) -> Mask:
    """Return a row for each of `COMPARED_RULES` that marks the subjects whom it rejects."""
    method = "samviq" if panel.value.max() > 5 else "acr"
    first = Verdicts(panel, Settings(method, COMPARED_RULES[0]))
    return np.array([first.under(Settings(method, rule)).rejected for rule in COMPARED_RULES])


def caught(panel: Panel, fault: Fault, random: np.random.Generator) -> Mask:
    """Give one subject of `panel`, drawn by `random`, the `fault`; mark the rules that see it."""
    subject = int(random.choice(np.flatnonzero(panel.rated)))
    value, rows = panel.value.copy(), panel.rows_of(subject)
    value[rows] = fault(value[rows], random)
    return rejections(panel.with_values(value))[:, subject]


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--trials", type=click.IntRange(1), default=100, show_default=True, help="Per panel.")
def main(folder: Path, trials: int) -> None:
    """Screen each panel as it is and with each fault, and print a row for each rule."""
    panels = [read_panel(path) for path in sorted(folder.glob("*.csv"))]
    if not panels:
        raise click.UsageError(f"{folder} holds no CSV file.")
    as_they_are = [rejections(panel) for panel in panels]
    everyone, shares = np.hstack(as_they_are), np.array([one.mean(axis=1) for one in as_they_are])
    columns = {
        "rejected": [f"{share:.1%}" for share in everyone.mean(axis=1)],
        "in the worst panel": [f"{share:.0%}" for share in shares.max(axis=0)],
        "panels losing over a quarter": list(map(str, (shares > 0.25).sum(axis=0))),
    }
    random = np.random.default_rng(0)
    for name, fault in FAULTS.items():
        outcomes = [caught(panel, fault, random) for panel in panels for _ in range(trials)]
        columns[name] = [f"{share:.1%}" for share in np.mean(outcomes, axis=0)]
    click.echo(f"{len(panels)} panels, {everyone.shape[1]:,} subjects, {trials} trials each.\n")
    click.echo(f"| rule | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for rule, *cells in zip(COMPARED_RULES, *columns.values(), strict=True):
        click.echo(f"| `{rule}` | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
