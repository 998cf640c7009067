"""Which of the usual scales a set of votes was given on."""

import numpy as np

from screening.grouped import means
from screening.methods import Scale
from screening.votes import Floats, Mask, Votes

# Narrowest first.
_STEPPED = ((1, 5), (0, 4), (0, 5), (-3, 3), (1, 7), (0, 6), (1, 9), (1, 10), (0, 10), (-5, 5))
_SLIDERS = ((0, 1), (1, 5), (0, 5), (-1, 1), (-3, 3), (0, 10), (-10, 10), (0, 100), (-100, 100))
# Fewer votes than this beyond a scale's ends are slips, which the reader then points out.
_SLIPS = 0.01
_FRACTIONS_OF_A_SLIDER = 0.2
_USUAL_CODES = (0, -1, 9, -9, 99, -99)
_STANDARD_ERRORS = 3
_ENOUGH_TO_TELL = 10


def scale_of(votes: Votes) -> Scale | None:
    """The narrowest usual scale that holds these votes, or None if none does.

    A few slips, or a code for "no vote", do not widen the scale: it would take them for votes.
    """
    values = votes.value[~_codes_for_no_vote(votes)]
    is_slider = np.mean(values != np.round(values)) >= _FRACTIONS_OF_A_SLIDER
    stepped = [] if is_slider else [Scale(low, high) for low, high in _STEPPED]
    sliders = [Scale(low, high, continuous=True) for low, high in _SLIDERS]
    return next((scale for scale in stepped + sliders if _holds(scale, values)), None)


def _holds(scale: Scale, values: Floats) -> bool:
    beyond = np.count_nonzero((values < scale.low) | (values > scale.high))
    return bool(beyond <= max(1, _SLIPS * len(values)))


def _codes_for_no_vote(votes: Votes) -> Mask:
    """Mark the values at either end that may stand for "no vote".

    A scale's true end falls on the worst or the best clips, and a code on any. Few cells cannot
    show that, so the value must also stand apart, be a usual code, or be frequent.
    """
    marked = np.zeros(len(votes), np.bool_)
    for side in (-1, 1, -1, 1):
        levels = np.unique(side * votes.value[~marked])
        if len(levels) < 4:
            break
        end, stands_apart = side * levels[-1], levels[-1] - levels[-2] > np.ptp(levels[:-1]) / 3
        at_end, next_in = votes.value == end, votes.value == side * levels[-2]
        others = ~marked & ~at_end
        if _follows_quality(votes, at_end, others, side):
            continue
        is_frequent = np.count_nonzero(at_end) >= _ENOUGH_TO_TELL
        differs = is_frequent and _follows_quality(votes, next_in, others & ~next_in, side)
        if stands_apart or end in _USUAL_CODES or differs:
            marked |= at_end
    return marked


def _follows_quality(votes: Votes, cells: Mask, others: Mask, side: int) -> bool:
    """Whether `cells` lie on clips that the `others` rate clearly low (`side` -1) or high (1)."""
    quality = means(votes.stimulus[others], votes.value[others], len(votes.stimuli))
    here, overall = quality[votes.stimulus[cells]], quality[votes.stimulus[cells | others]]
    if np.isnan(here).all():
        return False
    lead = side * (np.nanmean(here) - np.nanmean(overall))
    return bool(lead > _STANDARD_ERRORS * np.nanstd(overall) / np.sqrt(np.isfinite(here).sum()))
