import numpy as np
import pytest
from scipy import stats

from screening.planning.simulated import simulated_votes
from screening.scores.bradley_terry import bradley_terry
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
    assert row["p"] == pytest.approx(stats.barnard_exact([[12, 3], [3, 7]]).pvalue)
    assert "labs-differ" in codes(result)


def test_barnards_test_is_left_out_with_a_finding_where_it_would_take_too_long():
    trials = trials_of([[0, 2000], [2000, 0]])
    result = scored(choices(trials, labs=["north", "south"] * 2000))
    assert result["pair_comparison"]["between_labs"] == []
    assert "labs-not-compared" in codes(result)


def test_the_quota_counts_subjects_even_where_each_saw_few_pairs():
    votes = simulated_votes("2afc", subjects=25, votes_per_pvs=5)
    assert scored(votes)["quota"] == {"required": 24, "valid": 25, "needed": 0}
    fewer = scored(votes, Decision(0, "discard"), Decision(1, "discard"))
    assert fewer["quota"]["needed"] == 1
    rest = votes.take(votes.subject > 1)
    assert column(fewer, "strength") == column(scored(rest), "strength")


def test_no_correlation_rule_is_applied_to_choices():
    result = screened(simulated_votes("2afc", random_voters=2), method="2afc", rule="lpcc")
    assert (result["rule"], result["quota"]["valid"]) == ("none", 24)
    assert "rule-not-applied" in codes(result)
