import numpy as np
import pytest

from screening.settings import Decision
from tests.screening.helpers import (
    NO,
    codes,
    finding,
    screened,
    simulated_table,
    with_retouched_copies,
    with_status,
)


def test_a_panel_pasted_twice_and_retouched_fills_half_the_quota():
    result = screened(with_retouched_copies(simulated_table(), 12))
    assert with_status(result) == [str(number) for number in range(13, 25)]
    assert result["subjects"][12]["reason"] == "the same vote as subject 1 on 47 of 48 PVSs"
    assert "Subject 1 and subject 13" in finding(result, "near-copies")["message"]
    assert result["quota"]["to_book"] == 12


def test_one_subject_pasted_into_most_columns_is_found():
    table = simulated_table()
    for at in range(1, 16):
        table[:, at] = table[:, 0]
        table[at, at] = 1 + table[at, at] % 5
    assert with_status(screened(table)) == [str(number) for number in range(2, 17)]


def test_a_near_copy_is_found_despite_gaps():
    table = with_retouched_copies(simulated_table(), 1)
    table[40:, 23] = table[5, 7] = NO
    assert with_status(screened(table)) == ["24"]


@pytest.mark.parametrize(("differing", "rejected"), [(2, ["2"]), (3, [])])
def test_up_to_one_vote_in_twenty_may_differ(differing, rejected):
    table = simulated_table(srcs=5)
    table[:, 1] = table[:, 0]
    table[:differing, 1] += np.where(table[:differing, 0] < 5, 1, -1)
    assert with_status(screened(table)) == rejected


def test_with_no_rule_or_by_a_decision_a_near_copy_stays_and_is_still_named():
    table = with_retouched_copies(simulated_table(), 1)
    for result in (screened(table, rule="none"), screened(table, [Decision(23, "keep")])):
        assert with_status(result) == [] and "near-copies" in codes(result)


def test_in_a_panel_where_everyone_is_alike_nobody_is_a_copy():
    quality = np.tile([5.0, 4, 3, 2, 1], 12)
    table = simulated_table(srcs=12, hrcs=5, quality=quality, noise=0.3, bias=0)
    same = (table[:, :, None] == table[:, None, :]).mean(axis=0)
    assert 0.95 <= same[np.triu_indices(24, 1)].max() < 1
    assert "near-copies" not in codes(screened(table))


def test_in_a_crowd_a_near_copy_is_found_among_those_with_the_same_playlist():
    table = simulated_table(srcs=8, subjects=600)
    table[32:, :300] = table[:32, 300:] = NO
    table[:, 599] = table[:, 400]
    table[40, 599] = 1 + table[40, 599] % 5
    message = finding(screened(table), "near-copies")["message"]
    assert message.startswith("Subject 401 and subject 600 gave the same vote on 31 of 32")


def test_in_a_short_test_identical_subjects_are_named_only_beyond_chance():
    short = simulated_table(srcs=1, hrcs=4)
    assert np.unique(short, axis=1).shape[1] < 24
    assert "identical-subjects" not in codes(screened(short))
    longer = simulated_table(srcs=2)
    longer[:, 9] = longer[:, 2]
    assert "subject 10" in finding(screened(longer), "identical-subjects")["message"]
