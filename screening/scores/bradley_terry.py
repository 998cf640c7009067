"""The Bradley-Terry model: the log-odds of a choice is the difference of two strengths."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from screening.votes import Codes, Floats, Mask

PRIOR_SD = 3.0
_MOST_ROUNDS = 200


@dataclass(frozen=True)
class Fit:
    """The Bradley-Terry fit of one group of items that comparisons link.

    Attributes:
        items: The items' codes.
        strength: Each item's log-strength, centred on 0 within the group.
        se: The standard error of each strength.
        deviance: How far the choices depart from the model; 0 is a perfect fit.
        df: The deviance's degrees of freedom: pairs compared - (items - 1).
        prior: Whether some items never won or never lost against the rest. The likelihood then has
            no maximum, so a normal prior with SD `PRIOR_SD` was put on the strengths.
    """

    items: Codes
    strength: Floats
    se: Floats
    deviance: float
    df: int
    prior: bool


@dataclass(frozen=True)
class Strengths:
    """The strengths of all items, from one fit per linked group.

    Attributes:
        strength: By item, the log-strength, centred on 0 within each of `fits`. NaN for an item
            that was never compared.
        se: By item, the standard error of that strength, or NaN likewise.
        fits: The fit of each group. Strengths compare only within one.
    """

    strength: Floats
    se: Floats
    fits: list[Fit]


def bradley_terry(wins: ArrayLike) -> Strengths:
    """Fit Bradley-Terry strengths to a table of wins, each linked group of items by itself.

    Args:
        wins: A square table in which `wins[i][j]` counts how often i was preferred to j, with half
            a win each for a tie. The diagonal is ignored.
    """
    table = np.array(wins, np.float64)
    np.fill_diagonal(table, 0)
    strength, se = np.full((2, len(table)), np.nan)
    fits = []
    winners, losers = np.nonzero(table)
    for items in linked_groups(winners, losers, len(table)):
        fit = fit_linked(table[np.ix_(items, items)], items)
        fits.append(fit)
        strength[items], se[items] = fit.strength, fit.se
    return Strengths(strength, se, fits)


def linked_groups(first: Codes, second: Codes, size: int) -> list[Codes]:
    """Find the groups of two or more items that chains of comparisons connect.

    Args:
        first: One item of each compared pair.
        second: The other item of each pair.
        size: The number of items.

    Returns:
        Each group's item codes, ascending. The groups are ordered by their first item.
    """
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
    """Fit the strengths of one linked group by maximum likelihood, with Newton's method.

    Source: the Bradley-Terry model. Ours: the weak prior where the likelihood has no maximum.

    Args:
        wins: The group's square table of wins, as for `bradley_terry`, with 0 on the diagonal.
        items: The code of the item in each row, which is only passed on to the result.
    """
    size = len(wins)
    comparisons = wins + wins.T
    prior = not (_all_reached(wins > 0) and _all_reached(wins.T > 0))
    precision = 1 / PRIOR_SD**2 if prior else 0.0
    strength = np.zeros(size)
    for _ in range(_MOST_ROUNDS):
        chance = np.exp(_log_chance(strength))
        gradient = (wins - comparisons * chance).sum(axis=1) - precision * strength
        step = np.linalg.solve(_information(comparisons, chance, precision), gradient)
        if np.abs(step).max() < 1e-11:
            break
        strength = _take_step(wins, strength, step, precision)
    strength -= strength.mean()
    log_chance = _log_chance(strength)
    covariance = np.linalg.inv(_information(comparisons, np.exp(log_chance), precision))
    # Taking out the direction in which all strengths move together leaves the pseudo-inverse.
    se = np.sqrt(np.maximum(np.diag(covariance) - 1 / (size * (1 + precision)), 0))
    won = wins > 0
    deviance = 2 * (wins[won] * (np.log(wins[won] / comparisons[won]) - log_chance[won])).sum()
    df = int(np.count_nonzero(comparisons)) // 2 - (size - 1)
    return Fit(items, strength, se, max(float(deviance), 0.0), df, prior)


def _log_chance(strength: Floats) -> Floats:
    """Return the table whose [i, j] is the log of the chance that i is preferred to j."""
    log_chance: Floats = -np.logaddexp(0, strength[None, :] - strength[:, None])
    return log_chance


def _information(comparisons: Floats, chance: Floats, precision: float) -> Floats:
    """Return the information matrix, made invertible by giving the common level an eigenvalue."""
    shared = comparisons * chance * chance.T
    information: Floats = np.diag(shared.sum(axis=1) + precision) - shared + 1 / len(comparisons)
    return information


def _take_step(wins: Floats, strength: Floats, step: Floats, precision: float) -> Floats:
    """Return the strengths after Newton's `step`, which is halved until it does not overshoot."""

    def log_posterior(at: Floats) -> float:
        return float((wins * _log_chance(at)).sum() - precision * (at @ at) / 2)

    start = log_posterior(strength)
    while np.abs(step).max() > 1e-3 and log_posterior(strength + step) < start:
        step = step / 2
    return strength + step


def _all_reached(beats: Mask) -> bool:
    """Return whether chains of `beats[i, j]` lead from the first item to every other."""
    reached = newest = np.arange(len(beats)) == 0
    while newest.any():
        newest = beats[newest].any(axis=0) & ~reached
        reached = reached | newest
    return bool(reached.all())
