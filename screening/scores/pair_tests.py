"""Exact tests on the choices made for one pair of clips."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from screening.grouped import distinct, means, sums
from screening.panel import assign_codes
from screening.votes import Codes, Floats, Mask, Votes

SIGNIFICANT = 0.05
# Where more of an SRC's choices than one in this many are repeats, the subject is the unit.
ONE_REPEAT_IN = 10

Counts = tuple[int, int]


@dataclass(frozen=True)
class Tally:
    """The choices per pair of different items, whichever was shown first. One row per pair.

    Attributes:
        a: The lower stimulus code of each pair.
        b: The higher one.
        a_wins: How often `a` was preferred. Where the subject is the unit, by how many subjects.
        b_wins: The same for `b`.
        ties: The same for neither.
        for_a: The wins of `a` in the fit. A tie is half a win, and where the subject is the unit
            their repeats share one.
        for_b: The same for `b`.
    """

    a: Codes
    b: Codes
    a_wins: Codes
    b_wins: Codes
    ties: Codes
    for_a: Floats
    for_b: Floats


def between_two_clips(votes: Votes) -> Votes:
    """Return the 2AFC `votes` without those in which a clip was shown against itself."""
    return votes.take(votes.stimulus != votes.second)


def paired(votes: Votes) -> tuple[Codes, Codes, Codes, Floats]:
    """Sort the 2AFC `votes` into pairs of items, whichever was shown first.

    Returns:
        Each pair's lower item a and higher item b; and each vote's pair and its value for a.
    """
    first, size = votes.stimulus, max(len(votes.stimuli), 1)
    second = first if votes.second is None else votes.second
    keys, pair = distinct(np.minimum(first, second) * size + np.maximum(first, second), size**2)
    return keys // size, keys % size, pair, np.where(first < second, votes.value, 1 - votes.value)


def in_repeated_srcs(votes: Votes) -> Mask:
    """Mark the 2AFC `votes` of each SRC in which over a tenth of the choices are repeats.

    A repeat is a subject's further choice between the same two clips, in either order.
    """
    a, _, pair, _ = paired(votes)
    src = assign_codes(stimulus.src for stimulus in votes.stimuli)[1][a] + 1
    size = max(len(votes.subjects), 1)
    seen, _ = distinct(pair * size + votes.subject, len(a) * size)
    choices, firsts = np.bincount(src[pair]), np.bincount(src[seen // size])
    repeated: Mask = ONE_REPEAT_IN * (choices - firsts) > choices
    return repeated[src[pair]]


def tally(votes: Votes, by_subject: Mask) -> Tally:
    """Count the 2AFC `votes` per pair of items, leaving out any item shown against itself.

    Args:
        votes: The choices.
        by_subject: Marks those for which the subject is the unit: their repeats count as one
            choice, which goes to their majority.
    """
    two_items = votes.stimulus != votes.second
    votes, by_subject = votes.take(two_items), by_subject[two_items]
    a, b, pair, for_a = paired(votes)
    size = len(votes.subjects) + len(votes)
    chooser = np.where(by_subject, votes.subject, len(votes.subjects) + np.arange(len(votes)))
    units, unit = np.unique(pair * size + chooser, return_inverse=True)
    pair, for_a = units // max(size, 1), means(unit, for_a, len(units))
    a_wins, b_wins, ties = (
        np.bincount(pair[chosen], minlength=len(a))
        for chosen in (for_a > 0.5, for_a < 0.5, for_a == 0.5)
    )
    return Tally(
        a, b, a_wins, b_wins, ties, sums(pair, for_a, len(a)), sums(pair, 1 - for_a, len(a))
    )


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
    # Rounding decides which equally extreme tables scipy counts, and so it can depend on which clip
    # is named first. The larger p counts more of them.
    mirrored = barnard_p_as_ordered(one[::-1], other[::-1])
    return max(barnard_p_as_ordered(one, other), mirrored)


def barnard_p_as_ordered(one: Counts, other: Counts) -> float:
    """Return scipy's p for the arguments of `barnard_p`, in the order given."""
    from scipy.stats import barnard_exact

    # scipy takes each group as a column.
    return float(barnard_exact([[one[0], other[0]], [one[1], other[1]]]).pvalue)


@dataclass(frozen=True)
class ChoiceSteps:
    """The steps of scoring 2AFC that an earlier revision of the methods may replace.

    Attributes:
        tested: Leaves out the choices that enter no test.
        counted_by_subject: Marks the choices for which the subject is the unit.
        barnard_p: Compares two labs' choices on one pair.
    """

    tested: Callable[[Votes], Votes] = between_two_clips
    counted_by_subject: Callable[[Votes], Mask] = in_repeated_srcs
    barnard_p: Callable[[Counts, Counts], float] = barnard_p
