"""`--report FILE.html` of `screen` and `compare`: one page with the conclusion and the charts."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from screening.analysis import Analysis

if TYPE_CHECKING:
    from screening.conclusions.result import Comparison


def _checked(context: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
    """Refuse a wrong path before the work. The ending keeps a file of votes from being replaced."""
    if path is None:
        return None
    if path.suffix.lower() not in (".html", ".htm"):
        raise click.BadParameter("It names an HTML file, such as results.html.")
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise click.BadParameter(f"“{path.parent}” is no folder that can be written to.")
    return path


report_option = click.option(
    "--report",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    callback=_checked,
    metavar="FILE.html",
    help="Also write one self-contained page, with the conclusion and the charts.",
)


def write_report(
    path: Path,
    files: Sequence[Path],
    analysis: Analysis | None,
    result: Mapping[str, Any] | None = None,
    comparison: "Comparison | None" = None,
) -> None:
    """Write the page to `path`, and say so on stderr.

    Call it before printing, which a pipe such as `| head` may end early.

    Args:
        path: Where it goes.
        files: The files that were read.
        analysis: Their screening. None if they hold scores and no votes.
        result: Its JSON, if anything was added to that.
        comparison: What was compared. By default, what fits the design, in each dimension.
    """
    # Imported here, as a run without a report must not pay for Django's templates.
    from experiments.charts.renderer import DrawingError
    from experiments.charts.results import Results, Screened
    from experiments.releases.conclusions import fitting_results
    from experiments.releases.results_report import results_report

    screened = None
    if analysis is not None:
        screened = Screened(result or analysis.to_json(), analysis.settings, analysis.votes)
    if comparison is not None:
        results = [Results(screened, comparison.to_json(), comparison.options.dimension)]
    else:
        assert analysis and screened
        results = fitting_results(analysis, screened.result)
    try:
        path.write_bytes(results_report([click.format_filename(f.name) for f in files], results))
    except DrawingError as error:
        raise click.ClickException(f"The report's charts could not be drawn: {error}") from error
    except OSError as error:
        raise click.ClickException(f"Cannot write {path}: {error.strerror}.") from error
    click.echo(f"The report is in {click.format_filename(path)}", err=True)
