from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from screening.planning.simulated import simulated_votes
from screening.scores.bradley_terry import bradley_terry
from screening.scores.pair_tests import barnard_p
from screening.settings import Decision
from screening.votes import Stimulus, Subject, Votes
from tests.screening.helpers import codes, column, finding, screened

WINS = [[0, 3, 2, 7], [1, 0, 6, 3], [4, 3, 0, 0], [1, 2, 5, 0]]


def choices(trials, items=None, labs=None):
    """A trial is (first, second, value), and each is made by a subject of its own."""
    first, second, value = map(np.array, zip(*trials, strict=True))
    items = items or max(first.max(), second.max()) + 1
    return Votes(
        tuple(Stimulus(chr(65 + item), "1", str(item)) for item in range(items)),
        tuple(Subject(str(at), labs and labs[at]) for at in range(len(trials))),
        first,
        np.arange(len(trials)),
        value.astype(float),
        second=second,
    )


def trials_of(wins):
    """The winner is shown first and second in turn."""
    won = [(a, b) for (a, b), times in np.ndenumerate(wins) for _ in range(times)]
    return [(a, b, 1) if at % 2 else (b, a, 0) for at, (a, b) in enumerate(won)]


def scored(votes, *decisions):
    return screened(votes, decisions, method="2afc", rule="none")


def test_the_worked_example_gives_its_known_strengths_errors_and_deviance():
    result = scored(choices(trials_of(WINS)))
    assert column(result, "strength") == pytest.approx([0.5099, 0.074, -0.4704, -0.1135], abs=5e-5)
    assert column(result, "strength_se") == pytest.approx([0.3804, 0.368, 0.358, 0.3651], abs=5e-5)
    (fit,) = result["pair_comparison"]["fits"]
    assert (fit["deviance"], fit["df"]) == (pytest.approx(11.885, abs=5e-4), 3)
    assert fit["p"] == pytest.approx(stats.chi2.sf(fit["deviance"], 3))
    assert codes(result) == ["poor-fit"]


def test_intervals_cover_the_truth_on_an_incomplete_design():
    random = np.random.default_rng(0)
    spiral = np.array([[0, 1, 2, 3], [9, 10, 11, 4], [8, 7, 6, 5]])
    row, place = np.divmod(np.argsort(spiral.ravel()), 4)
    games = 24 * np.triu((row[:, None] == row) | (place[:, None] == place), 1)
    assert np.count_nonzero(games) == 30
    covered = []
    for _ in range(400):
        truth = np.sort(random.normal(0, 1, 12))
        truth -= truth.mean()
        won = random.binomial(games, 1 / (1 + np.exp(truth - truth[:, None])))
        fit = bradley_terry(won + (games - won).T)
        covered.append(np.abs(fit.strength - truth) <= 1.96 * fit.se)
    assert 0.93 <= np.mean(covered) <= 0.97


def test_a_tie_is_half_a_win_each():
    result = scored(choices([(0, 1, 1), (1, 0, 0), (0, 1, 0.5), (1, 0, 0.5)]))
    assert column(result, "strength") == pytest.approx([np.log(3) / 2, -np.log(3) / 2])
    assert result["pair_comparison"]["pairs"][0]["ties"] == 2


def test_items_never_linked_get_no_common_scale():
    wins = [[0, 3, 0, 0], [1, 0, 0, 0], [0, 0, 0, 2], [0, 0, 2, 0]]
    result = scored(choices(trials_of(wins), items=5))
    assert column(result, "group") == [1, 1, 2, 2, None]
    assert column(result, "strength")[2:] == [0, 0, None]
    assert codes(result) == ["unlinked-items", "unlinked-items"]


def test_an_unbeaten_item_gets_a_weak_prior_that_is_disclosed():
    result = scored(choices(trials_of([[0, 6, 6], [0, 0, 4], [0, 2, 0]])))
    a, b, c = column(result, "strength")
    assert 10 > a > b > c and a + b + c == pytest.approx(0)
    assert "A never lost" in finding(result, "weak-prior")["message"]
    assert result["pair_comparison"]["fits"][0]["prior"]


def test_a_group_that_never_loses_to_the_rest_needs_the_prior_too():
    wins = [[0, 2, 3, 0], [2, 0, 0, 3], [0, 0, 0, 2], [0, 0, 2, 0]]
    assert "one group" in finding(scored(choices(trials_of(wins))), "weak-prior")["message"]


def test_a_liking_for_the_first_position_is_reported():
    result = scored(choices([(0, 1, 1), (1, 0, 1)] * 10 + [(0, 1, 0)] * 4))
    (position,) = result["pair_comparison"]["positions"]
    assert position["p"] == pytest.approx(stats.binomtest(20, 24).pvalue)
    assert "83.3%" in finding(result, "position-bias")["message"]


