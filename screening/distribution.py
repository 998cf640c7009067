"""How many votes fall on each part of the scale."""

import math

import numpy as np

from screening.methods import Scale
from screening.votes import Codes, Floats

MOST_CATEGORIES = 11
_RANGES = 10


def count_votes(
    values: Floats, group: Codes, groups: int, scale: Scale
) -> tuple[list[str], list[list[int]]]:
    """Count each group's votes in the categories of `scale`.

    The categories are its whole steps, or ten equal ranges if it is continuous or has more than
    `MOST_CATEGORIES` steps, or if some vote lies between two steps. A range includes its low end,
    and the last one both ends.

    Args:
        values: The votes.
        group: Each vote's group, from 0. A vote in group -1 is not counted.
        groups: How many groups there are.
        scale: The scale that they were given on.

    Returns:
        The categories' names from the bottom up, and for each group the number of votes in each.
    """
    steps = range(math.ceil(scale.low), math.floor(scale.high) + 1)
    is_whole = not scale.continuous and bool(np.all(values == np.rint(values)))
    if is_whole and 1 < len(steps) <= MOST_CATEGORIES:
        words = scale.labels if len(scale.labels) == len(steps) else [""] * len(steps)
        names = [f"{step} {word}".strip() for step, word in zip(steps, words, strict=True)]
        category = (values - steps[0]).astype(np.intp)
    else:
        ends = np.linspace(scale.low, scale.high, _RANGES + 1).round(9)
        names = [f"{ends[at]:g} to {ends[at + 1]:g}" for at in range(_RANGES)]
        category = np.searchsorted(ends, values, side="right") - 1
    names = [name.replace("-", "−") if name.startswith("-") else name for name in names]
    cell = (group * len(names) + np.clip(category, 0, len(names) - 1))[group >= 0]
    counts = np.bincount(cell, minlength=groups * len(names)).reshape(groups, len(names))
    return names, counts.tolist()
