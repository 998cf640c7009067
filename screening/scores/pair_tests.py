"""Exact tests on the choices made for one pair of clips."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from screening.grouped import distinct
from screening.votes import Codes, Floats, Votes

SIGNIFICANT = 0.05

Counts = tuple[int, int]


@dataclass(frozen=True)
class Tally:
    """The choices per pair of different items, whichever was shown first. One row per pair.

    Attributes:
        a: The lower stimulus code of each pair.
        b: The higher one.
        a_wins: How often `a` was preferred.
        b_wins: How often `b` was preferred.
        ties: How often neither was.
    """

    a: Codes
    b: Codes
    a_wins: Codes
    b_wins: Codes
    ties: Codes


def tally(votes: Votes) -> Tally:
    """Count the 2AFC `votes` per pair of items, leaving out any item shown against itself."""
    second = votes.stimulus if votes.second is None else votes.second
    two_items = votes.stimulus != second
    first, second, value = votes.stimulus[two_items], second[two_items], votes.value[two_items]
    size = max(len(votes.stimuli), 1)
    keys, pair = distinct(np.minimum(first, second) * size + np.maximum(first, second), size**2)
    for_a = np.where(first < second, value, 1 - value)
    a_wins, b_wins, ties = (
        np.bincount(pair[chosen], minlength=len(keys))
        for chosen in (for_a > 0.5, for_a < 0.5, for_a == 0.5)
    )
    return Tally(keys // size, keys % size, a_wins, b_wins, ties)


def binomial_p(wins: ArrayLike, losses: ArrayLike) -> Floats:
    """Return the p of the two-sided exact binomial test of `wins` and `losses` against 50:50."""
    from scipy.special import bdtr

    fewer, total = np.minimum(wins, losses), np.add(wins, losses)
    p: Floats = np.minimum(2 * bdtr(fewer, total, 0.5), 1.0)
    return p


def barnard_p(one: Counts, other: Counts) -> float:
    """Return the p of Barnard's two-sided exact test between two groups, on one pair of clips.

    Args:
        one: The first group's wins and losses for one clip of the pair.
        other: The second group's, for the same clip.
    """
    from scipy.stats import barnard_exact

    # scipy takes each group as a column.
    return float(barnard_exact([[one[0], other[0]], [one[1], other[1]]]).pvalue)
