"""The two programs under comparison, and what a run of either costs."""

import compileall
import json
import os
import statistics
import subprocess
import sys
import venv
from dataclasses import dataclass
from pathlib import Path

import click

import screening
import vqeg_portal

SUREAL_VERSION = "0.9.0"
STOPWATCH = Path(__file__).with_name("stopwatch.py")


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float


@dataclass(frozen=True)
class Command:
    """`output` is where its stdout goes."""

    arguments: tuple[str, ...]
    output: Path

    def run(self) -> Cost:
        timed = [sys.executable, "-S", str(STOPWATCH), str(self.output), *self.arguments]
        ran = subprocess.run(
            timed, capture_output=True, text=True, env=os.environ | {"MPLBACKEND": "Agg"}
        )
        if ran.returncode:
            said = ran.stderr[-2000:] or self.output.read_text()[-2000:]
            raise click.ClickException(f"{' '.join(self.arguments)} failed:\n{said}")
        return Cost(**json.loads(ran.stdout))


def screen(votes: Path, options: str, output: Path) -> Command:
    program = Path(sys.executable).with_name("vqeg-portal")
    return Command((str(program), "screen", str(votes), *options.split(), "--json"), output)


def sureal(environment: Path, dataset: Path, model: str, output: Path) -> Command:
    program = environment / "bin" / "sureal"
    return Command((str(program), "--dataset", str(dataset), "--models", model), output)


def install_sureal(environment: Path) -> None:
    """In an environment of its own, which is made once and kept."""
    if list(environment.glob(f"lib/*/site-packages/sureal-{SUREAL_VERSION}.dist-info")):
        return
    click.echo(f"Installing sureal {SUREAL_VERSION} into {environment}", err=True)
    venv.create(environment, with_pip=True)
    pip = [str(environment / "bin" / "pip"), "install", "--quiet", f"sureal=={SUREAL_VERSION}"]
    subprocess.run(pip, check=True, stdout=sys.stderr)


def compile_ours() -> None:
    """pip compiles what it installs, sureal included, but not a checkout."""
    for package in (screening, vqeg_portal):
        compileall.compile_dir(package.__path__[0], quiet=1)


def medians(commands: list[Command], runs: int) -> list[Cost]:
    """The commands take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[command.run() for command in commands] for _ in range(runs)]
    return [
        Cost(
            statistics.median(cost.wall for cost in costs),
            statistics.median(cost.cpu for cost in costs),
            statistics.median(cost.megabytes for cost in costs),
        )
        for costs in zip(*rounds, strict=True)
    ]
