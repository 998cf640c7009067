"""Refusals for values and files that cannot be read."""

from collections.abc import Iterator
from contextlib import contextmanager

from experiments.common.errors import Invalid
from screening.findings import Finding, InputError
from screening.planning.fields import BadValues


@contextmanager
def refusing_bad_input(field: str = "file") -> Iterator[None]:
    """Turns the library's complaints into a refusal. Those about a file go to `field`."""
    try:
        yield
    except BadValues as bad:
        raise Invalid(**bad.by_field) from None
    except InputError as error:
        raise Invalid(**{field: " ".join(map(in_words, error.findings))}) from None


def in_words(finding: Finding) -> str:
    parts = (
        finding.file,
        finding.row and f"row {finding.row}",
        finding.column and f"column {finding.column}",
    )
    place = ", ".join(str(part) for part in parts if part)
    more = finding.more and f"There are {finding.more:,} more."
    words = (place and f"{place}:", finding.message, finding.fix, more)
    return " ".join(str(word) for word in words if word)
