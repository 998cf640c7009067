"""The programs under comparison, and what a run of each costs."""

import compileall
import json
import os
import statistics
import subprocess
import sys
import venv
from dataclasses import dataclass, replace
from pathlib import Path

import click

import screening
import vqeg_portal

SUREAL_VERSION = "0.9.0"
PANDAS_VERSION = "3.1.2"
STOPWATCH = Path(__file__).with_name("stopwatch.py")


@dataclass(frozen=True)
class Cost:
    """What one run took: wall and CPU time in seconds, and peak memory in megabytes."""

    wall: float
    cpu: float
    megabytes: float


@dataclass(frozen=True)
class Command:
    """A program to time.

    Attributes:
        arguments: The program's path, and then its arguments.
        output: The file that its stdout goes to.
    """

    arguments: tuple[str, ...]
    output: Path

    def run(self) -> Cost:
        """Run it once under the stopwatch. Raises ClickException if it fails."""
        timed = [sys.executable, "-S", str(STOPWATCH), str(self.output), *self.arguments]
        process = subprocess.run(
            timed, capture_output=True, text=True, env=os.environ | {"MPLBACKEND": "Agg"}
        )
        if process.returncode:
            last_output = process.stderr[-2000:] or self.output.read_text()[-2000:]
            raise click.ClickException(f"{' '.join(self.arguments)} failed:\n{last_output}")
        return Cost(**json.loads(process.stdout))


def screen(votes: Path, options: str, output: Path) -> Command:
    """Make the `vqeg-portal screen --json` command for `votes`, with space-separated `options`."""
    program = Path(sys.executable).with_name("vqeg-portal")
    return Command((str(program), "screen", str(votes), *options.split(), "--json"), output)


def compare(screening_command: Command) -> Command:
    """Make the `compare` command for the file and options of a `screen` command."""
    program, _, *rest = screening_command.arguments
    return Command((program, "compare", *rest), screening_command.output)


def without_warnings(command: Command) -> Command:
    """Make the same `screen` command, run with no warnings about the panel."""
    script = Path(__file__).with_name("without_warnings.py")
    return Command((sys.executable, str(script), *command.arguments[1:]), command.output)


def sureal(environment: Path, dataset: Path, model: str, output: Path) -> Command:
    """Make the command that runs `model` on `dataset`, with the sureal in `environment`."""
    program = environment / "bin" / "sureal"
    return Command((str(program), "--dataset", str(dataset), "--models", model), output)


def pandas_means(python: Path, votes: Path, output: Path) -> Command:
    """Make the command in which `python` has pandas read `votes` and print each PVS's mean."""
    script = Path(__file__).with_name("pandas_means.py")
    return Command((str(python), "-P", str(script), str(votes)), output)


def install_sureal(environment: Path) -> None:
    """Install sureal into a virtual `environment` of its own, which is made once and kept."""
    _install(environment, "sureal", SUREAL_VERSION)


def install_pandas(environment: Path) -> None:
    """Install pandas into a virtual `environment` of its own, which is made once and kept."""
    _install(environment, "pandas", PANDAS_VERSION)


def _install(environment: Path, package: str, version: str) -> None:
    if list(environment.glob(f"lib/*/site-packages/{package}-{version}.dist-info")):
        return
    click.echo(f"Installing {package} {version} into {environment}", err=True)
    venv.create(environment, with_pip=True)
    pip = [str(environment / "bin" / "pip"), "install", "--quiet", f"{package}=={version}"]
    subprocess.run(pip, check=True, stdout=sys.stderr)


def compile_ours() -> None:
    """Compile our packages to bytecode, so that both programs start alike.

    pip compiles what it installs, sureal included, but not a checkout.
    """
    for package in (screening, vqeg_portal):
        compileall.compile_dir(package.__path__[0], quiet=1)


def medians(commands: list[Command], runs: int) -> list[Cost]:
    """Run each of `commands` `runs` times, and return the median cost of each.

    The commands take turns, so that a slow spell of the machine falls on all alike.
    """
    rounds = [[command.run() for command in commands] for _ in range(runs)]
    return [
        Cost(
            statistics.median(cost.wall for cost in costs),
            statistics.median(cost.cpu for cost in costs),
            statistics.median(cost.megabytes for cost in costs),
        )
        for costs in zip(*rounds, strict=True)
    ]


def fastest(commands: list[Command], runs: int) -> list[Cost]:
    """Run each of `commands` `runs` times in turn, and return the cost of each one's fastest run.

    A busy machine only adds time, so this tells apart commands that differ by less than its noise.
    The memory is the median, as the heap's layout moves it either way.
    """
    rounds = [[command.run() for command in commands] for _ in range(runs)]
    return [
        replace(
            min(costs, key=lambda cost: cost.wall),
            megabytes=statistics.median(cost.megabytes for cost in costs),
        )
        for costs in zip(*rounds, strict=True)
    ]
