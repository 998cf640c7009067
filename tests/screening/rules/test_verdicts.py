"""Decisions, the checks before a rule, and the quota."""

import numpy as np
import pytest

from screening.planning.simulated import simulated_votes
from screening.settings import Decision
from screening.votes import Votes
from tests.screening.helpers import (
    NO,
    codes,
    column,
    finding,
    screened,
    simulated_table,
    with_status,
)


def test_a_discarded_subject_leaves_before_the_rule_runs():
    table = simulated_table(random_voters=1)
    result = screened(table, [Decision(0, "discard", "eyesight")], rule="avhd")
    without = screened(table[:, 1:], rule="avhd")
    assert result["subjects"][0]["status"] == "discarded"
    assert result["subjects"][0]["category"] == "eyesight"
    assert column(result, "r1", "subjects")[1:] == pytest.approx(column(without, "r1", "subjects"))
    assert result["quota"] == {"required": 24, "valid": 22, "needed": 2, "to_book": 2}


@pytest.mark.parametrize("rule", ["lpcc", "lpcc-hrc", "avhd", "bt500", "bt1788"])
def test_a_kept_subject_stays_in_the_panel(rule):
    table = simulated_table(srcs=20, random_voters=1, noise=0.7)
    assert "24" in with_status(screened(table, rule=rule))
    result = screened(table, [Decision(23, "keep")], rule=rule)
    assert (result["subjects"][23]["status"], result["subjects"][23]["kept"]) == ("valid", True)
    assert column(result, "mos") == pytest.approx(table.mean(axis=1))


def test_too_few_votes_or_one_constant_vote_reject_under_every_rule_but_none():
    table = simulated_table()
    table[2:, 0], table[:, 1] = NO, 3
    first, second = screened(table, rule="bt500")["subjects"][:2]
    assert "fewer than 3" in first["reason"] and "constant" in second["reason"]
    assert with_status(screened(table, rule="none")) == []


@pytest.mark.parametrize(("same", "warned"), [(45, True), (44, False)])
def test_one_vote_on_nine_tenths_of_the_pvss_is_a_warning(same, warned):
    table = simulated_table(srcs=5, hrcs=10)
    table[:, 0] = 3
    table[1::8, 0][: 50 - same] = 5
    assert ("flat-voter" in codes(screened(table, rule="none"))) is warned


@pytest.mark.parametrize("rule", ["none", "lpcc"])
def test_a_scale_read_upside_down_is_named(rule):
    table = simulated_table()
    table[:, 5] = 6 - table[:, 5]
    assert "Subject 6" in finding(screened(table, rule=rule), "reversed-scale")["message"]


@pytest.mark.parametrize("gaps", [0, 0.02, 0.25])
def test_a_pasted_column_does_not_fill_the_quota(gaps):
    table = simulated_table()
    table[:, 9] = table[:, 2]
    table[np.random.default_rng(1).random(table.shape) < gaps] = NO
    result = screened(table)
    assert with_status(result) == ["10"]
    assert "identical to subject 3" in result["subjects"][9]["reason"]
    unscreened = screened(table, rule="none")
    assert with_status(unscreened) == [] and "identical-subjects" in codes(unscreened)


@pytest.mark.parametrize(("pvss", "rejected"), [(19, []), (20, ["2"])])
def test_identical_subjects_are_rejected_from_twenty_pvss(pvss, rejected):
    table = simulated_table()[:pvss]
    table[:, 1] = table[:, 0]
    result = screened(table)
    assert with_status(result) == rejected
    assert "identical-subjects" in codes(result)


def test_of_two_completed_copies_of_an_incomplete_column_one_stands():
    table = simulated_table()
    table[:, 1] = table[:, 2] = table[:, 0]
    table[30:, 0] = NO
    assert with_status(screened(table, rule="avhd", exactly=True)) == ["1", "3"]


def test_at_least_needs_the_largest_shortfall_of_any_pvs():
    table = simulated_table(subjects=26)
    assert screened(table)["quota"] == {"required": 24, "valid": 26, "needed": 0, "to_book": 0}
    table[4, :5], table[9, 5:8] = NO, NO
    assert screened(table)["quota"] == {"required": 24, "valid": 26, "needed": 3, "to_book": 3}


def test_exactly_uses_the_first_valid_subjects_and_calls_the_rest_surplus():
    table = simulated_table(subjects=27, random_voters=1)[:, ::-1]
    result = screened(table, rule="avhd", exactly=True)
    assert (with_status(result), with_status(result, "surplus")) == (["1"], ["26", "27"])
    assert result["quota"] == {"required": 24, "valid": 26, "needed": 0, "to_book": 0}
    assert column(result, "mos") == pytest.approx(table[:, 1:25].mean(axis=1))


def test_exactly_rejects_under_nine_tenths_and_reports_smaller_gaps():
    table = simulated_table(srcs=5, hrcs=10)
    table[:6, 0], table[:5, 1] = NO, NO
    result = screened(table, rule="avhd", exactly=True)
    assert with_status(result) == ["1"] and "incomplete" in result["subjects"][0]["reason"]
    assert "subject 2 left out 5 votes" in finding(result, "incomplete-votes")["message"]
    assert result["quota"]["needed"] == 1


def test_each_dimension_is_screened_and_counted_by_itself():
    votes = simulated_votes(dimensions=["quality", "comfort"])
    spoilt = (votes.subject == 0) & (votes.dimension == 1)
    votes.value[spoilt] = np.random.default_rng(0).permutation(votes.value[spoilt])
    result = screened(votes)
    rejected = [row for row in result["subjects"] if row["status"] == "rejected"]
    assert [(row["id"], row["dimension"]) for row in rejected] == [("1", "comfort")]
    assert {(row["dimension"], row["n"]) for row in result["stimuli"]} == {
        ("quality", 24),
        ("comfort", 23),
    }
    assert [row["quota"]["needed"] for row in result["dimensions"]] == [0, 1]
    assert result["quota"]["needed"] == 1


def test_a_declared_dimension_without_votes_keeps_the_quota_open():
    result = screened(simulated_votes(dimensions=["Quality"]), dimensions=("quality", "comfort"))
    assert result["quota"] == {"required": 24, "valid": 0, "needed": 24, "to_book": 24}


def test_votes_that_name_no_dimension_are_not_guessed_at():
    result = screened(simulated_votes(), dimensions=("quality", "comfort"))
    assert codes(result) == ["dimension-unstated"]


def test_no_votes_need_the_whole_quota():
    assert screened(Votes.empty())["quota"] == {
        "required": 24,
        "valid": 0,
        "needed": 24,
        "to_book": 24,
    }
