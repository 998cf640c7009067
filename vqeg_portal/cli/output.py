"""What every analysis command prints, and how it ends."""

import json
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from screening.findings import Finding, errors_in

INPUT_HAS_ERRORS = 1

# A cell or a file name must not be able to steer the terminal or break a table's line.
_CONTROLS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0)], " ")
_COLOURS = {"error": "red", "warning": "yellow", "info": "blue"}


def print_json(result: Mapping[str, Any]) -> None:
    """Print `result` as one line of strict JSON, in which NaN is an error."""
    click.echo(json.dumps(result, allow_nan=False, check_circular=False))


def print_line(text: str = "", **style: Any) -> None:
    """Print `text` in a `style` of `click.secho`, with control characters as spaces."""
    click.secho(_encodable(text.translate(_CONTROLS)), **style)


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[Any]], title: str | None = None, digits: int = 3
) -> None:
    """Print a table in aligned columns, after a blank line.

    Args:
        header: The columns' headings.
        rows: A value per column in each. Numbers stand to the right, and None is a dash.
        title: Printed above the table.
        digits: The decimals that floats are rounded to.
    """
    rows = list(rows)
    cells = [[_cell(value, digits) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(header, *cells, strict=True)]
    numeric = [any(_is_number(row[at]) for row in rows) for at in range(len(header))]

    def line(texts: Sequence[str]) -> str:
        placed = zip(texts, widths, numeric, strict=True)
        return "  ".join(t.rjust(w) if right else t.ljust(w) for t, w, right in placed).rstrip()

    print_line()
    if title:
        print_line(title, bold=True)
    print_line(line(header), bold=True)
    if cells:
        click.echo(_encodable("\n".join(line(row).translate(_CONTROLS) for row in cells)))


def print_rows(
    rows: Sequence[Mapping[str, Any]], columns: Mapping[str, str], title: str | None = None
) -> None:
    """Print JSON objects as a table, or nothing if they have no values to show.

    Args:
        rows: One object per line.
        columns: The heading of each key to show. A column with nothing in it is left out.
        title: Printed above the table.
    """
    keys = [key for key in columns if any(row.get(key) is not None for row in rows)]
    if keys:
        cells = ([row.get(key) for key in keys] for row in rows)
        print_table([columns[key] for key in keys], cells, title)


def readable_p(p: float | None) -> float | str | None:
    """Write a `p` under 0.001 as "<0.001", so that it is not rounded to zero."""
    return "<0.001" if p is not None and p < 0.001 else p


def print_findings(findings: Sequence[Finding], alone: bool = False) -> None:
    """Print each finding with its place, its fix, and the flags that answer its question.

    Args:
        findings: In the order to print them.
        alone: Whether they are all the output, and so need no blank line above.
    """
    if findings and not alone:
        print_line()
    for finding in findings:
        more = f" ({finding.more:,} more like this.)" if finding.more else ""
        text = f"{finding.severity}: {_place(finding)}{finding.message}{more}"
        print_line(text, fg=_COLOURS[finding.severity])
        if finding.fix:
            print_line(f"  {finding.fix}")
        for choice in finding.choices:
            print_line(f"  {choice.label}: {_as_flags(choice.options)}")


@contextmanager
def progress_bar(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """Draw a progress bar on stderr, if that is a terminal.

    Args:
        label: Written beside the bar.
        total: How many steps there are.

    Yields:
        A function to call with the number of steps done.
    """
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done: bar.update(task, completed=done)


def finish(findings: Iterable[Finding]) -> None:
    """Exit 1 if any finding is an error."""
    if errors_in(findings):
        raise click.exceptions.Exit(INPUT_HAS_ERRORS)


def fail(findings: Sequence[Finding], as_json: bool) -> NoReturn:
    """Print the findings alone, and exit 1."""
    if as_json:
        print_json({"findings": [finding.to_json() for finding in findings]})
    else:
        print_findings(findings, alone=True)
    raise click.exceptions.Exit(INPUT_HAS_ERRORS)


def _encodable(text: str) -> str:
    """Escape the characters that the console cannot encode."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _cell(value: Any, digits: int) -> str:
    if value is None:
        return "-"
    if isinstance(value, list):
        return " / ".join(_cell(item, digits) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:z.{digits}f}" if isinstance(value, float) else str(value)


def _place(finding: Finding) -> str:
    """Return a prefix such as "votes.csv, row 3: ", or nothing if the finding has no place."""
    parts = [finding.file] if finding.file else []
    within_file = {"sheet": finding.sheet, "row": finding.row, "column": finding.column}
    parts += [f"{name} {value}" for name, value in within_file.items() if value]
    return f"{', '.join(parts)}: " if parts else ""


def _as_flags(options: Mapping[str, Any]) -> str:
    """Write the reading options of a choice as the flags to type."""
    flags = []
    for name, given in options.items():
        flag = f"--{name.replace('_', '-')}"
        for value in given if isinstance(given, list | tuple) else [given]:
            flags.append(f"{flag}={_quoted(str(value))}")
    return " ".join(flags)


def _quoted(text: str) -> str:
    """Quote `text` for a shell, if it needs it.

    Double quotes suit every shell, unless the text holds what a shell expands inside them.
    """
    quoted = shlex.quote(text)
    if quoted == text:
        return text
    special_in_double_quotes = set(text) & set('"$`\\!')
    return quoted if special_in_double_quotes else f'"{text}"'
