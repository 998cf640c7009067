"""t-tests between all levels, over subjects and over sources, with Holm's correction.

Sources: Student's paired test, Welch (1947) and Holm (1979); see docs/conclusions.md.
"""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from screening.conclusions.matching import Matching
from screening.conclusions.scored import ScoredClips
from screening.grouped import TOLERANCE, json_numbers, means
from screening.panel import Panel
from screening.scores.table import Row, rows_from
from screening.votes import Codes, Floats

ALPHA = 0.05


class _Estimate(NamedTuple):
    """A difference, with its standard error, degrees of freedom and number of units."""

    difference: float = np.nan
    error: float = np.nan
    df: float = np.nan
    n: int = 0
    test: str | None = None


class _LevelVotes(NamedTuple):
    """One level's votes, with a row per subject and match, sorted by `key`, which joins the two."""

    key: Codes
    subject: Codes
    match: Codes
    value: Floats


def holm(p: Floats) -> Floats:
    """Adjust the family `p` by Holm's step-down method. A NaN is no member, and stays."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1)), 1)
    return adjusted


def compare_levels(
    scored: ScoredClips, matching: Matching, progress: Callable[[float], None]
) -> list[Row]:
    """Return a row for each pair of levels, as `Comparison.pairs` describes it.

    Args:
        scored: The clips, with or without their votes.
        matching: Their levels, and which of them match.
        progress: Is told the share of the pairs that is done.
    """
    size = int(matching.match.max()) + 1
    source = np.zeros(size, np.intp)
    source[matching.match] = matching.source
    owns = [matching.level == at for at in range(len(matching.levels))]
    scores = [means(matching.match[own], scored.score[own], size) for own in owns]
    held = [int(np.count_nonzero(~np.isnan(own))) for own in scores]
    votes = None if scored.votes is None else _by_level(scored.votes, matching, size)
    pairs = list(combinations(range(len(owns)), 2))
    by_subjects, by_sources, matches = [], [], []
    for done, (a, b) in enumerate(pairs):
        progress(done / len(pairs))
        gap = scores[a] - scores[b]
        shared = ~np.isnan(gap)
        matches.append(int(shared.sum()))
        by_sources.append(_paired(_group_means(source[shared], gap[shared])))
        if votes is None:
            by_subjects.append(_Estimate(by_sources[-1].difference))
        else:
            by_subjects.append(_over_subjects(votes[a], votes[b], (scores[a] + scores[b]) / 2))
    (p, ci95), (p_sources, _) = _t_tests(by_subjects), _t_tests(by_sources)
    return rows_from(
        {
            "a": [matching.levels[a] for a, _ in pairs],
            "b": [matching.levels[b] for _, b in pairs],
            "difference": json_numbers(np.array([one.difference for one in by_subjects])),
            "ci95": json_numbers(ci95),
            "p": json_numbers(p),
            "p_holm": json_numbers(holm(p)),
            "p_sources": json_numbers(p_sources),
            "p_holm_sources": json_numbers(holm(p_sources)),
            "test": [one.test for one in by_subjects],
            "n": [one.n for one in by_subjects],
            "sources": [one.n for one in by_sources],
            "matches": matches,
            "partial": [
                0 < 2 * shared < min(held[a], held[b])
                for shared, (a, b) in zip(matches, pairs, strict=True)
            ],
        }
    )


def _by_level(votes: Panel, matching: Matching, size: int) -> list[_LevelVotes]:
    cells = votes.pooled(np.where(matching.level >= 0, matching.level * size + matching.match, -1))
    level, match = np.divmod(cells.stimulus, size)
    order = np.argsort(level, kind="stable")
    bounds = np.searchsorted(level[order], np.arange(1, len(matching.levels)))
    key = cells.subject * size + match
    return [
        _LevelVotes(key[rows], cells.subject[rows], match[rows], cells.value[rows])
        for rows in np.split(order, bounds)
    ]


def _over_subjects(a: _LevelVotes, b: _LevelVotes, middle: Floats) -> _Estimate:
    """Pair as closely as most votes allow: by subject and clip, by subject, or not at all.

    `middle` is each match's mean score over both levels, and NaN where one level lacks it.
    """
    on_a, on_b = ~np.isnan(middle[a.match]), ~np.isnan(middle[b.match])
    if not on_a.any() or not on_b.any():
        return _Estimate()
    partner = np.minimum(np.searchsorted(b.key, a.key), len(b.key) - 1)
    both = b.key[partner] == a.key
    if 4 * both.sum() >= on_a.sum() + on_b.sum():
        return _paired(_group_means(a.subject[both], a.value[both] - b.value[partner[both]]))
    # Subjects saw different clips, whose own quality would otherwise pass for the subjects'.
    size = int(max(a.subject[-1], b.subject[-1])) + 1
    of_a, of_b = (
        means(own.subject[on], (own.value - middle[own.match])[on], size)
        for own, on in ((a, on_a), (b, on_b))
    )
    saw_a, saw_b = ~np.isnan(of_a), ~np.isnan(of_b)
    if 2 * (saw_a & saw_b).sum() >= (saw_a | saw_b).sum():
        return _paired((of_a - of_b)[saw_a & saw_b])
    return _welch(of_a[saw_a], of_b[saw_b])


def _group_means(group: Codes, values: Floats) -> Floats:
    found = means(group, values, int(group.max(initial=-1)) + 1)
    return found[~np.isnan(found)]


def _paired(differences: Floats) -> _Estimate:
    n = len(differences)
    if n < 2:
        return _Estimate(float(differences[0]) if n else np.nan, n=n)
    error = float(differences.std(ddof=1) / np.sqrt(n))
    return _Estimate(float(differences.mean()), error, n - 1, n, "paired")


def _welch(a: Floats, b: Floats) -> _Estimate:
    difference, n = float(a.mean() - b.mean()), len(a) + len(b)
    if min(len(a), len(b)) < 2:
        return _Estimate(difference, n=n)
    of_a, of_b = (float(own.var(ddof=1)) / len(own) for own in (a, b))
    spread = of_a**2 / (len(a) - 1) + of_b**2 / (len(b) - 1)
    df = (of_a + of_b) ** 2 / spread if spread else n - 2
    return _Estimate(difference, (of_a + of_b) ** 0.5, df, n, "welch")


def _t_tests(estimates: list[_Estimate]) -> tuple[Floats, Floats]:
    """Return each estimate's two-sided p and half its 95% interval; NaN where it has no test."""
    from scipy.special import stdtr, stdtrit

    difference, error, df = np.array([one[:3] for one in estimates], float).T
    # Differences that are all zero give t = 0, and so p = 1.
    t = np.where(np.abs(difference) > TOLERANCE, np.abs(difference), 0) / np.maximum(error, 1e-30)
    return 2 * stdtr(df, -t), stdtrit(df, 1 - ALPHA / 2) * error
