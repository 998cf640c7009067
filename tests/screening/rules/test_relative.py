import numpy as np
import pytest

from screening.settings import Decision
from tests.screening.helpers import (
    NO,
    narrow_votes,
    plain_relative,
    screened,
    simulated_table,
    table_of,
    with_status,
)

DESIGNS = {
    "complete": {"srcs": 4, "random_voters": 4},
    "sparse": {"srcs": 15, "subjects": 60, "random_voters": 8, "votes_per_pvs": 8},
    "with lone votes left": {"srcs": 40, "subjects": 40, "random_voters": 6, "votes_per_pvs": 2},
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("design", DESIGNS)
def test_the_rule_removes_whom_a_plain_computation_removes(design, seed):
    table = simulated_table(seed=seed, **DESIGNS[design])
    removed = plain_relative(table)
    result = screened(table, rule="relative")
    reasons = {row["id"]: row["reason"] for row in result["subjects"] if row["reason"]}
    assert removed and reasons.keys() == removed.keys()
    for subject, (r, median) in removed.items():
        assert f"r = {r:.3f} " in reasons[subject] and reasons[subject].endswith(f"{median:.3f}")


def test_a_narrow_test_keeps_its_honest_subjects_and_loses_its_random_voter():
    votes = narrow_votes(subjects=25, random_voters=1)
    assert len(with_status(screened(votes))) > 12
    assert with_status(screened(votes, rule="relative")) == ["25"]


def test_a_low_r_on_a_few_votes_is_put_down_to_chance():
    table = table_of(narrow_votes())
    table[4:, 0], table[:4, 0] = NO, (4, 3, 4, 4)
    assert np.corrcoef(table[:4, 0], table[:4, 1:].mean(axis=1))[0, 1] < 0.2
    assert with_status(screened(table, rule="relative")) == []


def test_decisions_and_basic_checks_hold_under_it():
    table = simulated_table(random_voters=2)
    table[:, 0] = 3
    result = screened(table, [Decision(23, "keep"), Decision(5, "discard")], rule="relative")
    assert (with_status(result), with_status(result, "discarded")) == (["1", "23"], ["6"])


@pytest.mark.parametrize("table", [[[1], [2], [3]], [[1, 3], [2, 2], [3, 1]], [[1, NO], [NO, 2]]])
def test_it_rejects_nobody_where_there_is_no_panel_to_compare_with(table):
    result = screened(np.repeat(table, 3, axis=0), rule="relative")
    assert not any("with the others" in (row["reason"] or "") for row in result["subjects"])
