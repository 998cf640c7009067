"""Screening after BT.500: count each subject's votes far above and far below the mean."""

import numpy as np

from screening.grouped import TOLERANCE, ratio, sums
from screening.panel import Panel, Presentations
from screening.rules.base import Removal, Rule, Ruling, Thresholds, worst_first
from screening.votes import Codes, Mask


def count_outlying_votes(votes: Presentations, n_subjects: int) -> tuple[Codes, Codes]:
    """Count each subject's votes that lie k SDs or more from their presentation's mean.

    k is 2 where the presentation's kurtosis is from 2 to 4, and √20 otherwise.

    Source: ITU-R BT.500. Ours: a unanimous presentation counts for nobody, where the formula would
    count it against everybody.

    Args:
        votes: The votes before repeats were averaged.
        n_subjects: The number of subject codes.

    Returns:
        P and Q: by subject code, the number of votes far above the mean, and far below it.
    """
    presentation = votes.presentation
    n = np.bincount(presentation)
    deviation = votes.value - ratio(sums(presentation, votes.value, len(n)), n)[presentation]
    squared = deviation * deviation
    squares = sums(presentation, squared, len(n))
    sd = np.sqrt(ratio(squares, n - 1))
    kurtosis = ratio(sums(presentation, squared * squared, len(n)) * n, squares * squares)
    normal = (kurtosis >= 2 - TOLERANCE) & (kurtosis <= 4 + TOLERANCE)
    k = np.where(normal, 2, np.sqrt(20))
    bound = np.where(sd > TOLERANCE, k * sd - TOLERANCE, np.inf)
    far = np.flatnonzero(np.abs(deviation) >= bound[presentation])
    subject, high = votes.subject[far], deviation[far] > 0
    return (
        np.bincount(subject[high], minlength=n_subjects),
        np.bincount(subject[~high], minlength=n_subjects),
    )


def run(panel: Panel, removable: Mask, thresholds: Thresholds) -> Ruling:
    """Reject, in one pass, each subject with (P+Q)/N > 0.05 and |P-Q|/(P+Q) < 0.3.

    Source: ITU-R BT.500. Ours: N is the subject's own number of votes, which suits sparse tests.

    Args:
        panel: The votes to judge. Each repeat counts by itself.
        removable: For each subject code, whether that subject may be rejected.
        thresholds: Only passed on to the result, since this rule has none to set.

    Returns:
        Those who fail, the largest share of outlying votes first.
    """
    p, q = count_outlying_votes(panel.presentations, panel.n_subjects)
    n = np.bincount(panel.repeats.subject, minlength=len(p)) if panel.repeats else panel.rated
    # Both ratios are compared in whole numbers, so that rounding cannot decide.
    often_far = 20 * (p + q) > n
    on_both_sides = 10 * np.abs(p - q) < 3 * (p + q)
    failing = removable & often_far & on_both_sides
    removals = [
        Removal(
            code,
            f"{p[code] + q[code]} of {n[code]} votes lie far from the mean, "
            f"{p[code]} above and {q[code]} below",
        )
        for code in worst_first(failing, -ratio(p + q, n))
    ]
    return Ruling(removals, thresholds)


BT500 = Rule(
    "bt500",
    "BT.500 outlying votes",
    "A subject is rejected when over 5% of their votes lie far from the mean, (P+Q)/N > 0.05, "
    "and about as often above as below, |P-Q|/(P+Q) < 0.3.",
    run,
)
ADVICE = "For an ACR test, Viola and Janowski advise against the BT.500 rule."
