from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from screening.labs import pairs
from screening.labs.agreement import Agreement, compare, summary
from screening.labs.panels import lab_panels, whole_panels
from screening.labs.precision import measure_precision, sos_parameter
from screening.methods import QUALITY
from tests.screening.labs.simulated import panel_of, ratings, votes_of

QUALITIES = np.linspace(1.3, 4.7, 18)


def outcomes_by_scipy(matrix):
    for first, second in combinations(matrix, 2):
        differences = (first - second)[~np.isnan(first - second)]
        constant = np.ptp(differences) == 0
        significant = constant or stats.ttest_1samp(differences, 0).pvalue < 0.05
        yield int(np.sign(differences.mean()) * significant)


@pytest.mark.parametrize("dense_from", [0, 1])
def test_counts_match_scipys_paired_tests_with_gaps_and_across_blocks(monkeypatch, dense_from):
    monkeypatch.setattr(pairs, "_DENSE", dense_from)
    monkeypatch.setattr(pairs, "_BLOCK", 5)
    swapped = QUALITIES[[9, *range(1, 9), 0, *range(10, 18)]]
    first, second = ratings(QUALITIES, 16, 1, gaps=0.1), ratings(swapped, 20, 2, gaps=0.1)
    both = Counter(zip(outcomes_by_scipy(first), outcomes_by_scipy(second), strict=True))

    found = compare(panel_of("a", first), panel_of("b", second))

    assert found.same_ranking == both[1, 1] + both[-1, -1]
    assert found.both_tie == both[0, 0]
    assert found.disagree == both[1, -1] + both[-1, 1] > 0
    assert found.pairs == 153
    line = stats.linregress(np.nanmean(first, 1), np.nanmean(second, 1))
    assert (found.line.gain, found.line.offset, found.line.r) == pytest.approx(line[:3])


def test_unanimous_differences_are_significant_and_pairs_without_shared_subjects_are_untested():
    panel = panel_of("a", [[3, 3, np.nan], [3, 3, np.nan], [2, 2, np.nan], [np.nan, np.nan, 5]])
    assert pairs.pair_outcomes(panel, np.arange(4)).tolist() == [0, 1, 2, 1, 2, 2]
    assert compare(panel, panel).pairs == 3


def test_only_the_common_set_is_compared_across_experiments():
    first, second = (panel_of(name, ratings(QUALITIES, 8, 1)) for name in "ab")
    assert compare(first, second, {("2",), ("3", "1")}).clips == 7
    assert compare(first, second, {("9",)}) is None


def test_a_large_test_is_sampled_the_same_way_each_time(monkeypatch):
    monkeypatch.setattr(pairs, "MOST_CLIPS", 10)
    first, second = (panel_of(str(seed), ratings(QUALITIES, 8, seed)) for seed in (1, 2))
    found = compare(first, second)
    assert (found.clips, found.clips_tested, found.pairs) == (18, 10, 45)
    assert found == compare(first, second)


@pytest.mark.parametrize(
    ("same", "disagree", "verdict"),
    [
        (5000, 31, "agree"),
        (5000, 32, "look"),
        (5000, 100, "look"),
        (5000, 101, "differ"),
        (0, 0, "undecided"),
    ],
)
def test_the_verdict_turns_at_the_stated_rates(same, disagree, verdict):
    found = Agreement(("a", "b"), None, 0, 0, same, 10_000 - same - disagree, 0, disagree, None)
    assert found.verdict == verdict


def test_the_summary_leads_with_the_trouble():
    assert summary(["agree", "differ", "agree"]) == "Of 3 pairs of labs, 1 really differs, 2 agree."


def test_panels_split_by_lab_average_repeats_and_skip_unused_votes():
    votes = votes_of([[1, 2, 5], [3, 4, 5]], labs=["x", None, "x"])
    votes = votes.take(np.array([0, 0, 1, 2, 3, 4, 5]))
    votes.value[0] = 2
    x, unnamed = lab_panels("here", votes, votes.subject != 2, "acr")
    assert (x.name, x.means.tolist()) == ("x", [1.5, 3])
    assert (unnamed.name, unnamed.means.tolist()) == ("here", [2, 4])


def test_ccr_votes_are_compared_with_the_order_removed():
    votes = replace(votes_of([[-2, 2]]), order=np.array([1, -1]))
    (panel,) = whole_panels("a", votes, np.ones(2, bool), "ccr")
    assert panel.value.tolist() == [2, 2]


def test_precision_is_the_first_bin_in_which_95_percent_of_pairs_are_significant():
    matrix = ratings(np.linspace(1.3, 4.7, 30), 20, 3)
    bins = {}
    for (first, second), outcome in zip(
        combinations(matrix, 2), outcomes_by_scipy(matrix), strict=True
    ):
        bins.setdefault((abs(first.sum() - second.sum()) + 1) // 2, []).append(outcome != 0)
    wanted = min(at for at, outcomes in bins.items() if np.mean(outcomes) >= 0.95) / 10
    assert measure_precision(panel_of("a", matrix), QUALITY).precision == wanted


def test_the_sos_parameter_fits_the_variance_to_its_parabola():
    # MOS 3, variance 2, g = 4; MOS 4.5, variance 0.5, g = 1.75
    wanted = (4 * 2 + 1.75 * 0.5) / (4**2 + 1.75**2)
    assert sos_parameter(panel_of("a", [[2, 4], [4, 5]]), QUALITY) == pytest.approx(wanted)
