"""Helpers for the wording of messages: plurals, lists of names, and repeated findings."""

from collections.abc import Sequence
from dataclasses import replace

from screening.findings import Finding

LISTED = 5


def sentence(text: str) -> str:
    """Return `text` with its first letter in upper case, and the rest unchanged."""
    return text[:1].upper() + text[1:]


def count(n: int, noun: str) -> str:
    """Return `n` with `noun` in the singular or plural: "1 vote", "1,200 votes"."""
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def listing(names: Sequence[str]) -> str:
    """Join `names` as "a, b and c". Those past the first `LISTED` are only counted."""
    if len(names) > LISTED:
        return f"{', '.join(names[:LISTED])} and {len(names) - LISTED:,} more"
    all_but_last = ", ".join(names[:-1])
    return " and ".join(part for part in (all_but_last, *names[-1:]) if part)


def first_few(findings: Sequence[Finding]) -> list[Finding]:
    """Return the first `LISTED` of `findings` of one kind. The last's `more` counts the rest."""
    if len(findings) <= LISTED:
        return list(findings)
    *first, last = findings[:LISTED]
    return [*first, replace(last, more=len(findings) - LISTED)]
