"""Subjects whose votes cannot be honest work: one vote throughout, or a copy of another's.

These checks and their limits are ours.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from screening.grouped import TOLERANCE, levels
from screening.panel import Panel
from screening.votes import Mask

FEWEST_VOTES = 3
# Agreeing on this many PVSs is taken as proof that one subject is a copy of another.
COPY_PROOF = 20
# Comparing subjects pair by pair takes a full table. Larger panels are only searched by hash.
MOST_SUBJECTS_PAIRED = 500
MOST_CELLS_PAIRED = 500_000


@dataclass(frozen=True)
class Copy:
    """Two subjects who gave the same vote on every PVS that both rated, or nearly.

    Attributes:
        earlier: The lower subject code.
        later: The higher subject code, taken to be the copy.
        shared: How many PVSs both rated.
        same: On how many of those they gave the same vote.
    """

    earlier: int
    later: int
    shared: int
    same: int

    @classmethod
    def exact(cls, earlier: int, later: int, shared: int) -> "Copy":
        """Return the copy in which all `shared` votes are the same."""
        return cls(earlier, later, shared, shared)

    @property
    def is_exact(self) -> bool:
        """Whether no vote differs."""
        return self.same == self.shared


def constant_voters(panel: Panel) -> Mask:
    """Mark the subjects of `panel` who have votes, all of them the same."""
    present = panel.rated > 0
    starts = panel.bounds[:-1][present]
    span = np.maximum.reduceat(panel.value, starts) - np.minimum.reduceat(panel.value, starts)
    constant = np.zeros(panel.n_subjects, np.bool_)
    constant[present] = span <= TOLERANCE
    return constant


def flat_voters(panel: Panel) -> dict[int, int]:
    """Find the subjects of `panel` who gave one vote on 90% or more of their PVSs.

    Returns:
        By subject code, on how many PVSs they gave it. Subjects with fewer than `FEWEST_VOTES` are
        left out.
    """
    # Each other vote makes at most two changes, which spares sorting everybody's votes.
    changes = panel.subject_sums((np.diff(panel.value, prepend=0.0) != 0).astype(np.float64))
    suspects = (panel.rated >= FEWEST_VOTES) & (changes <= panel.rated / 5 + 1)
    flat = {}
    for code in np.flatnonzero(suspects).tolist():
        _, counts = np.unique(panel.value[panel.rows_of(code)], return_counts=True)
        most = int(counts.max())
        if 10 * most >= 9 * panel.rated[code]:
            flat[code] = most
    return flat


def copies(panel: Panel) -> list[Copy]:
    """Find the subjects of `panel` who repeat an earlier subject throughout.

    Two subjects who rated the same PVSs need `FEWEST_VOTES` of them. Two who rated different ones
    need `COPY_PROOF` in common, and are not looked for in very large panels.

    Returns:
        One entry per such subject, in order of code, with the first subject whom they repeat.
    """
    found = {copy.later: copy for copy in _copies_despite_gaps(panel)}
    for group in _identical_groups(panel):
        for code in group[1:]:
            found.setdefault(code, Copy.exact(group[0], code, int(panel.rated[code])))
    return [found[code] for code in sorted(found)]


def _identical_groups(panel: Panel) -> list[list[int]]:
    """Return the groups of subjects with the same votes on the same PVSs, found by hashing."""
    groups = defaultdict(list)
    bounds = panel.bounds.tolist()
    # Adding 0.0 turns -0.0, which has other bytes, into 0.0.
    value = panel.value + 0.0
    for code in np.flatnonzero(panel.rated >= FEWEST_VOTES).tolist():
        rows = slice(bounds[code], bounds[code + 1])
        groups[panel.stimulus[rows].tobytes(), value[rows].tobytes()].append(code)
    return [group for group in groups.values() if len(group) > 1]


def _copies_despite_gaps(panel: Panel) -> list[Copy]:
    """Find copies by comparing the subjects pair by pair, if the panel is small enough.

    A pasted column may lack some cells, which a hash cannot see past.
    """
    subjects = np.flatnonzero(panel.rated >= COPY_PROOF)
    size, width = len(subjects), panel.n_stimuli
    complete = (panel.rated[subjects] == np.count_nonzero(panel.raters)).all()
    if complete or size > MOST_SUBJECTS_PAIRED or size * width > MOST_CELLS_PAIRED:
        return []
    rows = panel.only(panel.rated >= COPY_PROOF)
    rated, vote = np.zeros((2, size, width))
    cells = np.searchsorted(subjects, rows.subject), rows.stimulus
    # On whole-number levels the sum of squared differences is exact.
    rated[cells], vote[cells] = 1, levels(rows.value)
    shared, squares = rated @ rated.T, (vote * vote) @ rated.T
    never_differ = squares + squares.T == 2 * (vote @ vote.T)
    same = np.tril((shared >= COPY_PROOF) & never_differ, -1)
    later = np.flatnonzero(same.any(axis=1))
    return [
        Copy.exact(int(subjects[first]), int(subjects[copy]), int(shared[copy, first]))
        for copy, first in zip(later, same[later].argmax(axis=1), strict=True)
    ]
