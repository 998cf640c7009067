from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from screening.methods import METHODS, Scale
from screening.planning.simulated import simulated_votes
from screening.votes import Stimulus, Votes
from tests.screening.helpers import NO, codes, column, finding, screened, simulated_table, votes_of


def scored(votes, **settings):
    return screened(votes, rule="none", **settings)


def test_mos_sd_and_interval_are_those_of_the_valid_subjects():
    table = simulated_table(random_voters=1)
    valid, result = table[:, :23], screened(table)
    assert column(result, "mos") == pytest.approx(valid.mean(axis=1))
    assert column(result, "mos_sd") == pytest.approx(valid.std(axis=1, ddof=1))
    assert column(result, "mos_ci95") == pytest.approx(1.96 * stats.sem(valid, axis=1))


def test_students_t_widens_the_interval():
    (row,) = scored([[1, 2, 4, 5]], student_t=True)["stimuli"]
    assert row["mos_ci95"] == pytest.approx(3.182446 * stats.sem([1, 2, 4, 5]))


def test_one_vote_has_no_sd_and_no_vote_has_no_score():
    one, none = scored([[4, NO], [NO, NO]])["stimuli"]
    assert (one["mos"], one["mos_sd"], one["mos_ci95"]) == (4, None, None)
    assert (none["n"], none["mos"]) == (0, None)


def test_repeats_are_averaged_first_so_that_n_counts_subjects():
    names = votes_of([[1, 1]])
    votes = Votes(
        names.stimuli, names.subjects, np.zeros(4, int), np.array([0, 0, 0, 1]), np.r_[1.0, 2, 3, 5]
    )
    (row,) = scored(votes)["stimuli"]
    assert (row["n"], row["mos"], row["mos_sd"]) == (2, 3.5, pytest.approx(3 / 2**0.5))


def test_scores_per_hrc_and_src_are_over_each_subjects_mean():
    table = simulated_table()
    result, cube = scored(votes_of(table, 8)), table.reshape(6, 8, 24)
    for name, means in (("hrcs", cube.mean(axis=0)), ("srcs", cube.mean(axis=1))):
        assert column(result, "mos", name) == pytest.approx(means.mean(axis=1))
        assert column(result, "mos_ci95", name) == pytest.approx(1.96 * stats.sem(means, axis=1))


def test_dmos_takes_each_vote_against_the_same_subjects_reference():
    table = [[5, 4, 3], [3, 5, 1], [4, 4, NO], [2, 1, 5]]
    result = scored(votes_of(table, 2), method="acr-hr")
    assert column(result, "dmos") == pytest.approx([5, 4, 5, 2.5])
    assert result["stimuli"][1]["dmos_sd"] == pytest.approx(np.std([3, 6, 3], ddof=1))
    assert (result["stimuli"][3]["n"], result["stimuli"][3]["dmos_n"]) == (3, 2)
    assert "reference-not-rated" in codes(result)


def test_crushing_touches_only_differences_above_five():
    votes = votes_of([[3, 4, 5], [5, 5, 2]], 2)
    crushed = scored(votes, method="acr-hr", crush=True)["stimuli"][1]
    assert crushed["dmos"] == pytest.approx((49 / 9 + 42 / 8 + 2) / 3)
    assert scored(votes, method="acr-hr")["stimuli"][1]["dmos"] == 5


def test_the_reference_can_be_another_hrc():
    result = scored(votes_of([[2, 3], [5, 4]], 2), method="acr-hr", reference_hrc="1")
    assert column(result, "dmos") == [3, 5]


@pytest.mark.parametrize(("votes", "warned"), [([3, 4], False), ([3, 3], True)])
def test_a_reference_below_three_and_a_half_is_a_warning(votes, warned):
    result = scored(votes_of([votes, [1, 2]], 2), method="acr-hr")
    assert ("low-reference" in codes(result)) is warned


def test_a_src_without_its_reference_is_an_error():
    votes = votes_of([[5, 4], [3, 2], [4, 4]], 2)
    votes = replace(votes, stimuli=(*votes.stimuli[:2], Stimulus("x", "2", "7")))
    found = finding(scored(votes, method="acr-hr"), "no-reference")
    assert found["severity"] == "error" and "SRC 2" in found["message"]


def test_ccr_removes_the_order_and_higher_is_worse():
    votes = votes_of([[-3, 3, -2, 2], [1, -1, 1, -1]], order=np.array([1, -1] * 4))
    result = scored(votes, method="ccr")
    assert column(result, "dmos") == [2.5, -1]
    assert result["higher_is_better"] is False and codes(result) == []


