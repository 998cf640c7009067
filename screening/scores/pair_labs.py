"""2AFC: whether two labs' subjects chose differently between the same two clips."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from screening.findings import Finding
from screening.panel import coded
from screening.remarks import count
from screening.scores.pair_tests import SIGNIFICANT, Counts, barnard_p, tally
from screening.scores.table import Row
from screening.votes import Votes

# Barnard's test sums over every table that the two groups could give, many times over.
MOST_LABS = 12
MOST_TABLES = 1500
MOST_OUTCOMES = 1_500_000


def compare_labs(votes: Votes) -> tuple[list[Row], list[Finding]]:
    """Barnard's test for each pair of clips that two labs both decided. Ties are left out."""
    names, lab = coded(subject.lab for subject in votes.subjects)
    if len(names) > MOST_LABS:
        return [], [_left_out(f"{len(names):,} labs are too many")]
    decided = [_decided(votes.take(lab[votes.subject] == code)) for code in range(len(names))]
    shared = list(_shared(decided))
    tables = {_plainest(one, other) for *_, one, other in shared}
    outcomes = sum((sum(one) + 1) * (sum(other) + 1) for one, other in tables)
    if len(tables) > MOST_TABLES or outcomes > MOST_OUTCOMES:
        return [], [_left_out("the labs made too many choices")]
    p = {table: barnard_p(*table) for table in tables}
    rows = [
        {
            "src": votes.stimuli[a].src,
            "a": votes.stimuli[a].pvs,
            "b": votes.stimuli[b].pvs,
            "labs": [names[code] for code in labs],
            "a_wins": [one[0], other[0]],
            "b_wins": [one[1], other[1]],
            "p": p[_plainest(one, other)],
        }
        for labs, (a, b), one, other in shared
    ]
    return rows, _differences(rows)


def _decided(votes: Votes) -> dict[Counts, Counts]:
    pairs = tally(votes)
    columns = np.column_stack((pairs.a, pairs.b, pairs.a_wins, pairs.b_wins)).tolist()
    return {(a, b): (wins, losses) for a, b, wins, losses in columns if wins + losses}


def _shared(decided: list[dict[Counts, Counts]]) -> Iterator[tuple[Counts, Counts, Counts, Counts]]:
    for first, second in combinations(range(len(decided)), 2):
        for pair, one in decided[first].items():
            if other := decided[second].get(pair):
                yield (first, second), pair, one, other


def _plainest(one: Counts, other: Counts) -> tuple[Counts, Counts]:
    """Swapping the labs or the clips changes no p, so such tables are tested once."""
    flipped = one[::-1], other[::-1]
    return min((one, other), (other, one), flipped, flipped[::-1])


def _differences(rows: list[Row]) -> list[Finding]:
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


def _left_out(cause: str) -> Finding:
    message = f"Barnard's test between labs was left out: {cause} for an exact test."
    return Finding("labs-not-compared", "info", message)
