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
    """Choices per pair of different items, whichever was shown first; `a` is the lower code."""

    a: Codes
    b: Codes
    a_wins: Codes
    b_wins: Codes
    ties: Codes


def tally(votes: Votes) -> Tally:
    second = votes.stimulus if votes.second is None else votes.second
    real = votes.stimulus != second
    first, second, value = votes.stimulus[real], second[real], votes.value[real]
    size = max(len(votes.stimuli), 1)
    keys, pair = distinct(np.minimum(first, second) * size + np.maximum(first, second), size**2)
    for_a = np.where(first < second, value, 1 - value)
    a_wins, b_wins, ties = (
        np.bincount(pair[chosen], minlength=len(keys))
        for chosen in (for_a > 0.5, for_a < 0.5, for_a == 0.5)
    )
    return Tally(keys // size, keys % size, a_wins, b_wins, ties)


def binomial_p(wins: ArrayLike, losses: ArrayLike) -> Floats:
    """The two-sided exact binomial test against 50:50."""
    from scipy.special import bdtr

    fewer, total = np.minimum(wins, losses), np.add(wins, losses)
    p: Floats = np.minimum(2 * bdtr(fewer, total, 0.5), 1.0)
    return p


def barnard_p(one: Counts, other: Counts) -> float:
    """Barnard's two-sided exact test between two groups' wins and losses for one pair."""
    from scipy.stats import barnard_exact

    # scipy takes each group as a column.
    return float(barnard_exact([[one[0], other[0]], [one[1], other[1]]]).pvalue)
