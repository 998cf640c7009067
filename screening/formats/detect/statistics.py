"""Telling a column of votes from a column computed from them. Blocks hold NaN for no vote."""

import numpy as np

from screening.votes import Floats

_ROUNDING = 0.0501
_TELLING_ROWS = 15


def row_means(block: Floats) -> Floats:
    counts = (~np.isnan(block)).sum(axis=1)
    means: Floats = np.nansum(block, axis=1) / np.where(counts, counts, np.nan)
    return means


def mean_position(block: Floats) -> int | None:
    """The first column that is the mean of all those before it."""
    if block.shape[1] < 3 or len(block) < 3:
        return None
    known = ~np.isnan(block)
    counts = np.cumsum(known, axis=1)[:, :-1]
    means = np.nancumsum(block, axis=1)[:, :-1] / np.where(counts, counts, np.nan)
    later = block[:, 1:]
    agrees = (np.abs(later - means) <= _ROUNDING).sum(axis=0)
    is_mean = (agrees >= 0.9 * len(block)) & (np.abs(later - np.round(later)) > 0).any(axis=0)
    is_mean[0] = False
    return int(np.argmax(is_mean)) + 1 if is_mean.any() else None


def is_extreme(own: Floats, block: Floats) -> bool:
    """Whether `own` is each row's highest value, or its lowest, but for a stale cell or two."""
    if not block.size:
        return False
    extremes = np.fmax.reduce(block, axis=1), np.fmin.reduce(block, axis=1)
    known = np.count_nonzero(~np.isnan(own))
    return any(np.count_nonzero(own == extreme) > 0.8 * known for extreme in extremes)


def chance_of_statistic(own: Floats, block: Floats) -> float:
    """Return the chance that a real subject would match a row statistic as often as `own` does.

    The statistics are the rounded mean, the range and the quartiles of each row of `block`. The
    chance is that of the block's best-matching subject, and 1 if `own` follows none of them.
    """
    if block.shape[1] < 4 or np.count_nonzero(~np.isnan(own)) < _TELLING_ROWS:
        return 1.0
    ordered, mean = np.sort(block, axis=1), row_means(block)
    rows, last = np.arange(len(own)), np.maximum((~np.isnan(block)).sum(axis=1) - 1, 0)
    spread = ordered[rows, last] - ordered[:, 0]
    telling = (spread > 0) & ~np.isnan(own)
    bounds = [(mean - 0.5, mean + 0.5), (spread, spread)]
    for place in (last * quantile for quantile in (0, 0.25, 0.5, 0.75, 1)):
        below, above = np.floor(place).astype(int), np.ceil(place).astype(int)
        bounds.append((ordered[rows, below], ordered[rows, above]))
    chances = [1.0]
    for low, high in bounds if telling.sum() >= _TELLING_ROWS else ():
        if (hits := ((low <= own) & (own <= high))[telling]).mean() >= 0.97:
            usual = ((low <= block.T) & (high >= block.T))[:, telling].mean(axis=1).max()
            chances.append(float(usual ** hits.sum()))
    return min(chances)


def is_whole(values: Floats) -> bool:
    return not (np.abs(values - np.round(values)) > 0).any()


def looks_turned(block: Floats) -> bool:
    """Whether the columns are the PVSs: clips differ far more than subjects do in strictness."""
    known = ~np.isnan(block)
    if min(block.shape) < 3 or not known.any():
        return False
    centred = np.where(known, block - block[known].mean(), 0)
    rows, across = (
        float(np.mean((centred.sum(axis) / np.maximum(known.sum(axis), 1)) ** 2)) for axis in (1, 0)
    )
    noise = float(np.mean(centred[known] ** 2)) / len(block)
    return across > 2 * rows and across > 2 * noise


def correlation(own: Floats, block: Floats) -> float:
    means = row_means(block)
    both = ~np.isnan(own + means)
    if both.sum() < 3:
        return 0.0
    a, b = own[both] - own[both].mean(), means[both] - means[both].mean()
    spread = float(np.sqrt(a @ a) * np.sqrt(b @ b))
    return float(a @ b) / spread if spread else 0.0


def are_other_people(one: Floats, two: Floats) -> bool:
    """Return whether the blocks `one` and `two` hold the votes of different people.

    Two panels agree on the PVSs, but the n-th column of one does not deviate from its panel's mean
    as the n-th of the other does.
    """
    strays = [(block - row_means(block)[:, None]).reshape(-1, 1) for block in (one, two)]
    apart = bool(np.isnan(row_means(one) + row_means(two)).all())
    agree = apart or correlation(row_means(one), two) > 0.5
    return agree and correlation(strays[0][:, 0], strays[1]) < 0.5


def is_patterned(values: Floats) -> bool:
    """Whether whole numbers run as ids do: 1 1 1 2 2 2 in equal runs, or 1 2 3 1 2 3."""
    if len(values) < 8 or not (values == np.round(values)).all():
        return False
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    runs, steps = np.diff(starts), np.diff(values[starts])
    if len(values) > 15 and len(starts) > 1 and (steps == 1).all():
        return True
    if len(starts) < 3 or (runs != runs[0]).any():
        return False
    resets = np.flatnonzero(steps < 0)
    if not len(resets):
        return True
    period, levels = int(resets[0]) + 1, values[starts]
    return period > 2 and bool((levels[period:] == levels[:-period]).all())
