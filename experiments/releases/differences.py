"""Finding and wording the differences between a release's files and what was recomputed."""

import json
import math
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest
from typing import Any

from experiments.releases.opening import OpenedRelease, checking_format, error_finding
from experiments.releases.packaging import CHECKSUMS, CITATION, MANIFEST, REPORT
from experiments.releases.table_rows import table_rows
from screening.findings import Finding

# Wide enough for another machine's rounding, and for an iteration that stops a round apart.
TOLERANCE = 1e-7
MOST_LISTED = 3

_ID_COLUMNS = {"experiment", "lab", "subject", "pvs", "src", "hrc", "dimension", "against"}


def compare_file(release: OpenedRelease, name: str, expected: bytes, source: str) -> list[Finding]:
    """Compare one of a release's tables or JSON files, value by value, with what it should hold.

    Args:
        release: The release that holds the file.
        name: The file's name. One that does not end in `.json` is read as a table.
        expected: The recomputed content. Numbers may differ from it by `TOLERANCE`.
        source: What `expected` was computed from, as the message should name it.

    Returns:
        One error if they differ, and otherwise no finding.

    Raises:
        InputError: The file is missing or malformed.
    """
    found = release.content(name)
    if found == expected:
        return []
    with checking_format(name):
        if name.endswith(".json"):
            places = json_differences(json.loads(found), json.loads(expected))
        else:
            places = _table_differences(table_rows(name, found), table_rows(name, expected))
        return mismatch_findings(name, places, source)


def extra_file_findings(release: OpenedRelease, data_files: Iterable[str]) -> list[Finding]:
    """An error for each file that is neither in `data_files` nor one that every release has."""
    names = release.files.keys() - {*data_files, REPORT, CITATION, MANIFEST, CHECKSUMS}
    return [
        error_finding("release-extra", f"{name} is no part of such a release.", name)
        for name in sorted(names)
    ]


def mismatch_findings(name: str, places: Iterable[str], source: str) -> list[Finding]:
    """One error that lists a file's first few differences and counts the rest, or no finding.

    Args:
        name: The file at fault.
        places: A phrase for each difference.
        source: What the file was compared with, as the message should name it.
    """
    remaining = iter(places)
    listed = list(islice(remaining, MOST_LISTED))
    if not listed:
        return []
    more = sum(1 for _ in remaining)
    if more:
        listed.append(f"and {more:,} more")
    where = "; ".join(listed)
    return [
        error_finding("release-differs", f"{name} does not agree with {source}: {where}.", name)
    ]


def json_differences(found: Any, expected: Any, place: str = "") -> Iterator[str]:
    """Yield a phrase for each place where two JSON values differ by more than `TOLERANCE`.

    Args:
        found: The value in the release. A key that is absent counts as null.
        expected: The value that it should be.
        place: The path to both values, such as `quota.valid`. Empty at the top.
    """
    if isinstance(found, dict) and isinstance(expected, dict):
        for key in expected | found:
            yield from json_differences(
                found.get(key), expected.get(key), f"{place}.{key}".lstrip(".")
            )
    elif isinstance(found, list) and isinstance(expected, list):
        if len(found) != len(expected):
            yield f"{place} has {len(found):,} entries, not {len(expected):,}"
            return
        for index, pair in enumerate(zip(found, expected, strict=True)):
            yield from json_differences(*pair, f"{place}[{index}]")
    elif found != expected and not _close(found, expected):
        yield f"{place} is {json.dumps(found):.60}, not {json.dumps(expected):.60}"


def _table_differences(found: list[list[str]], expected: list[list[str]]) -> Iterator[str]:
    """Yield a phrase for each cell that differs. Ids must match as text, even numeric ones."""
    if len(found) != len(expected):
        yield f"it has {len(found):,} rows, not {len(expected):,}"
        return
    for number, (row, expected_row) in enumerate(zip(found, expected, strict=True), 1):
        for column, cell, expected_cell in zip_longest(expected[0], row, expected_row):
            if cell != expected_cell and (
                column in _ID_COLUMNS or not _close_text(cell, expected_cell)
            ):
                yield f"row {number}, column {column} is {cell!r:.60}, not {expected_cell!r:.60}"


def _close_text(found: str | None, expected: str | None) -> bool:
    try:
        return _close(float(found or ""), float(expected or ""))
    except ValueError:
        return False


def _close(found: Any, expected: Any) -> bool:
    both_numbers = all(type(value) in (int, float) for value in (found, expected))
    return both_numbers and math.isclose(found, expected, rel_tol=0, abs_tol=TOLERANCE)
