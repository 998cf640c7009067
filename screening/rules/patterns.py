"""Subjects whose votes cannot be honest work: one vote throughout, or a copy of another's."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from screening.grouped import TOLERANCE
from screening.panel import Panel
from screening.votes import Mask

FEWEST_VOTES = 3
COPY_PROOF = 20


@dataclass(frozen=True)
class Copy:
    """`later` agrees with `earlier` on all of the `shared` PVSs that both rated."""

    earlier: int
    later: int
    shared: int


def constant_voters(panel: Panel) -> Mask:
    present = panel.rated > 0
    starts = panel.bounds[:-1][present]
    span = np.maximum.reduceat(panel.value, starts) - np.minimum.reduceat(panel.value, starts)
    constant = np.zeros(panel.n_subjects, np.bool_)
    constant[present] = span <= TOLERANCE
    return constant


def flat_voters(panel: Panel) -> dict[int, int]:
    """Those who gave one vote on 90% or more of their PVSs, and on how many they gave it."""
    # Each other vote makes at most two changes, which spares sorting everybody's votes.
    changes = panel.subject_sums((np.diff(panel.value, prepend=0.0) != 0).astype(np.float64))
    suspects = (panel.rated >= FEWEST_VOTES) & (changes <= panel.rated / 5 + 1)
    flat = {}
    for code in np.flatnonzero(suspects).tolist():
        most = int(np.unique(panel.value[panel.rows_of(code)], return_counts=True)[1].max())
        if 10 * most >= 9 * panel.rated[code]:
            flat[code] = most
    return flat


def copies(panel: Panel) -> list[Copy]:
    """Subjects who repeat an earlier one throughout. Found by hashing, not pair by pair."""
    found: dict[int, Copy] = {}
    for group in _alike(panel, FEWEST_VOTES):
        found |= {code: Copy(group[0], code, int(panel.rated[code])) for code in group[1:]}
    for group in _alike(_common_core(panel), COPY_PROOF):
        originals: list[int] = []
        for code in group:
            if code in found:
                continue
            matches = (_copy_despite_gaps(panel, earlier, code) for earlier in originals)
            if copy := next(filter(None, matches), None):
                found[code] = copy
            else:
                originals.append(code)
    return [found[code] for code in sorted(found)]


def _alike(panel: Panel, fewest: int) -> list[list[int]]:
    groups = defaultdict(list)
    bounds = panel.bounds.tolist()
    value = panel.value + 0.0
    for code in np.flatnonzero(panel.rated >= fewest).tolist():
        rows = slice(bounds[code], bounds[code + 1])
        groups[panel.stimulus[rows].tobytes(), value[rows].tobytes()].append(code)
    return [group for group in groups.values() if len(group) > 1]


def _common_core(panel: Panel) -> Panel:
    """Where a pasted column with gaps still shows: the PVSs that no regular subject missed."""
    regular = 2 * panel.rated > np.count_nonzero(panel.raters)
    rows = panel.only(regular)
    common = rows.raters == regular.sum()
    if common[rows.raters > 0].all():
        return rows.take(np.zeros(0, np.intp))
    return rows.take(common[rows.stimulus])


def _copy_despite_gaps(panel: Panel, earlier: int, later: int) -> Copy | None:
    a, b = panel.rows_of(earlier), panel.rows_of(later)
    shared, in_a, in_b = np.intersect1d(
        panel.stimulus[a], panel.stimulus[b], assume_unique=True, return_indices=True
    )
    same = np.array_equal(panel.value[a][in_a], panel.value[b][in_b])
    return Copy(earlier, later, len(shared)) if same else None
