"""`python -m benchmarks.load`: the compose file's services under load, on loopback.

Starts a PostgreSQL and a Redis of its own, and needs Chromium and the development requirements.
Prints Markdown tables. Exits with 1 when a target is missed.
"""

import os
import platform
import tempfile
from pathlib import Path

import click

from benchmarks import load_pages, load_uploads
from benchmarks.commands import compile_ours, install_sureal, medians, sureal
from benchmarks.datasets import CROWD, LAB
from benchmarks.speed import print_table
from tests.system.processes.portals import Production
from tests.system.processes.services import Postgres
from tests.system.processes.workflow import Trial

PARTS = ("uploads", "crowd", "lists")


def sureals_seconds(environment: Path, folder: Path) -> float:
    """Return the median wall time of sureal's BT.500 on the lab's votes, over five runs."""
    install_sureal(environment)
    command = sureal(environment, LAB.sureals(folder), "BT500", folder / "sureal.out")
    return medians([command], 5)[0].wall


@click.command(help=__doc__)
@click.option(
    "--sureal",
    "environment",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default="build/sureal",
    show_default=True,
    help="sureal's virtual environment. It is made if it is missing.",
)
@click.option("--only", type=click.Choice(PARTS), multiple=True, help="Measure only these.")
def main(environment: Path, only: tuple[str, ...]) -> None:
    """Measure the chosen parts, and print a table for each."""
    parts, met = only or PARTS, True
    compile_ours()
    click.echo(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores for the clients and "
        f"all services, Python {platform.python_version()}. Targets in brackets."
    )
    with tempfile.TemporaryDirectory() as name, Postgres(fsync=True) as postgres:
        folder = Path(name)
        lab_file = LAB.ours(folder)
        with Production(folder / "portal", postgres) as portal:
            portal.add_users()
            if "uploads" in parts:
                outcomes = load_uploads.alone_and_in_a_burst(
                    portal, lab_file, sureals_seconds(environment, folder)
                )
                met &= print_table(["uploads", "measured"], outcomes)
            if "crowd" in parts:
                crowd = Trial(portal)
                outcomes = load_uploads.beside_a_crowd(crowd, CROWD.ours(folder), lab_file)
                met &= print_table(["a crowd of 500,000 votes", "measured"], outcomes)
                header = ["its page", "answered in", "size", "drawn in Chromium after"]
                met &= print_table(header, load_pages.crowd_pages(crowd))
        if "lists" in parts:
            header = ["list", "with 100 experiments", "with 1,000", "times as long"]
            met &= print_table(header, load_pages.list_pages(folder, postgres))
    raise SystemExit(0 if met else 1)


if __name__ == "__main__":
    main()
