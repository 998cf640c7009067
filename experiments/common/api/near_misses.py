"""Telling a mistyped name from one that means nothing to the API."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

# One slip in four letters is 0.75 alike, and `status` to `state` 0.73; `date` to `state` is 0.67.
_LEAST_LIKENESS = 0.72
_LONGEST_NAME = 100


def probably_meant(name: str, known: Collection[str]) -> str | None:
    """The one of the `known` names that `name` nearly is, or None if it is like none of them.

    Near are another case or punctuation (`pageSize`), a slip of the keys (`stauts`), and a known
    name with words after it (`status__in`). A word before it makes it another's (`utm_campaign`).
    """
    name = name[:_LONGEST_NAME]
    without_prefix = name.strip("_").partition("_")[2]
    likeness = {each: _likeness(name, each) for each in known}
    near = [
        each
        for each in known
        if likeness[each] >= _LEAST_LIKENESS and likeness[each] > _likeness(without_prefix, each)
    ]
    if near:
        return max(near, key=likeness.__getitem__)
    leading = (each for each in known if re.match(rf"{re.escape(each)}[\W_]", name))
    return max(leading, key=len, default=None)


def _likeness(one: str, other: str) -> float:
    """From 0 to 1. The same letters in another order are always near, even in a short name."""
    one, other = (re.sub(r"[\W_]", "", name.casefold()) for name in (one, other))
    ratio = SequenceMatcher(None, one, other).ratio()
    return max(ratio, _LEAST_LIKENESS) if sorted(one) == sorted(other) else ratio