def test_each_pair_has_its_exact_binomial_test():
    pairs = scored(choices(trials_of(WINS)))["pair_comparison"]["pairs"]
    counts = [(3, 1), (2, 4), (7, 1), (6, 3), (3, 2), (0, 5)]
    assert [(pair["a_wins"], pair["b_wins"]) for pair in pairs] == counts
    assert [pair["p"] for pair in pairs] == pytest.approx(
        [stats.binomtest(a, a + b).pvalue for a, b in counts]
    )


def test_two_labs_are_compared_by_barnards_test():
    trials = trials_of([[0, 12], [3, 0]]) + trials_of([[0, 3], [7, 0]])
    result = scored(choices(trials, labs=["north"] * 15 + ["south"] * 10))
    (row,) = result["pair_comparison"]["between_labs"]
    assert (row["labs"], row["a_wins"], row["b_wins"]) == (["north", "south"], [12, 3], [3, 7])
    either_way = [[12, 3], [3, 7]], [[3, 7], [12, 3]]
    assert row["p"] == pytest.approx(max(stats.barnard_exact(one).pvalue for one in either_way))
    assert "labs-differ" in codes(result)


def test_barnards_test_is_left_out_with_a_finding_where_it_would_take_too_long():
    trials = trials_of([[0, 2000], [2000, 0]])
    result = scored(choices(trials, labs=["north", "south"] * 2000))
    assert result["pair_comparison"]["between_labs"] == []
    assert "labs-not-compared" in codes(result)


def test_the_quota_counts_subjects_even_where_each_saw_few_pairs():
    votes = simulated_votes("2afc", subjects=25, votes_per_pvs=5)
    assert scored(votes)["quota"] == {"required": 24, "valid": 25, "needed": 0, "to_book": 0}
    fewer = scored(votes, Decision(0, "discard"), Decision(1, "discard"))
    assert fewer["quota"]["needed"] == 1
    rest = votes.take(votes.subject > 1)
    assert column(fewer, "strength") == column(scored(rest), "strength")


def test_no_correlation_rule_is_applied_to_choices():
    result = screened(simulated_votes("2afc", random_voters=2), method="2afc", rule="lpcc")
    assert (result["rule"], result["quota"]["valid"]) == ("none", 24)
    assert "rule-not-applied" in codes(result)


def repeated(votes, times):
    return votes.take(np.tile(np.arange(len(votes)), times))


def test_three_subjects_against_one_stay_so_however_often_each_was_asked():
    result = scored(repeated(choices([(0, 1, 1), (1, 0, 0), (0, 1, 1), (0, 1, 0)]), 10))
    (pair,) = result["pair_comparison"]["pairs"]
    assert (pair["a_wins"], pair["b_wins"]) == (3, 1)
    assert pair["p"] == pytest.approx(stats.binomtest(3, 4).pvalue)
    assert "repeats-by-subject" in codes(result)


def test_repeats_shrink_no_error_and_change_no_test_between_labs():
    once = simulated_votes("2afc", srcs=1, hrcs=3, subjects=12)
    once = replace(once, subjects=tuple(Subject(str(at), "ab"[at % 2]) for at in range(12)))
    plain, result = scored(once), scored(repeated(once, 5))
    assert result["stimuli"] == plain["stimuli"]
    for table in ("fits", "pairs", "between_labs"):
        assert result["pair_comparison"][table] == plain["pair_comparison"][table] != []


def test_a_subjects_repeats_share_one_choice_in_the_fit_and_go_to_their_majority_in_the_test():
    votes = choices([(0, 1, value) for value in (1, 1, 0, 1, 0, 0)])
    result = scored(replace(votes, subject=np.array([0, 0, 0, 1, 1, 2])))
    (pair,) = result["pair_comparison"]["pairs"]
    assert (pair["a_wins"], pair["b_wins"], pair["ties"]) == (1, 1, 1)
    first, second = column(result, "strength")
    assert first - second == pytest.approx(np.log((2 / 3 + 1 / 2) / (1 / 3 + 1 / 2 + 1)))


def test_each_src_is_counted_by_its_own_share_of_repeats():
    votes = simulated_votes("2afc", srcs=2, hrcs=2, subjects=18)
    result = scored(votes.take(np.r_[0:36, 0:2, 18:21]))
    counted = [row["a_wins"] + row["b_wins"] for row in result["pair_comparison"]["pairs"]]
    assert counted == [20, 18]


def test_barnards_test_is_the_same_for_a_table_and_its_mirrors():
    for one, other in (((4, 8), (7, 5)), ((8, 4), (5, 7)), ((7, 5), (4, 8))):
        assert barnard_p(one, other) == pytest.approx(0.3075, abs=5e-5)
