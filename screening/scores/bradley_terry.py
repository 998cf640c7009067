"""The Bradley-Terry model: the log-odds of a choice is the difference of two strengths."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from screening.votes import Codes, Floats, Mask

PRIOR_SD = 3.0
_MOST_ROUNDS = 200


@dataclass(frozen=True)
class Fit:
    """The fit of one set of items that comparisons link.

    `prior` says that some never won or never lost against the rest, so that the likelihood has
    no maximum and a normal prior with SD `PRIOR_SD` was put on the strengths.
    """

    items: Codes
    strength: Floats
    se: Floats
    deviance: float
    df: int
    prior: bool


@dataclass(frozen=True)
class Strengths:
    """Centred on 0 within each of `fits`; NaN for an item that was never compared."""

    strength: Floats
    se: Floats
    fits: list[Fit]


def bradley_terry(wins: ArrayLike) -> Strengths:
    """`wins[i][j]` counts how often i was preferred to j, with half a win each for a tie."""
    table = np.array(wins, np.float64)
    np.fill_diagonal(table, 0)
    strength, se = np.full((2, len(table)), np.nan)
    fits = []
    winners, losers = np.nonzero(table)
    for items in linked(winners, losers, len(table)):
        fits.append(fit := fit_linked(table[np.ix_(items, items)], items))
        strength[items], se[items] = fit.strength, fit.se
    return Strengths(strength, se, fits)


def linked(first: Codes, second: Codes, size: int) -> list[Codes]:
    """The sets of two or more items that chains of comparisons connect, by their first item."""
    label = np.arange(size)
    while (label[first] != label[second]).any():
        np.minimum.at(label, label[first], label[second])
        np.minimum.at(label, label[second], label[first])
        while (label[label] != label).any():
            label = label[label]
    order = np.argsort(label, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(label[order])) + 1)
    return [group for group in groups if len(group) > 1]


def fit_linked(wins: Floats, items: Codes) -> Fit:
    size = len(wins)
    games = wins + wins.T
    prior = not (_all_reached(wins > 0) and _all_reached(wins.T > 0))
    precision = prior / PRIOR_SD**2
    strength = np.zeros(size)
    for _ in range(_MOST_ROUNDS):
        chance = np.exp(_log_chance(strength))
        slope = (wins - games * chance).sum(axis=1) - precision * strength
        step = np.linalg.solve(_information(games, chance, precision), slope)
        if np.abs(step).max() < 1e-11:
            break
        strength = _uphill(wins, strength, step, precision)
    strength -= strength.mean()
    log_chance = _log_chance(strength)
    covariance = np.linalg.inv(_information(games, np.exp(log_chance), precision))
    # Taking out the direction in which all strengths move together leaves the pseudo-inverse.
    se = np.sqrt(np.maximum(np.diag(covariance) - 1 / (size * (1 + precision)), 0))
    won = wins > 0
    deviance = 2 * (wins[won] * (np.log(wins[won] / games[won]) - log_chance[won])).sum()
    df = int(np.count_nonzero(games)) // 2 - (size - 1)
    return Fit(items, strength, se, max(float(deviance), 0.0), df, prior)


def _log_chance(strength: Floats) -> Floats:
    log_chance: Floats = -np.logaddexp(0, strength[None, :] - strength[:, None])
    return log_chance


def _information(games: Floats, chance: Floats, precision: float) -> Floats:
    """The information matrix, made invertible by giving the common level an eigenvalue."""
    shared = games * chance * chance.T
    information: Floats = np.diag(shared.sum(axis=1) + precision) - shared + 1 / len(games)
    return information


def _uphill(wins: Floats, strength: Floats, step: Floats, precision: float) -> Floats:
    """Newton's step, halved until it does not overshoot."""

    def height(at: Floats) -> float:
        return float((wins * _log_chance(at)).sum() - precision * (at @ at) / 2)

    start = height(strength)
    while np.abs(step).max() > 1e-3 and height(strength + step) < start:
        step = step / 2
    return strength + step


def _all_reached(beats: Mask) -> bool:
    reached = newest = np.arange(len(beats)) == 0
    while newest.any():
        newest = beats[newest].any(axis=0) & ~reached
        reached = reached | newest
    return bool(reached.all())
