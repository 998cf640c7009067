"""Thurstone's scale for one linked group of items, in just-objectionable differences (JOD).

Source: pwcmp (Pérez-Ortiz and Mantiuk), with its prior on the distances. Ours: Newton's method, and
what happens where unanimous choices leave a distance without a bound.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.special import log_ndtr

from screening.grouped import sums
from screening.votes import Codes, Floats, Mask

# With this SD, 75% prefer an item that is better by 1.
SIGMA = 1.4826
_PRIOR_FLOOR = 0.1
_MOST_ROUNDS = 200
_LONGEST_STEP = 1.0
_LEVEL_SLOPE = 1e-9
_FLAT_CURVATURE = 1e-5


@dataclass(frozen=True)
class Wins:
    """The choices within one linked group, with a row per pair of items that was compared.

    Attributes:
        size: The number of items.
        a: One item of each pair, counted from 0.
        b: The other.
        for_a: How often `a` was preferred. A tie is half a win.
        for_b: The same for `b`.
    """

    size: int
    a: Codes
    b: Codes
    for_a: Floats
    for_b: Floats

    def both_ways(self) -> Self:
        """Return every pair twice, once in each order."""
        a, b, for_a, for_b = self.a, self.b, self.for_a, self.for_b
        return type(self)(
            self.size,
            np.append(a, b),
            np.append(b, a),
            np.append(for_a, for_b),
            np.append(for_b, for_a),
        )

    def rival_sets(self) -> Codes:
        """Number the sets within which a chain of wins leads from every item to every other.

        Between two such sets, all choices went the same way.
        """
        ordered = self.both_ways()
        won = ordered.for_a > 0
        beats = coo_array((ordered.for_a[won], (ordered.a[won], ordered.b[won])), (self.size,) * 2)
        return np.asarray(connected_components(beats, connection="strong")[1], np.intp)


def fit_jod(wins: Wins, start: Floats | None = None) -> Floats:
    """Return each item's JOD, with the mean at 0.

    The prior is bounded, so it cannot always hold a set of items that never beat the rest. Each
    such set is then given half a win, shared among the pairs in which it lost to another set.

    Args:
        wins: The choices, which must link all items.
        start: Where the search begins. By default all items are equal.
    """
    ordered = wins.both_ways()
    prior = _Prior.of(ordered)
    start = np.zeros(wins.size) if start is None else start / SIGMA
    position, bounded = _minimise(_Objective(ordered, prior), start)
    if not bounded:
        position, _ = _minimise(_Objective(_with_half_wins(wins).both_ways(), prior), start)
    return SIGMA * (position - float(position.mean()))


def _with_half_wins(wins: Wins) -> Wins:
    sets = wins.rival_sets()
    across: Mask = sets[wins.a] != sets[wins.b]
    a_lost = wins.for_a == 0
    loser = sets[np.where(a_lost, wins.a, wins.b)]
    share = 0.5 * across / np.maximum(sums(loser, 1.0 * across, wins.size), 1)[loser]
    return Wins(
        wins.size, wins.a, wins.b, wins.for_a + share * a_lost, wins.for_b + share * ~a_lost
    )


class _Prior(NamedTuple):
    """The distinct outcomes of the ordered pairs, and how many pairs had each.

    Pairs with one outcome give the prior equal columns, so each is computed once.
    """

    won: Floats
    lost: Floats
    pairs: Floats

    @classmethod
    def of(cls, ordered: Wins) -> Self:
        moved_in = 1.0 * (ordered.for_a == 0) - (ordered.for_b == 0)
        # As complex numbers, the two counts sort together far faster than as rows.
        outcomes = (ordered.for_a + moved_in) + 1j * (ordered.for_b - moved_in)
        distinct, pairs = np.unique(outcomes, return_counts=True)
        return cls(distinct.real, distinct.imag, pairs.astype(np.float64))


class _Point(NamedTuple):
    """The objective at one `position`, with the terms that its derivatives use again."""

    position: Floats
    value: float
    distance: Floats
    log_chances: Floats
    shares: Floats
    prior: Floats


class _Objective:
    """Minus the log of likelihood times prior, over positions in units of `SIGMA`."""

    def __init__(self, ordered: Wins, prior: _Prior) -> None:
        identity = np.eye(ordered.size)
        self.incidence = identity[ordered.a] - identity[ordered.b]
        self.counts = np.column_stack((ordered.for_a, ordered.for_b))
        self.outcomes = np.stack((prior.won, prior.lost))
        self.pairs = prior.pairs

    def at(self, position: Floats) -> _Point:
        distance = np.outer(self.incidence @ position, (1, -1))
        log_chances = log_ndtr(distance)
        log_shares = log_chances @ self.outcomes
        # Far smaller shares change no digit, and underflow makes arithmetic many times slower.
        shares = np.exp(np.maximum(log_shares - log_shares.max(axis=0), -100))
        shares /= shares.sum(axis=0)
        prior = shares @ self.pairs + _PRIOR_FLOOR
        value = -(self.counts * log_chances).sum() - np.log(prior).sum()
        return _Point(position, float(value), distance, log_chances, shares, prior)

    def derivatives(self, point: _Point) -> tuple[Floats, Floats]:
        """Return the gradient and the Hessian at `point`."""
        incidence, pairs, shares = self.incidence, self.pairs, point.shares
        hazard = np.exp(-(point.distance**2) / 2 - point.log_chances) / math.sqrt(2 * math.pi)
        first, second = hazard * (1, -1), -hazard * (point.distance + hazard)
        log_slopes = first @ self.outcomes
        slopes = shares * log_slopes
        weight = 1 / point.prior
        weighted = shares * (weight[:, None] - weight @ shares)
        pull = weighted * log_slopes
        gradient = -(self.counts * first).sum(axis=1) - pull @ pairs
        own_curvature = -(self.counts * second).sum(axis=1)
        own_curvature -= (pull * log_slopes + weighted * (second @ self.outcomes)) @ pairs
        # Each column of shares sums to 1, so moving one pair moves the shares of all.
        through_sums = pairs[:, None] * (slopes.T @ incidence)
        of_log_prior = (slopes @ pairs)[:, None] * incidence - shares @ through_sums
        of_log_prior *= weight[:, None]
        mixed = (incidence.T @ pull) @ through_sums
        hessian = (incidence.T * own_curvature) @ incidence + of_log_prior.T @ of_log_prior
        return gradient @ incidence, hessian + mixed + mixed.T


def _minimise(objective: _Objective, start: Floats) -> tuple[Floats, bool]:
    """Go downhill from `start`. Return where that ends, and whether that is a true minimum.

    The search runs to the last digits, so that a release verifies on another machine.
    """
    point = objective.at(start)
    for _ in range(_MOST_ROUNDS):
        gradient, hessian = objective.derivatives(point)
        # Moving all items together changes nothing; the added term gives that direction a cost.
        curvatures, directions = np.linalg.eigh(hessian + 1 / len(start))
        step = -directions @ (gradient @ directions / np.maximum(np.abs(curvatures), 1e-12))
        if np.abs(gradient).max() < _LEVEL_SLOPE:
            bounded = bool(np.abs(curvatures).min() > _FLAT_CURVATURE)
            return point.position + bounded * step, bounded
        point = _downhill(objective, point, step * min(1, _LONGEST_STEP / np.abs(step).max()))
    return point.position, False


def _downhill(objective: _Objective, point: _Point, step: Floats) -> _Point:
    """Take `step`, halved until it does not overshoot by more than rounding."""
    highest = point.value + 1e-12 * (1 + abs(point.value))
    while (reached := objective.at(point.position + step)).value > highest:
        step = step / 2
    return reached
