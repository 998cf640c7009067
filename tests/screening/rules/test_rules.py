import numpy as np
import pytest
from scipy import stats

from screening.analysis import analyse
from screening.plans import PLANS
from screening.settings import Settings
from screening.votes import Votes
from tests.screening.helpers import (
    codes,
    column,
    plain_bt500,
    plain_lpcc,
    plain_r1,
    plain_r2,
    screened,
    simulated_table,
    votes_of,
    with_status,
)


@pytest.mark.parametrize(
    "shape",
    [{}, {"noise": 0.9}, {"srcs": 50, "subjects": 60, "votes_per_pvs": 8, "noise": 0.7}],
    ids=["typical", "noisy", "sparse"],
)
def test_lpcc_removes_the_lowest_and_recomputes(shape):
    table = simulated_table(random_voters=4, **shape)
    removed = plain_lpcc(table)
    analysis = analyse(votes_of(table), Settings())
    assert len(removed) >= 4
    assert [str(gone.subject + 1) for gone in analysis.parts[0].verdicts.removals] == list(removed)
    left = [at for at in range(table.shape[1]) if str(at + 1) not in removed]
    last_pass = {str(code + 1): plain_r1(table[:, left], at) for at, code in enumerate(left)}
    reported = {row["id"]: row["r1"] for row in analysis.to_json()["subjects"]}
    assert reported == pytest.approx(removed | last_pass, abs=1e-9)


def test_r2_compares_the_means_per_hrc():
    table = simulated_table(random_voters=2)
    result = screened(votes_of(table, 8), rule="none")
    assert column(result, "r2", "subjects") == pytest.approx(
        [plain_r2(table, subject, 8) for subject in range(24)]
    )


def test_lpcc_hrc_spares_a_subject_who_only_prefers_some_content():
    table = simulated_table(random_voters=1, seed=1)
    table[:, 0] = np.clip(table[:, 0] + np.repeat([2, -2] * 3, 8), 1, 5)
    assert plain_r1(table, 0) < 0.75 and plain_r2(table, 0, 8) > 0.8
    assert with_status(screened(votes_of(table, 8), rule="lpcc")) == ["1", "24"]
    assert with_status(screened(votes_of(table, 8), rule="lpcc-hrc")) == ["24"]


def test_lpcc_hrc_removes_first_the_largest_mean_shortfall():
    table = simulated_table(random_voters=5, seed=3)
    short = [1.55 - plain_r1(table, at) - plain_r2(table, at, 8) for at in range(24)]
    verdicts = analyse(votes_of(table, 8), Settings(rule="lpcc-hrc")).parts[0].verdicts
    assert verdicts.removals[0].subject == np.argmax(short)


def test_lpcc_hrc_without_hrcs_says_that_it_judges_on_r1():
    result = screened(simulated_table(random_voters=1), rule="lpcc-hrc")
    assert with_status(result) == ["24"]
    assert "no-hrc" in codes(result)


def test_avhd_is_one_pass_over_everybody():
    table = simulated_table(random_voters=4, noise=0.9)
    r1 = [plain_r1(table, at) for at in range(24)]
    result = screened(table, rule="avhd")
    assert with_status(result) == [str(at + 1) for at in range(24) if r1[at] < 0.7]
    assert column(result, "r1", "subjects") == pytest.approx(r1)


@pytest.mark.parametrize(
    ("method", "cap", "random_voters"),
    [("acr", 0.7, 1), ("acr", 0.7, 5), ("samviq", 0.85, 0), ("dscqs", 0.85, 0)],
)
def test_bt1788_holds_the_lower_correlation_against_the_capped_threshold(
    method, cap, random_voters
):
    table = simulated_table(method=method, random_voters=random_voters, noise=0.4)
    lower = np.array(
        [min(plain_r1(table, at), plain_r1(table, at, stats.spearmanr)) for at in range(24)]
    )
    threshold = min(cap, lower.mean() - lower.std(ddof=1))
    result = screened(table, method=method, rule="bt1788")
    assert result["thresholds"]["r1"] == pytest.approx(threshold)
    assert with_status(result) == [str(at + 1) for at in np.flatnonzero(lower < threshold)]


@pytest.mark.parametrize("votes_per_pvs", [None, 18])
def test_bt500_counts_outlying_votes_against_each_subjects_own_number(votes_per_pvs):
    table = simulated_table(srcs=30, random_voters=2, votes_per_pvs=votes_per_pvs, noise=0.7)
    assert with_status(screened(table, rule="bt500")) == plain_bt500(table) != []


def test_bt500_holds_a_unanimous_presentation_against_nobody():
    table = np.vstack([simulated_table(), np.full((20, 24), 5), np.full((20, 24), 1)])
    assert with_status(screened(table, rule="bt500")) == []


def test_bt500_counts_a_vote_exactly_on_the_bound():
    # Mean 4, SD 1 and kurtosis 3.5: the first vote lies exactly 2 SD from the mean.
    row = np.array([2, 4, 4, 4, 4, 5, 5])
    others = np.array([np.roll(row[1:], turn) for turn in range(6)])
    low = np.column_stack([np.full(6, row[0]), others])
    assert with_status(screened(np.vstack([low, 6 - low]), rule="bt500")) == ["1"]


def test_bt500_takes_each_repeat_as_a_presentation():
    table = simulated_table(srcs=20, random_voters=1, noise=0.7)
    once = votes_of(table)
    twice = Votes(once.stimuli[:80], once.subjects, once.stimulus % 80, once.subject, once.value)
    result = screened(twice, rule="bt500")
    assert with_status(result) == plain_bt500(table) == ["24"]
    assert "of 160 votes" in result["subjects"][23]["reason"]


def test_bt500_on_acr_comes_with_the_advice_against_it():
    table = simulated_table()
    assert "bt500-for-acr" in codes(screened(table, rule="bt500"))
    assert "bt500-for-acr" not in codes(screened(table, method="dcr", rule="bt500"))


@pytest.mark.parametrize("rule", ["lpcc", "lpcc-hrc", "avhd"])
def test_screening_stops_at_two_subjects(rule):
    result = screened(simulated_table(subjects=8), rule=rule, r1=1.0)
    assert result["quota"]["valid"] == 2
    assert {"screening-stopped", "many-rejected"} <= set(codes(result))


def test_a_reason_shows_enough_digits_to_look_true():
    table = simulated_table()
    lowest = min(plain_r1(table, at) for at in range(24))
    result = screened(table, rule="avhd", r1=round(lowest + 2e-5, 5))
    (reason,) = filter(None, column(result, "reason", "subjects"))
    value, limit = reason.removeprefix("r1 = ").split(" is below ")
    assert float(value) < float(limit)


@pytest.mark.parametrize(
    ("plan", "method", "rule"),
    [
        ("p913", "acr", "lpcc"),
        ("p913", "ccr", "lpcc"),
        ("avhd", "acr", "avhd"),
        ("mm", "acr-hr", "lpcc-hrc"),
        ("p913", "dscqs", "bt500"),
        ("p913", "samviq", "bt1788"),
        ("p913", "2afc", "none"),
    ],
)
def test_the_default_rule_follows_plan_and_method(plan, method, rule):
    assert PLANS[plan].settings(method).rule == rule
