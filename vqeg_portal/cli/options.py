"""The options of every command that reads votes, and the loading of its files."""

import functools
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import click

from screening.formats import InputFile, ReadOptions
from screening.formats.options import LAYOUTS, OVERLAPS
from screening.methods import METHODS, Scale
from screening.plans import PLANS
from screening.rules import RULES, thresholds_for
from screening.scores import ESTIMATORS
from screening.settings import Settings

Command = Callable[..., Any]

INPUT_PATH = click.Path(exists=True, path_type=Path)
INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object and nothing else."
)

_NUMBER = r"(-?\d{1,6}(?:\.\d+)?)"
_RANGE = re.compile(rf"{_NUMBER}\s*(?:\.\.|:|,|-)\s*{_NUMBER}")
_CORRELATION = click.FloatRange(-1, 1)


def _choice_option(
    flag: str, names: Iterable[str], text: str, **more: Any
) -> Callable[[Command], Command]:
    return click.option(flag, type=click.Choice(list(names), False), help=text, **more)


_ANALYSIS_OPTIONS = (
    _choice_option(
        "--plan",
        PLANS,
        "The test plan. P.913 is part of P.910 since 2023.",
        default="p913",
        show_default=True,
    ),
    _choice_option("--method", METHODS, "The test method. Default: the plan's."),
    _choice_option("--rule", RULES, "The screening rule. Default: that of the plan and method."),
    click.option("--r1", type=_CORRELATION, help="Threshold per PVS; the cap under bt1788."),
    click.option("--r2", type=_CORRELATION, help="Threshold per HRC, under lpcc-hrc."),
    _choice_option("--estimator", ESTIMATORS, "How votes become scores. Default: mean."),
    click.option("--student-t", is_flag=True, help="Intervals by Student's t instead of 1.96."),
    click.option("--crush", is_flag=True, help="ACR-HR: crush differences above 5."),
    click.option("--reference-hrc", metavar="HRC", help="The references' HRC, if not 0."),
    click.option("--scale", metavar="LOW..HIGH", help="A scale other than the method's."),
    click.option("--continuous", is_flag=True, help="Votes may lie between the scale's steps."),
    click.option("--labels", metavar="A,B,...", help="The words for the steps, lowest first."),
)
_READING_OPTIONS = (
    click.option("--sheet", metavar="NAME", help="Which sheet, where several hold votes."),
    click.option("--missing", metavar="A,B", multiple=True, help='More codes for "no vote".'),
    click.option("--where", metavar="COLUMN=VALUE", multiple=True, help="Keep only these rows."),
    click.option("--column", metavar="ROLE=NAME", multiple=True, help="Say what a column is."),
    click.option("--label", metavar="TEXT=VOTE", multiple=True, help="The vote that a word means."),
    click.option("--skip-rows", metavar="N-M", multiple=True, help="Leave these rows out."),
    click.option("--header-row", metavar="N", help="The header's row; 0 if there is none."),
    _choice_option("--layout", LAYOUTS, "What a row or column holds, where that is unclear."),
    click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1252."),
    click.option("--first", metavar="VALUE", help="What stands for the first clip or order."),
    _choice_option("--overlap", OVERLAPS, "What it means when a subject's id occurs twice."),
    click.option(
        "--hidden-reference", metavar="HRC", multiple=True, help="The file's name for HRC 0."
    ),
)


def vote_options(command: Command) -> Command:
    """Add the analysis and reading options to `command`, as its `settings` and `options`."""

    @functools.wraps(command)
    def with_settings(**given: Any) -> Any:
        settings, options = _settings(given), _read_options(given)
        return command(settings=settings, options=options, **given)

    decorated: Command = with_settings
    for option in reversed(_ANALYSIS_OPTIONS + _READING_OPTIONS):
        decorated = option(decorated)
    return decorated


