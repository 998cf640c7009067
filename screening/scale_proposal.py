"""Which of the usual scales a set of votes was given on."""

import numpy as np

from screening.methods import Scale
from screening.votes import Floats

# Narrowest first.
_STEPPED = ((1, 5), (0, 4), (0, 5), (-3, 3), (1, 7), (0, 6), (1, 9), (1, 10), (0, 10), (-5, 5))
_SLIDERS = ((0, 1), (1, 5), (0, 5), (-1, 1), (-3, 3), (0, 10), (-10, 10), (0, 100), (-100, 100))
# Fewer votes than this beyond a scale's ends are slips, which the reader then points out.
_SLIPS = 0.01
_FRACTIONS_OF_A_SLIDER = 0.2
_MISSING_CODES = (0, -1, 9, -9, 99, -99)


def scale_of(values: Floats) -> Scale | None:
    """The narrowest usual scale that holds these votes, or None if none does.

    A few slips, or a code for "no vote", do not widen the scale: it would take them for votes.
    """
    is_slider = np.mean(values != np.round(values)) >= _FRACTIONS_OF_A_SLIDER
    stepped = [] if is_slider else [Scale(low, high) for low, high in _STEPPED]
    sliders = [Scale(low, high, continuous=True) for low, high in _SLIDERS]
    return next((scale for scale in stepped + sliders if _holds(scale, values)), None)


def _holds(scale: Scale, values: Floats) -> bool:
    beyond = values[(values < scale.low) | (values > scale.high)]
    for code in _MISSING_CODES:
        if (beyond == code).any() and _is_missing_code(code, scale, values):
            beyond = beyond[beyond != code]
            break
    return len(beyond) <= max(1, _SLIPS * len(values))


def _is_missing_code(code: int, scale: Scale, values: Floats) -> bool:
    """Whether `code`, which lies beyond the scale, may stand for "no vote".

    A 0 below 1 to 5 may, and the reader asks. Below a longer scale it is the lowest vote.
    """
    if code == 0:
        return (scale.low, scale.high) == (1, 5) and bool((values == 5).any())
    below_marks = code == -1 and scale.high == 100
    return below_marks or not (np.abs(values[values != code] - code) <= 1).any()
