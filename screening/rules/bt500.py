"""Screening after BT.500: count each subject's votes far above and far below the mean."""

import numpy as np

from screening.grouped import TOLERANCE, ratio, sums
from screening.panel import Panel, Showings
from screening.rules.base import Removal, Rule, Ruling, Thresholds, worst_first
from screening.votes import Codes, Mask


def outlying(votes: Showings, n_subjects: int) -> tuple[Codes, Codes]:
    """P and Q. A unanimous presentation adds to nobody's."""
    shown = votes.presentation
    n = np.bincount(shown)
    deviation = votes.value - ratio(sums(shown, votes.value, len(n)), n)[shown]
    squared = deviation * deviation
    squares = sums(shown, squared, len(n))
    sd = np.sqrt(ratio(squares, n - 1))
    kurtosis = ratio(sums(shown, squared * squared, len(n)) * n, squares * squares)
    normal = (kurtosis >= 2 - TOLERANCE) & (kurtosis <= 4 + TOLERANCE)
    bound = np.where(sd > TOLERANCE, np.where(normal, 2, np.sqrt(20)) * sd - TOLERANCE, np.inf)
    far = np.flatnonzero(np.abs(deviation) >= bound[shown])
    who, high = votes.subject[far], deviation[far] > 0
    return (
        np.bincount(who[high], minlength=n_subjects),
        np.bincount(who[~high], minlength=n_subjects),
    )


def run(panel: Panel, removable: Mask, limits: Thresholds) -> Ruling:
    p, q = outlying(panel.showings, panel.n_subjects)
    n = np.bincount(panel.repeats.subject, minlength=len(p)) if panel.repeats else panel.rated
    failing = removable & (20 * (p + q) > n) & (10 * np.abs(p - q) < 3 * (p + q))
    removals = [
        Removal(
            code,
            f"{p[code] + q[code]} of {n[code]} votes lie far from the mean, "
            f"{p[code]} above and {q[code]} below",
        )
        for code in worst_first(failing, -ratio(p + q, n))
    ]
    return Ruling(removals, limits)


BT500 = Rule(
    "bt500",
    "BT.500 outlying votes",
    "A subject is rejected when over 5% of their votes lie far from the mean, (P+Q)/N > 0.05, "
    "and about as often above as below, |P-Q|/(P+Q) < 0.3.",
    run,
)
ADVICE = "For an ACR test, Viola and Janowski advise against the BT.500 rule."
