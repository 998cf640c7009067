"""Random orders in which neighbours share neither SRC nor HRC, as far as the design allows."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from random import Random

from screening.planning.trials import Trial

# Seeing one scene twice running is worse than seeing one impairment twice.
_SRC_WEIGHT = 2
_PATIENCE = 60


def _clash(one: Trial | None, other: Trial | None) -> int:
    if one is None or other is None:
        return 0
    same_src = one.src is not None and one.src == other.src
    return _SRC_WEIGHT * same_src + (one.hrc is not None and one.hrc == other.hrc)


def clashes(order: Sequence[Trial]) -> int:
    return sum(_clash(*neighbours) for neighbours in pairwise(order))


def _unavoidable(values: list[str | None]) -> int:
    commonest = max(Counter(value for value in values if value is not None).values(), default=0)
    return max(2 * commonest - len(values) - 1, 0)


def fewest_clashes(trials: Sequence[Trial]) -> int:
    """A lower bound."""
    srcs, hrcs = [trial.src for trial in trials], [trial.hrc for trial in trials]
    return _SRC_WEIGHT * _unavoidable(srcs) + _unavoidable(hrcs)


def shuffled(trials: Sequence[Trial], random: Random) -> list[Trial]:
    """Shuffle, then mend clashes by reversing stretches, which changes only their two ends."""
    line: list[Trial | None] = [None, *random.sample(trials, len(trials)), None]
    excess = clashes([trial for trial in line if trial]) - fewest_clashes(trials)
    idle = 0
    while excess > 0 and idle < _PATIENCE:
        joints = [at for at in range(len(line) - 1) if _clash(line[at], line[at + 1])]
        gain = _mend(line, random.choice(joints), random)
        excess -= gain
        idle = 0 if gain else idle + 1
    return [trial for trial in line if trial]


def _mend(line: list[Trial | None], joint: int, random: Random) -> int:
    """Make a reversal that gains, or else one that loses nothing. Returns the gain."""
    chosen, gain = None, 0
    count = len(line) - 1
    start = random.randrange(count)
    for step in range(count):
        a, b = sorted((joint, (start + step) % count))
        if b - a < 2:
            continue
        before = _clash(line[a], line[a + 1]) + _clash(line[b], line[b + 1])
        change = before - _clash(line[a], line[b]) - _clash(line[a + 1], line[b + 1])
        if change > 0:
            chosen, gain = (a, b), change
            break
        if change == 0 and chosen is None:
            chosen = a, b
    if chosen:
        a, b = chosen
        line[a + 1 : b + 1] = line[b:a:-1]
    return gain
