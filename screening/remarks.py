"""Helpers for the wording of findings about a panel."""

from collections.abc import Sequence
from dataclasses import replace

from screening.findings import Finding

LISTED = 5


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def count(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def listing(names: Sequence[str]) -> str:
    if len(names) > LISTED:
        return f"{', '.join(names[:LISTED])} and {len(names) - LISTED:,} more"
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def first_few(findings: Sequence[Finding]) -> list[Finding]:
    """The first findings of one kind; the last of them counts the rest."""
    if len(findings) <= LISTED:
        return list(findings)
    return [*findings[: LISTED - 1], replace(findings[LISTED - 1], more=len(findings) - LISTED)]
