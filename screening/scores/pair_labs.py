"""2AFC: whether two labs' subjects chose differently between the same two clips."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from screening.findings import Finding
from screening.panel import assign_codes
from screening.remarks import count
from screening.scores.pair_tests import SIGNIFICANT, ChoiceSteps, Counts, Tally, tally
from screening.scores.table import Row
from screening.votes import Mask, Votes

# Barnard's test sums over every table that the two groups could give, many times over.
MOST_LABS = 12
MOST_TABLES = 1500
MOST_OUTCOMES = 1_500_000


def compare_labs(
    votes: Votes, by_subject: Mask, steps: ChoiceSteps
) -> tuple[list[Row], list[Finding]]:
    """Run Barnard's exact test on each pair of clips, between each two labs that decided it.

    Args:
        votes: The scored subjects' choices in one dimension. Ties, and subjects with no lab, are
            left out.
        by_subject: Marks the choices for which the subject is the unit.
        steps: Gives the test.

    Returns:
        The rows of the `between_labs` table, and findings. With too many labs or choices for an
        exact test there are no rows, and a finding says so.
    """
    names, lab = assign_codes(subject.lab for subject in votes.subjects)
    if len(names) > MOST_LABS:
        return [], [_not_compared(f"{len(names):,} labs are too many")]
    of_each_lab = (lab[votes.subject] == code for code in range(len(names)))
    decided = [_wins_by_pair(tally(votes.take(rows), by_subject[rows])) for rows in of_each_lab]
    shared = list(_shared_pairs(decided))
    tables = {_canonical_table(one, other) for *_, one, other in shared}
    outcomes = sum((sum(one) + 1) * (sum(other) + 1) for one, other in tables)
    if len(tables) > MOST_TABLES or outcomes > MOST_OUTCOMES:
        return [], [_not_compared("the labs made too many choices")]
    p = {table: steps.barnard_p(*table) for table in tables}
    rows = [
        {
            "src": votes.stimuli[a].src,
            "a": votes.stimuli[a].pvs,
            "b": votes.stimuli[b].pvs,
            "labs": [names[code] for code in labs],
            "a_wins": [one[0], other[0]],
            "b_wins": [one[1], other[1]],
            "p": p[_canonical_table(one, other)],
        }
        for labs, (a, b), one, other in shared
    ]
    return rows, _labs_differ(rows)


def _wins_by_pair(pairs: Tally) -> dict[Counts, Counts]:
    """Return the wins of clips a and b under (a, b), for each pair that was not always a tie."""
    columns = np.column_stack((pairs.a, pairs.b, pairs.a_wins, pairs.b_wins)).tolist()
    return {(a, b): (wins, losses) for a, b, wins, losses in columns if wins + losses}


def _shared_pairs(
    decided: list[dict[Counts, Counts]],
) -> Iterator[tuple[Counts, Counts, Counts, Counts]]:
    """Yield two labs, a pair of clips that both decided, and each lab's wins for that pair."""
    for first, second in combinations(range(len(decided)), 2):
        for pair, one in decided[first].items():
            if other := decided[second].get(pair):
                yield (first, second), pair, one, other


def _canonical_table(one: Counts, other: Counts) -> tuple[Counts, Counts]:
    """Return the one form of a 2 x 2 table that stands for all its mirror images.

    Swapping the labs or the clips changes no p, so such tables are tested once.
    """
    flipped = one[::-1], other[::-1]
    return min((one, other), (other, one), flipped, flipped[::-1])


def _labs_differ(rows: list[Row]) -> list[Finding]:
    """Note it if more of the tests are significant than chance alone would make."""
    differing = sum(row["p"] < SIGNIFICANT for row in rows)
    if differing <= SIGNIFICANT * len(rows):
        return []
    return [
        Finding(
            "labs-differ",
            "info",
            f"The labs chose differently in {differing:,} of {count(len(rows), 'comparison')} "
            "(Barnard's test at 5%). Chance alone gives up to 1 in 20.",
            "Compare the labs' displays, viewing distances and instructions.",
        )
    ]


def _not_compared(cause: str) -> Finding:
    message = f"Barnard's test between labs was left out: {cause} for an exact test."
    return Finding("labs-not-compared", "info", message)