def test_ccr_screens_the_votes_with_the_order_removed():
    result = screened(simulated_votes("ccr", random_voters=1), method="ccr")
    assert result["quota"]["valid"] == 23


def test_ccr_warns_of_an_unstated_or_unbalanced_order():
    table = [[-3, -1, -2, -2]]
    unstated = scored(table, method="ccr")
    assert (column(unstated, "dmos"), codes(unstated)) == ([2], ["order-unstated"])
    one_sided = votes_of(table, order=np.array([1, 1, 1, -1]))
    assert codes(scored(one_sided, method="ccr")) == ["order-unbalanced"]


def test_a_ccr_pair_without_a_reference_gets_its_mean_preference_and_no_default_rule():
    votes = votes_of([[2, -1]], order=np.array([1, -1]))
    votes = replace(votes, stimuli=(Stimulus("b", against="a"),))
    result = screened(votes, method="ccr")
    assert (result["rule"], result["score"], result["higher_is_better"]) == ("none", "mos", True)
    assert result["stimuli"][0]["mos"] == 1.5 and "dmos" not in result["stimuli"][0]
    assert screened(votes, method="ccr", rule_chosen=True)["rule"] == "lpcc"


@pytest.mark.parametrize(
    ("method", "score", "rising"),
    [
        ("acr", "mos", True),
        ("acr-hr", "dmos", True),
        ("dcr", "dmos", True),
        ("ccr", "dmos", False),
        ("samviq", "mos", True),
        ("dscqs", "dmos", False),
        ("2afc", "strength", True),
    ],
)
def test_every_method_says_what_its_score_is_and_which_way_is_better(method, score, rising):
    result = scored(simulated_votes(method), method=method)
    assert (result["score"], result["higher_is_better"]) == (score, rising)
    assert result["meaning"].endswith("Higher is better." if rising else "Higher is worse.")
    best, worst = result["stimuli"][1][score], result["stimuli"][7][score]
    assert (best > worst) is rising


def test_a_declared_scale_is_allowed_with_a_warning_and_sets_the_top_of_dmos():
    votes = votes_of([[9, 8], [5, 6]], 2)
    assert codes(scored(votes, method="acr-hr")) == ["vote-off-scale"]
    result = scored(votes, method="acr-hr", custom_scale=Scale(1, 9))
    assert (column(result, "dmos"), codes(result)) == ([9, 6], ["custom-scale"])


def test_translated_labels_are_no_other_scale():
    german = replace(METHODS["acr"].scale, labels=tuple("abcde"))
    assert codes(scored([[1, 2]], custom_scale=german)) == []


@pytest.mark.parametrize(("factor", "warned"), [(0.2, True), (1, True), (2, True), (20, False)])
def test_marks_out_of_a_hundred_that_all_lie_under_ten_are_a_warning(factor, warned):
    result = scored(simulated_table() * factor, method="samviq")
    assert ("scale-unused" in codes(result)) is warned


def test_pvss_that_one_subject_each_rated_are_a_warning():
    table = np.full((12, 3), NO)
    table[np.arange(12), np.arange(12) % 3] = [1, 2, 1, 2, 3, 3, 4, 4, 4, 5, 5, 5]
    assert "pvs-rated-once" in codes(scored(table))
    table[:6] = 3
    assert "pvs-rated-once" not in codes(scored(table))


@pytest.mark.parametrize(("given", "method"), [("acr", "2afc"), ("2afc", "acr")])
def test_choices_and_ratings_are_not_taken_for_each_other(given, method):
    assert codes(scored(simulated_votes(given), method=method)) == ["wrong-method"]


def test_the_common_sets_hrcs_are_scored_apart_from_the_experiments_own():
    table = simulated_table(srcs=3, hrcs=4)
    result = screened(votes_of(table, hrcs=4), rule="none", common_src=("03",))
    by_src = table.mean(axis=1).reshape(3, 4)
    assert column(result, "hrc", "hrcs") == list("01230123")
    assert column(result, "common", "hrcs") == [False] * 4 + [True] * 4
    assert column(result, "mos", "hrcs") == pytest.approx([*by_src[:2].mean(axis=0), *by_src[2]])
    assert "common-src-absent" in codes(screened(votes_of(table, hrcs=4), common_src=("9",)))


@pytest.mark.parametrize("method", ["acr", "acr-hr", "dcr", "ccr", "samviq", "dscqs"])
def test_the_meaning_names_the_estimator(method):
    votes = simulated_votes(method, srcs=2)
    for estimator, words in (("bias-removed", "bias-removed"), ("subject-model", "subject model")):
        assert words in screened(votes, method=method, estimator=estimator)["meaning"]
    assert "is the mean " in screened(votes, method=method)["meaning"]
