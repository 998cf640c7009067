"""Refusals for values and files that cannot be read."""

from collections.abc import Iterator
from contextlib import contextmanager

from experiments.common.errors import Invalid
from screening.findings import Finding, InputError
from screening.planning.fields import BadValues


@contextmanager
def refusing_bad_input(field: str = "file") -> Iterator[None]:
    """Turn the library's errors about input into `Invalid`.

    Each bad value is reported under its own name, and the findings of an `InputError` under
    `field`.
    """
    try:
        yield
    except BadValues as bad:
        raise Invalid(**bad.by_field) from None
    except InputError as error:
        text = " ".join(map(finding_text, error.findings))
        raise Invalid(**{field: text}).quoting(error.findings) from None


def finding_text(finding: Finding) -> str:
    """Put a finding into one line: its place, message and fix, and how many more there are."""
    place = []
    if finding.file:
        place.append(finding.file)
    if finding.row:
        place.append(f"row {finding.row}")
    if finding.column:
        place.append(f"column {finding.column}")
    prefix = f"{', '.join(place)}:" if place else ""
    more = f"There are {finding.more:,} more." if finding.more else ""
    return " ".join(part for part in (prefix, finding.message, finding.fix, more) if part)