def load_files(paths: Iterable[Path]) -> list[InputFile]:
    """Read the files at `paths`. A folder stands for the files in it, in natural order.

    Files that share a name keep their folders in it, so that findings tell them apart.

    Raises:
        click.UsageError: A file cannot be read, or a folder holds none.
    """
    try:
        files = [file for path in paths for file in _files_at(path)]
        uses = Counter(file.name for file in files)
        return [
            InputFile(file.as_posix() if uses[file.name] > 1 else file.name, file.read_bytes())
            for file in files
        ]
    except OSError as error:
        raise click.UsageError(f"Cannot read {error.filename}: {error.strerror}.") from error


def _files_at(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = [file for file in path.iterdir() if file.is_file() and not file.name.startswith(".")]
    if not files:
        raise click.UsageError(f"The folder {path} holds no files.")
    return sorted(files, key=_natural_order)


def _natural_order(file: Path) -> str:
    """Return a sort key that puts `sub2` before `sub10`."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), file.name)


def _settings(given: dict[str, Any]) -> Settings:
    """Take the analysis options out of `given`, and lay them over the plan's settings."""
    settings = PLANS[given.pop("plan")].settings(given.pop("method"))
    if rule := given.pop("rule"):
        settings = replace(settings, rule=rule, rule_chosen=True)
    for name in ("r1", "r2"):
        if (threshold := given.pop(name)) is None:
            continue
        if math.isnan(threshold):
            raise click.UsageError(f"--{name} must be a number from -1 to 1.")
        if getattr(thresholds_for(settings), name) is None:
            raise click.UsageError(f"The rule {settings.rule} has no threshold --{name}.")
        settings = replace(settings, **{name: threshold})
    if given["crush"] and settings.method != "acr-hr":
        raise click.UsageError("--crush applies to --method acr-hr only.")
    scale = _scale(settings, given.pop("scale"), given.pop("continuous"), given.pop("labels"))
    return replace(
        settings,
        estimator=given.pop("estimator") or settings.estimator,
        student_t=given.pop("student_t") or settings.student_t,
        crush=given.pop("crush"),
        reference_hrc=given.pop("reference_hrc"),
        custom_scale=scale,
    )


def parse_scale(span: str) -> Scale:
    """Read the value of `--scale`, such as "1..9", or raise click.UsageError."""
    ends = _RANGE.fullmatch(span.strip())
    if not ends or float(ends[1]) >= float(ends[2]):
        raise click.UsageError("--scale is the lowest and the highest vote, such as 1..9.")
    return Scale(float(ends[1]), float(ends[2]))


def _scale(
    settings: Settings, span: str | None, continuous: bool, words: str | None
) -> Scale | None:
    """Build the scale from `--scale`, `--continuous` and `--labels`; None if none is given."""
    if span is None and words is None and not continuous:
        return None
    if settings.method == "2afc":
        raise click.UsageError("2AFC has choices, not a scale.")
    scale = settings.scale
    if span is not None:
        stated = parse_scale(span)
        if (stated.low, stated.high) != (scale.low, scale.high):
            scale = replace(stated, continuous=scale.continuous)
    if words is not None:
        labels = tuple(word.strip() for word in words.split(","))
        steps = scale.high - scale.low + 1
        if len(labels) != steps or len({word.casefold() for word in labels if word}) != steps:
            raise click.UsageError(f"--labels needs {steps:g} different words, the lowest first.")
        scale = replace(scale, labels=labels)
    return replace(scale, continuous=scale.continuous or continuous)


def _read_options(given: dict[str, Any]) -> ReadOptions:
    """Take the reading options out of `given`."""
    codes = (code.strip() for codes in given.pop("missing") for code in codes.split(","))
    given["missing"] = tuple(filter(None, codes))
    try:
        return ReadOptions(**{field.name: given.pop(field.name) for field in fields(ReadOptions)})
    except ValueError as error:
        raise click.UsageError(str(error)) from error
