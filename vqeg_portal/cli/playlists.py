"""`vqeg-portal playlists`: presentation orders for a design."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from screening.findings import Finding, InputError
from screening.formats.containers.files import InputFile
from screening.methods import METHODS
from screening.planning.designs import Design, read_design
from screening.planning.exports import plain_lists, playlists_csv
from screening.planning.fields import specs
from screening.planning.playlist_options import Options
from screening.planning.playlists import Playlist, make_playlists, remarks
from screening.planning.trials import PAIR_DESIGNS, trials_of
from screening.plans import PLANS
from vqeg_portal.cli import output
from vqeg_portal.cli.options import INPUT_FILE, Command, json_option, load_files


def _refuse_nan(_: click.Context, __: click.Parameter, value: float | None) -> float | None:
    if value is not None and math.isnan(value):
        raise click.BadParameter("Give a number.")
    return value


def _time_option(flag: str, low: float, text: str, **more: Any) -> Callable[[Command], Command]:
    kind = click.FloatRange(low, 86_400)
    return click.option(flag, type=kind, callback=_refuse_nan, metavar="N", help=text, **more)


@click.command()
@click.argument("design_file", metavar="DESIGN", type=INPUT_FILE)
@click.option("--subjects", type=click.IntRange(1, 10_000), required=True, help="How many.")
@click.option("--seed", type=int, default=1, show_default=True, help="Same seed, same orders.")
@click.option("--orders", type=click.IntRange(1), help="Share this many. Default: one each.")
@click.option("--plan", type=click.Choice(list(PLANS), False), default="p913", show_default=True)
@click.option("--method", type=click.Choice(list(METHODS), False), help="Default: the plan's.")
@_time_option("--session-minutes", 0.1, "The longest session. Default: the plan's.")
@_time_option("--clip-seconds", 0.1, "The length of a clip. Default: 10, or the plan's shortest.")
@_time_option("--vote-seconds", 0, "The time for a vote.", default=5, show_default=True)
@click.option("--training", metavar="CLIP", multiple=True, help="Show first; repeatable.")
@click.option("--reference-hrc", metavar="HRC", help="The references' HRC, if not 0.")
@click.option(
    "--pairs",
    type=click.Choice([name for name in PAIR_DESIGNS if name != "adaptive"]),
    help="2AFC: every pair, or a rectangular design on each SRC's clips, listed best first.",
)
@click.option("--sheet", metavar="NAME", help="Which sheet holds the design.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write playlists.csv and a plain list per session into this folder.",
)
@json_option
def playlists(
    design_file: Path, subjects: int, out: Path | None, as_json: bool, **given: Any
) -> None:
    """Make each subject's presentation order.

    DESIGN lists the clips, under the headings src, hrc and pvs. Asking for more subjects with
    the same options leaves the earlier orders as they were.
    """
    (file,) = load_files([design_file])
    try:
        design, made, findings = _make_from_file(file, subjects, given)
    except InputError as error:
        output.fail(error.findings, as_json)
    if out:
        _write(out, plain_lists(made) | {"playlists.csv": playlists_csv(made, design.clips)})
    if as_json:
        output.print_json(
            {
                "seed": given["seed"],
                "playlists": [playlist.to_json() for playlist in made],
                "findings": [finding.to_json() for finding in findings],
            }
        )
    else:
        _print(made, every_trial=not out)
        output.print_findings(findings)


def _make_from_file(
    file: InputFile, subjects: int, given: dict[str, Any]
) -> tuple[Design, list[Playlist], list[Finding]]:
    """Read the design, and return it with the playlists and warnings for the `given` options."""
    plan = PLANS[given["plan"]]
    method = given["method"] or plan.methods[0]
    if given["pairs"] and method != "2afc":
        raise click.UsageError("--pairs applies to --method 2afc only.")
    design = read_design(file, sheet=given["sheet"])
    chosen = Options(**{name: given[name] for name in specs(Options) if name in given})
    recipe = chosen.recipe(method, plan.requirements, (*design.training, *given["training"]))
    pairs = given["pairs"] or "full"
    trials = trials_of(design.clips, method, pairs, reference_hrc=given["reference_hrc"])
    made = make_playlists(trials, recipe, subjects)
    return design, made, remarks(made, design.clips, recipe, plan.requirements)


def _write(folder: Path, files: dict[str, bytes]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise click.UsageError(f"Cannot write {error.filename}: {error.strerror}.") from error


def _print(made: list[Playlist], every_trial: bool) -> None:
    """Print a summary, and then a row for every trial or else a row per subject."""
    orders = len({playlist.order for playlist in made})
    output.print_line(
        f"Subjects: {len(made)}. Different orders: {orders}. Trials each: {len(made[0].trials)}.",
        bold=True,
    )
    if made[0].training:
        output.print_line(f"Training, shown first: {', '.join(made[0].training)}")
    if every_trial:
        header = ["subject", "session", "trial", "clips"]
        rows = [
            [playlist.subject, number, at, " | ".join(clips)]
            for playlist in made
            for number, session in enumerate(playlist.sessions, 1)
            for at, clips in enumerate(session, 1)
        ]
    else:
        header = ["subject", "order", "sessions", "minutes"]
        rows = [[p.subject, p.order, len(p.sessions), round(sum(p.minutes))] for p in made]
    output.print_table(header, rows)
