"""Two-sided paired t-tests at 5% on every pair of clips that one panel rated."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

from screening.labs.panels import LabPanel
from screening.votes import Codes, Floats

MOST_CLIPS = 1500
UNTESTED = 2
_SEED = 0
_BLOCK = 128
# From this share of filled cells on, plain matrices are quicker, and not much larger.
_DENSE = 0.2
_ROUNDING = 1e-9

Outcomes = NDArray[np.int8]


def sample_clips(count: int) -> Codes:
    """Return which of `count` clips to test, as ascending indices.

    That is all of them, or a seeded sample of `MOST_CLIPS`, since pairs grow as the square.
    """
    if count <= MOST_CLIPS:
        return np.arange(count)
    return np.sort(np.random.default_rng(_SEED).choice(count, MOST_CLIPS, replace=False))


def pair_outcomes(panel: LabPanel, clips: Codes) -> Outcomes:
    """Test every pair of clips with a paired t-test over the subjects who rated both.

    Args:
        panel: One lab's votes.
        clips: The clips to pair, as indices in `panel.clips`.

    Returns:
        One outcome per pair, in the order of `numpy.triu_indices`. 1 or -1: the first clip scored
        significantly higher or lower. 0: a tie. `UNTESTED`: fewer than two subjects rated both.
    """
    return np.concatenate([np.zeros(0, np.int8), *_outcomes_by_block(panel, clips)])


def _outcomes_by_block(panel: LabPanel, clips: Codes) -> Iterator[Outcomes]:
    """Yield the outcomes for `_BLOCK` clips at a time, each against all later clips."""
    shape = (len(panel.clips), int(panel.subject.max(initial=0)) + 1)
    is_dense = len(panel.value) > _DENSE * shape[0] * shape[1]

    def matrix(values: Floats) -> Any:
        rows = sparse.csr_array((values, (panel.clip, panel.subject)), shape=shape)[clips]
        return rows.toarray() if is_dense else rows

    def product(rows: Any, columns: Any) -> Floats:
        return np.asarray(rows @ columns.T if is_dense else (rows @ columns.T).toarray())

    rated, votes, squares = map(matrix, (np.ones(len(panel.value)), panel.value, panel.value**2))
    for start in range(0, len(clips), _BLOCK):
        these, later = slice(start, start + _BLOCK), slice(start, None)
        both = product(rated[these], rated[later])
        total = product(votes[these], rated[later]) - product(rated[these], votes[later])
        total_of_squares = (
            product(squares[these], rated[later])
            + product(rated[these], squares[later])
            - 2 * product(votes[these], votes[later])
        )
        pairs = np.triu_indices(both.shape[0], 1, both.shape[1])
        yield _t_test(both[pairs].astype(np.intp), total[pairs], total_of_squares[pairs])


def _t_test(subjects: Codes, total: Floats, total_of_squares: Floats) -> Outcomes:
    """Return each pair's outcome from the count, sum and sum of squares of its vote differences."""
    n = np.maximum(subjects, 2)
    mean = total / n
    variance = np.maximum(total_of_squares - total * mean, 0) / (n - 1)
    critical = special.stdtrit(np.arange(1, n.max(initial=2)), 0.975)[n - 2]
    significant = np.abs(mean) > critical * np.sqrt(variance / n) + _ROUNDING
    outcome = np.where(significant, np.sign(mean), 0)
    return np.where(subjects < 2, UNTESTED, outcome).astype(np.int8)
