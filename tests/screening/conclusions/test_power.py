import math
from itertools import combinations, product

import numpy as np
import pytest
from scipy import stats

from screening.conclusions.power import Spread, spread_in, subjects_needed
from screening.findings import InputError
from screening.formats.writers import votes_csv
from screening.planning.simulated import simulated_votes
from screening.settings import Settings
from tests.screening.helpers import run, run_json, table_of, votes_of


def refused(function, *arguments):
    with pytest.raises(InputError) as raised:
        function(*arguments)
    return [finding.code for finding in raised.value.findings]


def sd_of_all_pairs(table):
    return math.sqrt(np.mean([np.var(a - b, ddof=1) for a, b in combinations(table, 2)]))


@pytest.mark.parametrize(
    ("difference", "sd", "comparisons", "published"), [(1, 0.8, 100, 18), (0.5, 1, 4950, 121)]
)
def test_the_command_gives_vqegs_published_numbers(difference, sd, comparisons, published):
    call = ("subjects", "--difference", difference, "--sd", sd, "--comparisons", comparisons)
    assert run_json(*call)["subjects"] == published
    assert run(*call).stdout.startswith(f"{published} valid subjects show a difference of")


def test_simulated_panels_of_that_size_have_the_power():
    size = subjects_needed(0.5, Spread(0.9), 10, 0.9)
    differences = np.random.default_rng(0).normal(0.5, 0.9, (size.subjects, 8000))
    shown = np.mean(stats.ttest_1samp(differences, 0).pvalue < 0.005)
    assert shown == pytest.approx(size.achieved_power, abs=0.01)
    assert 0.9 <= size.achieved_power < 0.91


def test_extreme_questions_get_a_number():
    for effect, comparisons, power in product((0.02, 30, 1e300), (1, 10**9), (0.06, 0.999999)):
        size = subjects_needed(effect, Spread(1), comparisons, power)
        assert size.subjects >= 2 and power <= size.achieved_power <= 1


@pytest.mark.parametrize(
    ("question", "code"),
    [
        ((0, Spread(1)), "bad-difference"),
        ((math.nan, Spread(1)), "bad-difference"),
        ((1, Spread(0)), "bad-sd"),
        ((1, Spread(math.inf)), "bad-sd"),
        ((1, Spread(1), 0), "bad-comparisons"),
        ((1, Spread(1), 1, 80), "bad-power"),
        ((1e-4, Spread(1)), "too-many-subjects"),
    ],
)
def test_a_question_without_an_answer_gets_a_finding(question, code):
    assert refused(subjects_needed, *question) == [code]


def test_the_command_exits_1_on_a_bad_number_and_2_without_an_sd():
    ran = run("subjects", "--difference", 0, "--sd", 1, "--json")
    assert ran.exit_code == 1 and "bad-difference" in ran.stdout
    assert run("subjects", "--difference", 1).exit_code == 2


def test_the_sd_of_a_complete_test_is_that_of_all_pairs_of_clips_or_of_hrcs():
    votes = simulated_votes(srcs=3, hrcs=4)
    table = table_of(votes)
    assert spread_in(votes, Settings()).sd == pytest.approx(sd_of_all_pairs(table))
    per_hrc = table.reshape(3, 4, -1)[:2].mean(axis=0)
    found = spread_in(votes, Settings(common_src=("3",)), "hrcs")
    assert found.sd == pytest.approx(sd_of_all_pairs(per_hrc))


def test_in_a_sparse_test_the_subjects_bias_does_not_enter_the_sd():
    random = np.random.default_rng(1)
    table = random.normal(0, 3, (200, 1)) + random.normal(0, 2, 60) + random.normal(0, 1, (200, 60))
    table[random.random(table.shape) > 0.15] = np.nan
    assert spread_in(votes_of(table), Settings()).sd == pytest.approx(math.sqrt(2), rel=0.05)


def test_votes_that_give_no_sd_or_a_weak_one_say_so():
    for table in ([[1, 2, 3]], [[1], [2]], [[1, 2], [3, 4]]):
        assert refused(spread_in, votes_of(np.array(table, float)), Settings()) == ["no-sd"]
    assert refused(spread_in, simulated_votes("2afc"), Settings(method="2afc")) == ["no-sd"]
    (doubt,) = spread_in(votes_of(np.array([[1.0, 2], [4, 3]])), Settings()).findings
    assert doubt.code == "sd-uncertain"


def test_the_command_takes_the_sd_from_a_pilots_valid_subjects(tmp_path):
    votes = simulated_votes(subjects=9, random_voters=1)
    (tmp_path / "pilot.csv").write_bytes(votes_csv(votes, Settings()))
    found = run_json("subjects", tmp_path / "pilot.csv", "--difference", 0.5, "--method", "acr")
    assert found["sd"] == pytest.approx(sd_of_all_pairs(table_of(votes)[:, :8]))
