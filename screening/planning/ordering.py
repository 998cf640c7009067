"""Random orders in which neighbours share neither SRC nor HRC, as far as the design allows.

The weights and the search are our own.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from random import Random

from screening.planning.trials import Trial

# Seeing one scene twice running is worse than seeing one impairment twice.
_SRC_WEIGHT = 2
_MOST_TRIES_WITHOUT_GAIN = 60


def _clash(one: Trial | None, other: Trial | None) -> int:
    """Score two neighbours: 2 for a shared SRC, plus 1 for a shared HRC. None scores 0."""
    if one is None or other is None:
        return 0
    same_src = one.src is not None and one.src == other.src
    same_hrc = one.hrc is not None and one.hrc == other.hrc
    return (_SRC_WEIGHT if same_src else 0) + (1 if same_hrc else 0)


def clashes(order: Sequence[Trial]) -> int:
    """Score `order`: 2 for each pair of neighbours with one SRC, plus 1 for each with one HRC."""
    return sum(_clash(*neighbours) for neighbours in pairwise(order))


def _unavoidable_repeats(values: list[str | None]) -> int:
    """Count how often the commonest value must follow itself, however `values` are ordered."""
    commonest = max(Counter(value for value in values if value is not None).values(), default=0)
    return max(2 * commonest - len(values) - 1, 0)


def fewest_clashes(trials: Sequence[Trial]) -> int:
    """Return a lower bound on the clash score of any order of `trials`."""
    srcs, hrcs = [trial.src for trial in trials], [trial.hrc for trial in trials]
    return _SRC_WEIGHT * _unavoidable_repeats(srcs) + _unavoidable_repeats(hrcs)


def shuffled(trials: Sequence[Trial], random: Random) -> list[Trial]:
    """Put trials in a random order with few clashes.

    After a shuffle, clashes are mended by reversing stretches of the order, which changes
    neighbours only at a stretch's two ends. The search stops at the lower bound, or once it has
    long gained nothing.

    Args:
        trials: The trials, which are left as they are.
        random: The source of every random choice.

    Returns:
        The same trials in their new order. Clashes may remain.
    """
    padded: list[Trial | None] = [None, *random.sample(trials, len(trials)), None]
    excess = clashes([trial for trial in padded if trial]) - fewest_clashes(trials)
    tries_without_gain = 0
    while excess > 0 and tries_without_gain < _MOST_TRIES_WITHOUT_GAIN:
        joints = [at for at in range(len(padded) - 1) if _clash(padded[at], padded[at + 1])]
        gain = _mend(padded, random.choice(joints), random)
        excess -= gain
        tries_without_gain = 0 if gain else tries_without_gain + 1
    return [trial for trial in padded if trial]


def _mend(padded: list[Trial | None], joint: int, random: Random) -> int:
    """Reverse a stretch that lowers the clash score, or else one that leaves it the same.

    Args:
        padded: The order, with None at both ends. It is changed in place.
        joint: One end of the stretch lies between this index and the next.
        random: Picks where the search for the other end begins.

    Returns:
        By how much the score fell.
    """
    chosen, gain = None, 0
    count = len(padded) - 1
    start = random.randrange(count)
    for step in range(count):
        a, b = sorted((joint, (start + step) % count))
        if b - a < 2:
            continue
        before = _clash(padded[a], padded[a + 1]) + _clash(padded[b], padded[b + 1])
        change = before - _clash(padded[a], padded[b]) - _clash(padded[a + 1], padded[b + 1])
        if change > 0:
            chosen, gain = (a, b), change
            break
        if change == 0 and chosen is None:
            chosen = a, b
    if chosen:
        a, b = chosen
        padded[a + 1 : b + 1] = padded[b:a:-1]
    return gain
