"""Subjects who vote more alike than two people do, judged by how alike the rest of the panel is.

The method and its limits are ours; see "Copies" in docs/warnings.md.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from screening.chance import FALSE_ALARM, at_least
from screening.grouped import joined_ranges, levels
from screening.panel import Panel
from screening.rules.patterns import FEWEST_VOTES, MOST_CELLS_PAIRED, MOST_SUBJECTS_PAIRED, Copy
from screening.votes import Codes, Floats

# Two subjects are suspect when at most one vote in this many differs.
ONE_DIFFERENCE_IN = 20
# Where honest subjects would share more of their votes than this, likeness shows nothing.
MOST_EXPECTED = 0.8


def too_alike(panel: Panel) -> list[Copy]:
    """Find the subjects who share 95% or more of their votes with an earlier one, beyond chance.

    Returns:
        One entry per such subject, in order of code, with the first subject whom they follow.
    """
    groups = [group for group in _groups_to_compare(panel) if len(group) > 1]
    pairs = sum(len(group) * (len(group) - 1) // 2 for group in groups)
    found = [copy for group in groups for copy in _Group(panel, group).copies(FALSE_ALARM / pairs)]
    return sorted(found, key=lambda copy: copy.later)


def _groups_to_compare(panel: Panel) -> Iterator[Codes]:
    """Yield the whole panel or, if it is too large, groups of those who rated the same PVSs."""
    subjects = np.flatnonzero(panel.rated >= FEWEST_VOTES)
    cells = len(subjects) * panel.n_stimuli
    if len(subjects) <= MOST_SUBJECTS_PAIRED and cells <= MOST_CELLS_PAIRED:
        yield subjects
        return
    by_playlist = defaultdict(list)
    bounds = panel.bounds.tolist()
    for code in subjects.tolist():
        by_playlist[panel.stimulus[bounds[code] : bounds[code + 1]].tobytes()].append(code)
    for codes in by_playlist.values():
        for start in range(0, len(codes), MOST_SUBJECTS_PAIRED):
            yield np.array(codes[start : start + MOST_SUBJECTS_PAIRED], np.intp)


class _Group:
    """Some subjects, each compared with each. Tables are indexed by their place in `subjects`."""

    def __init__(self, panel: Panel, subjects: Codes) -> None:
        self.subjects = subjects
        self.rated = panel.rated[subjects]
        rows = joined_ranges(panel.bounds[subjects], self.rated)
        # Level 0 stands for no vote.
        level, column = levels(panel.value[rows]) + 1, _columns(panel.stimulus[rows], self.rated)
        self.unused_level = int(level.max()) + 1
        shape = len(subjects), int(column.max()) + 1
        self.table = np.zeros(shape, np.min_scalar_type(self.unused_level))
        self.table[np.repeat(np.arange(len(subjects)), self.rated), column] = level
        del rows, level, column
        self.shared, self.same = self._count_shared(), self._count_same()
        differing = self.shared - self.same
        self.suspect = (self.shared >= FEWEST_VOTES) & (
            ONE_DIFFERENCE_IN * differing <= self.shared
        )

    def _count_shared(self) -> Codes:
        shared = np.zeros((len(self.table),) * 2, np.intp)
        voted = np.packbits(self.table > 0, axis=1)
        for place in range(1, len(shared)):
            shared[place, :place] = np.bitwise_count(voted[:place] & voted[place]).sum(axis=1)
        shared += shared.T + np.diag(self.rated)
        return shared

    def _count_same(self) -> Codes:
        same = np.zeros((len(self.table),) * 2, np.intp)
        unmatched_gaps = np.where(self.table > 0, self.table, self.unused_level)
        for place in range(1, len(same)):
            equal = self.table[:place] == unmatched_gaps[place]
            same[place, :place] = np.bitwise_count(np.packbits(equal, axis=1)).sum(axis=1)
        same += same.T + np.diag(self.rated)
        return same

    def copies(self, level: float) -> Iterator[Copy]:
        """Yield each subject whose likeness to an earlier one has a chance below `level`."""
        by_habit, typical_excess = cache(self._by_habit), cache(self._typical_excess)
        found = set()
        for later, earlier in np.argwhere(np.tril(self.suspect, -1)).tolist():
            same, shared = int(self.same[later, earlier]), int(self.shared[later, earlier])
            if later in found:
                continue
            habit = float(by_habit(later)[earlier])
            excess = max(typical_excess(later), typical_excess(earlier), 0)
            expected = habit + (1 - habit) * excess
            if expected > MOST_EXPECTED:
                continue
            if at_least(same, self._chances(earlier, later, expected)) < level:
                found.add(later)
                yield Copy(int(self.subjects[earlier]), int(self.subjects[later]), shared, same)

    def _chances(self, earlier: int, later: int, expected: float) -> Floats:
        """Return, for each PVS that both rated, the chance of an honest match with `earlier`.

        A vote that few others gave is seldom matched. The chances average `expected` or more.
        """
        shared = (self.table[earlier] > 0) & (self.table[later] > 0)
        others = self.table[~self.suspect[earlier]][:, shared]
        matching = (others == self.table[earlier, shared]).sum(axis=0)
        # Two imagined subjects steady the share where few others rated a PVS.
        chances: Floats = (matching + 2 * expected) / ((others > 0).sum(axis=0) + 2)
        lift = max(expected - float(chances.mean()), 0) / (1 - float(chances.mean()))
        return chances + lift * (1 - chances)

    def _by_habit(self, place: int) -> Floats:
        """Return the share of votes that each would have in common with this subject blindfolded.

        Two who both give the top vote to nearly everything agree without any copying.
        """
        own = np.bincount(self.table[place], minlength=self.unused_level) / self.rated[place]
        own[0] = 0
        shares: Floats = own[self.table].sum(axis=1) / self.rated
        return shares

    def _typical_excess(self, place: int) -> float:
        """Return Cohen's kappa between this subject and those who are no suspects beside them."""
        others = ~self.suspect[place]
        shared, same = self.shared[place, others], self.same[place, others]
        by_habit = float(self._by_habit(place)[others] @ shared)
        room = shared.sum() - by_habit
        return float((same.sum() - by_habit) / room) if room > 0 else 0.0


def _columns(stimulus: Codes, rated: Codes) -> Codes:
    """Return each vote's column: its PVS, or its rank where all rated the same few of many PVSs."""
    first = stimulus[: rated[0]]
    if (rated == rated[0]).all() and (stimulus.reshape(-1, rated[0]) == first).all():
        return np.tile(np.arange(rated[0]), len(rated))
    return stimulus
