"""A thumbnail of a reading: subjects by PVSs. A right one has stripes, as subjects agree."""

import numpy as np

from screening.methods import Scale
from screening.votes import Votes

SUBJECTS, STIMULI = 24, 48
NO_VOTE = "."


def picture(votes: Votes, scale: Scale) -> tuple[str, ...]:
    """Return a line for each of the first subjects, with a character for each of the first PVSs.

    The character is the vote, from "0" at the bottom of `scale` to "9" at its top, or `NO_VOTE`.
    Of several dimensions the first is shown, and repeats are averaged. 2AFC has no picture.
    """
    if votes.second is not None or not len(votes):
        return ()
    height, width = min(len(votes.subjects), SUBJECTS), min(len(votes.stimuli), STIMULI)
    shown = (votes.subject < height) & (votes.stimulus < width)
    if votes.dimension is not None:
        shown &= votes.dimension == 0
    cell = votes.subject[shown] * width + votes.stimulus[shown]
    counts = np.bincount(cell, minlength=height * width)
    means = np.bincount(cell, votes.value[shown], height * width) / np.maximum(counts, 1)
    shades = np.rint(9 * (means - scale.low) / (scale.high - scale.low)).clip(0, 9).astype(int)
    marks = np.where(counts > 0, shades.astype(str), NO_VOTE).reshape(height, width)
    return tuple(map("".join, marks.tolist()))
