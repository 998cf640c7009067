"""Where a file departs from what was recomputed."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest
from typing import Any

from experiments.releases.opening import Opened, problem, reading
from experiments.releases.packaging import CHECKSUMS, CITATION, MANIFEST, REPORT
from screening.findings import Finding

# Wide enough for another machine's rounding, and for an iteration that stops a round apart.
TOLERANCE = 1e-7
MOST_LISTED = 3

_ID_COLUMNS = {"experiment", "lab", "subject", "pvs", "src", "hrc", "dimension", "against"}


def compare_file(release: Opened, name: str, expected: bytes, source: str) -> list[Finding]:
    """Compare a table or JSON file by its values with the one that `source` gives."""
    found = release.content(name)
    if found == expected:
        return []
    with reading(name):
        if name.endswith(".json"):
            return differing(name, differences(json.loads(found), json.loads(expected)), source)
        return differing(name, _table_differences(rows(name, found), rows(name, expected)), source)


def foreign_files(release: Opened, data_files: Iterable[str]) -> list[Finding]:
    names = release.files.keys() - {*data_files, REPORT, CITATION, MANIFEST, CHECKSUMS}
    return [
        problem("release-extra", f"{name} is no part of such a release.", name)
        for name in sorted(names)
    ]


def differing(name: str, places: Iterable[str], source: str) -> list[Finding]:
    """One finding that lists the first few places and counts the rest, or none."""
    remaining = iter(places)
    listed = list(islice(remaining, MOST_LISTED))
    if not listed:
        return []
    more = sum(1 for _ in remaining)
    where = "; ".join([*listed, f"and {more:,} more"] if more else listed)
    return [problem("release-differs", f"{name} does not agree with {source}: {where}.", name)]


def differences(found: Any, expected: Any, place: str = "") -> Iterator[str]:
    """Each place where two JSON values differ by more than rounding."""
    if isinstance(found, dict) and isinstance(expected, dict):
        for key in expected | found:
            yield from differences(found.get(key), expected.get(key), f"{place}.{key}".lstrip("."))
    elif isinstance(found, list) and isinstance(expected, list):
        if len(found) != len(expected):
            yield f"{place} has {len(found):,} entries, not {len(expected):,}"
            return
        for index, pair in enumerate(zip(found, expected, strict=True)):
            yield from differences(*pair, f"{place}[{index}]")
    elif found != expected and not _close(found, expected):
        yield f"{place} is {json.dumps(found):.60}, not {json.dumps(expected):.60}"


def rows(name: str, content: bytes) -> list[list[str]]:
    text = io.StringIO(content.decode("utf-8-sig"), newline="")
    try:
        return list(csv.reader(text, delimiter="\t" if name.endswith(".tab") else ","))
    except csv.Error as error:
        raise ValueError(str(error)) from error


def _table_differences(found: list[list[str]], expected: list[list[str]]) -> Iterator[str]:
    if len(found) != len(expected):
        yield f"it has {len(found):,} rows, not {len(expected):,}"
        return
    for number, (row, right_row) in enumerate(zip(found, expected, strict=True), 1):
        for column, cell, right in zip_longest(expected[0], row, right_row):
            if cell != right and (column in _ID_COLUMNS or not _close_text(cell, right)):
                yield f"row {number}, column {column} is {cell!r:.60}, not {right!r:.60}"


def _close_text(found: str | None, expected: str | None) -> bool:
    try:
        return _close(float(found or ""), float(expected or ""))
    except ValueError:
        return False


def _close(found: Any, expected: Any) -> bool:
    numbers = all(type(value) in (int, float) for value in (found, expected))
    return numbers and math.isclose(found, expected, rel_tol=0, abs_tol=TOLERANCE)
