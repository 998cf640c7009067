"""Warnings about 2AFC choices: a clip against itself, and a subject who chooses by position."""

from collections.abc import Iterator

import numpy as np

from screening.chance import FALSE_ALARM, at_least
from screening.findings import Finding
from screening.grouped import sums
from screening.remarks import count, listing, sentence
from screening.rules.verdicts import Verdicts
from screening.scores.pair_tests import SIGNIFICANT, between_two_clips, binomial_p, paired
from screening.votes import Floats, Votes

MOSTLY = 0.65


def pairs_with_themselves(votes: Votes) -> Iterator[Finding]:
    """Warn of the choices between a clip and itself."""
    rows = votes.stimulus == votes.second
    if not rows.any():
        return
    names = [votes.stimuli[code].pvs for code in np.unique(votes.stimulus[rows]).tolist()]
    yield Finding(
        "pair-with-itself",
        "warning",
        f"{count(int(rows.sum()), 'choice')} of {len(votes):,} had the same clip on both sides "
        f"({listing(names)}), and entered no test.",
        "If those were control trials, all is well. Otherwise a name is mistyped, or the first and "
        "second columns do not name the versions that were compared.",
    )


def position_habits(votes: Votes, verdicts: Verdicts) -> Iterator[Finding]:
    """Warn of each subject who chose one position more often than chance and the clips explain.

    The binomial test, ties aside, is at 5% over the whole panel. A subject who fails it is still
    not named if the clips on that side were those that the others preferred.
    """
    votes = between_two_clips(votes)
    decided = votes.take(~verdicts.discarded[votes.subject] & (votes.value != 0.5))
    size = len(votes.subjects)
    total = np.bincount(decided.subject, minlength=size)
    first = np.bincount(decided.subject[decided.value > 0.5], minlength=size)
    tested = max(int(np.count_nonzero(total)), 1)
    p = binomial_p(first, total - first)
    for code in np.flatnonzero(p < SIGNIFICANT / tested).tolist():
        likes_first = 2 * first[code] > total[code]
        chance = _others_choose_first(decided, code)
        most = int(max(first[code], total[code] - first[code]))
        if not _clips_explain(most, chance if likes_first else 1 - chance, FALSE_ALARM / tested):
            yield Finding(
                "flat-voter",
                "warning",
                f"{sentence(verdicts.subject_name(code))} chose the "
                f"{'first' if likes_first else 'second'} clip in {most:,} of {total[code]:,} "
                f"choices, ties aside (p = {p[code]:.1g} against 50:50).",
                "Check that both buttons worked and that the subject understood the task. If they "
                "chose by position, discard them.",
            )


def _clips_explain(most: int, chances: Floats, level: float) -> bool:
    """Tell whether an honest subject could take one side `most` times, given its `chances`.

    One who never took the other side is excused only if the better clips mostly stood there.
    """
    if most == len(chances) and chances.mean() < MOSTLY:
        return False
    return 2 * at_least(most, chances) >= level


def _others_choose_first(decided: Votes, subject: int) -> Floats:
    """Return, for each choice of `subject`, how likely the others are to take its first clip."""
    a, _, pair, for_a = paired(decided)
    own = decided.subject == subject
    wins = sums(pair[~own], for_a[~own], len(a))
    # Half a choice for each clip keeps a pair that few others saw near 50:50.
    chance_of_a = ((wins + 0.5) / (np.bincount(pair[~own], minlength=len(a)) + 1))[pair[own]]
    a_is_first = decided.stimulus[own] == a[pair[own]]
    chance: Floats = np.where(a_is_first, chance_of_a, 1 - chance_of_a)
    return chance
