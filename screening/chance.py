"""How likely an honest subject is to show a pattern, so that nobody is accused of chance."""

import numpy as np

from screening.votes import Floats

# The chance, for each kind of accusation, that anyone in an honest panel draws it.
FALSE_ALARM = 0.005


def at_least(successes: int, chances: Floats) -> float:
    """Return the chance that `successes` or more of the trials with these `chances` succeed."""
    by_failures = np.zeros(len(chances) - successes + 1)
    by_failures[0] = 1
    for chance in chances.tolist():
        failed = by_failures[:-1] * (1 - chance)
        by_failures *= chance
        by_failures[1:] += failed
    return float(by_failures.sum())
