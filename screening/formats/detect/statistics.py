"""Telling a column of votes from a column computed from them. Blocks hold NaN for no vote."""

import numpy as np

from screening.methods import Scale
from screening.votes import Codes, Floats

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


def share_extreme(own: Floats, block: Floats) -> float:
    """How often `own` is each row's highest value, or how often its lowest."""
    if not block.size or not (known := np.count_nonzero(~np.isnan(own))):
        return 0.0
    extremes = np.fmax.reduce(block, axis=1), np.fmin.reduce(block, axis=1)
    return float(max(np.count_nonzero(own == extreme) for extreme in extremes) / known)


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


def is_finer(own: Floats, block: Floats) -> bool:
    """Whether most of `own` has decimals, where the block has none. Half steps do not count."""
    broken = np.count_nonzero(np.abs(2 * own - np.round(2 * own)) > 0)
    if broken < max(0.4 * np.count_nonzero(~np.isnan(own)), 4):
        return False
    return sum(map(is_whole, block.T[:20])) > 0.6 * len(block.T[:20])


def is_near_scale(own: Floats, scale: Scale) -> bool:
    """A subject with many slips, half steps, or zeros for "no vote", is still a subject."""
    off = {*own[(own < scale.low) | (own > scale.high)].tolist()}
    some = ((own >= scale.low) & (own <= scale.high)).any() or off <= {0, -1}
    return is_whole(2 * own) and len(off) <= 1 and bool(some) and {*own.tolist()} != {0, 1}


def share_a_range(block: Floats) -> bool:
    """Whether most columns reach the block's middle value, as a panel's do on any scale."""
    known = block[~np.isnan(block)]
    middle = np.median(known) if len(known) else 0
    return bool(np.mean((block <= middle).any(axis=0) & (block >= middle).any(axis=0)) > 0.5)


def lies_apart(own: Floats, block: Floats) -> bool:
    """Whether `own` keeps to a far narrower part of the scale than the block's columns do."""
    spreads = [column[~np.isnan(column)] for column in (own, *block.T[:40])]
    mine, *theirs = (float(column.std()) if len(column) > 5 else 0.0 for column in spreads)
    return 0 < mine < 0.5 * float(np.median(theirs))


def is_even(codes: Codes, least: int = 2) -> bool:
    """Whether there are several values, each as often as the others and `least` times or more."""
    counts = np.bincount(codes)
    return len(counts) > 1 and bool(counts.min() == counts.max() >= least)


def is_in_step(codes: Codes) -> bool:
    """Whether the values change after runs of one length, and come round in one order."""
    starts = np.flatnonzero(np.diff(codes, prepend=-1))
    runs, order = np.diff(starts, append=len(codes)), codes[starts]
    return bool(np.ptp(runs) == 0 and (order == np.arange(len(order)) % (codes.max() + 1)).all())


def is_periodic(own: Floats) -> bool:
    """A design factor takes the same values for each source. A subject who never varies is none."""
    values = own.tolist()
    steps = range(2, len(values) // 4 + 1) if len(values) >= 20 and len(set(values)) > 1 else ()
    return any(values[step:] == values[:-step] for step in steps)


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
