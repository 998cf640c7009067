import json
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from screening.analysis import analyse
from screening.formats.writers import votes_csv
from screening.jod_intervals import jod_intervals
from screening.planning.simulated import simulated_votes
from screening.plans import PLANS
from screening.scores import jod
from screening.settings import Decision, Settings
from screening.votes import Stimulus, Subject, Votes
from tests.screening.helpers import codes, column, finding, run, run_json, screened
from tests.screening.scores.test_pairs import WINS, choices, trials_of

SETTINGS = Settings(method="2afc", rule="none", estimator="jod")


def scaled(votes):
    result = analyse(votes, SETTINGS).to_json()
    json.dumps(result, allow_nan=False)
    return result


def without_reference(votes):
    return replace(votes, stimuli=tuple(replace(one, hrc=one.pvs) for one in votes.stimuli))


def by_the_definition(wins):
    """pwcmp's objective as it is written down, given to a search that needs no derivative."""
    wins = np.array(wins, float)
    i, j = np.nonzero(wins + wins.T)
    n = wins[i, j] + wins[j, i]
    k = np.select([wins[i, j] == 0, wins[i, j] == n], [1, n - 1], wins[i, j])

    def objective(others):
        q = np.append(0, others)
        p = stats.norm.cdf((q[i] - q[j]) / 1.4826)
        table = p[:, None] ** k * (1 - p[:, None]) ** (n - k)
        prior = (table / table.sum(axis=0)).sum(axis=1)
        likelihood = wins[i, j] * np.log(p) + wins[j, i] * np.log(1 - p)
        return -likelihood.sum() - np.log(prior + 0.1).sum()

    found = optimize.minimize(objective, np.zeros(len(wins) - 1), method="Powell", tol=1e-10)
    return np.append(0, found.x) + 10


def thurstone_votes(truth, subjects, seed):
    pairs = np.array(np.triu_indices(len(truth), 1))
    first, second = np.tile(pairs, subjects)
    chance = stats.norm.cdf((truth[first] - truth[second]) / 1.4826)
    return Votes(
        tuple(Stimulus(f"clip{at}", "1", str(at)) for at in range(len(truth))),
        tuple(Subject(str(at)) for at in range(subjects)),
        first,
        np.repeat(np.arange(subjects), pairs.shape[1]),
        1.0 * (np.random.default_rng(seed).random(len(first)) < chance),
        second=second,
    )


def test_three_in_four_preferring_the_reference_puts_the_other_clip_at_9():
    result = scaled(choices(trials_of([[0, 15], [5, 0]])))
    assert column(result, "jod") == pytest.approx([10, 9], abs=1e-4)
    assert (result["score"], column(result, "jod_anchor")) == ("jod", ["reference"] * 2)
    assert column(result, "strength") == pytest.approx([np.log(3) / 2, -np.log(3) / 2])


@pytest.mark.parametrize(
    "wins", [WINS, [[0, 9, 10, 0], [1, 0, 7, 10], [0, 3, 0, 8], [0, 0, 2, 0]]], ids=str
)
def test_the_scale_minimises_the_published_objective(wins):
    found = column(scaled(choices(trials_of(wins))), "jod")
    assert found == pytest.approx(by_the_definition(wins), abs=1e-4)


def test_without_a_reference_the_mean_is_0():
    result = scaled(without_reference(choices(trials_of(WINS))))
    expected = by_the_definition(WINS)
    assert column(result, "jod") == pytest.approx(expected - expected.mean(), abs=1e-4)
    assert set(column(result, "jod_anchor")) == {"mean"}


def test_a_clip_with_no_hrc_is_the_reference_by_its_name():
    votes = choices(trials_of([[0, 5], [15, 0]]))
    votes = replace(votes, stimuli=(Stimulus("low.mp4"), Stimulus("Ref.mp4")))
    assert column(scaled(votes), "jod") == pytest.approx([9, 10], abs=1e-4)


def test_a_unanimous_pair_gets_half_a_win_and_a_warning_but_no_interval():
    analysis = analyse(choices(trials_of([[0, 10], [0, 0]])), SETTINGS)
    result = jod_intervals(analysis, 10).added_to(analysis.to_json())
    assert column(result, "jod") == pytest.approx([10, 10 - 1.4826 * stats.norm.ppf(10 / 10.5)])
    assert column(result, "jod_low") == [None, None]
    assert "between B and the other items" in finding(result, "jod-unanimous")["message"]


@pytest.mark.parametrize("times", [1, 3, 40])
def test_a_wholly_unanimous_scene_keeps_its_order(times):
    found = column(scaled(choices(trials_of(np.triu(np.full((5, 5), times), 1)))), "jod")
    assert np.all((np.diff(found) < 0) & (np.diff(found) > -6))


def test_unlinked_groups_are_scaled_apart_and_a_lone_item_has_no_jod():
    wins = np.zeros((4, 4), int)
    wins[0, 1], wins[1, 0], wins[2, 3], wins[3, 2] = 3, 1, 3, 1
    result = scaled(choices(trials_of(wins), items=5))
    assert column(result, "jod") == pytest.approx([10, 9, 0.5, -0.5, None], abs=1e-4)
    assert {"unlinked-items", "jod-no-reference"} <= set(codes(result))


def test_a_scene_past_the_limit_keeps_only_its_strengths():
    items = jod.MOST_ITEMS + 1
    result = scaled(choices([(at, at + 1, 0.5) for at in range(items - 1)]))
    assert set(column(result, "jod")) == {None} and None not in column(result, "strength")
    assert f"{items} items" in finding(result, "jod-too-large")["message"]


def test_ratings_are_not_scaled_and_a_plan_for_jod_gives_them_their_mean():
    result = screened(simulated_votes(), estimator="jod")
    assert (result["estimator"], result["score"]) == ("mean", "mos")
    assert finding(result, "estimator-not-applied")["severity"] == "warning"
    plan = replace(PLANS["p913"], estimator="jod")
    assert [plan.settings(method).estimator for method in ("acr", "2afc")] == ["mean", "jod"]


def test_intervals_are_seeded_and_as_wide_as_the_scatter_between_panels():
    truth = np.array([10, 9.5, 9, 8.2])
    panels = [analyse(thurstone_votes(truth, 30, seed), SETTINGS) for seed in range(60)]
    scatter = np.std([column(panel.to_json(), "jod")[3] for panel in panels])
    shares = []
    rows = jod_intervals(panels[0], 150, shares.append).rows
    assert rows[3]["jod_high"] - rows[3]["jod_low"] == pytest.approx(2 * 1.96 * scatter, rel=0.35)
    assert rows[0] == {"jod_low": None, "jod_high": None}
    assert shares == sorted(shares) and shares[-1] == 1
    assert jod_intervals(panels[0], 10) == jod_intervals(panels[0], 10)


def test_a_subject_who_repeats_their_choices_makes_no_interval_narrower():
    once = thurstone_votes(np.array([10, 9.0]), 30, seed=1)
    fivefold = once.take(np.tile(np.arange(len(once)), 5))
    found = [jod_intervals(analyse(votes, SETTINGS), 40).rows[1] for votes in (once, fivefold)]
    assert found[1] == pytest.approx(found[0])


def test_discarded_subjects_are_not_resampled_and_too_few_give_no_interval():
    votes = thurstone_votes(np.array([10, 9.8, 9.6]), 5, seed=0)
    assert not jod_intervals(analyse(votes, SETTINGS), 10).findings
    found = jod_intervals(analyse(votes, SETTINGS, [Decision(0, "discard")]), 10)
    assert [one.code for one in found.findings] == ["jod-no-interval"]
    assert {row["jod_low"] for row in found.rows} == {None}


def test_the_command_scales_each_dimension_and_adds_the_intervals(tmp_path):
    votes = simulated_votes("2afc", srcs=2, hrcs=3, dimensions=("quality", "comfort"))
    (tmp_path / "votes.csv").write_bytes(votes_csv(votes, SETTINGS))
    call = ("screen", tmp_path / "votes.csv", "--method", "2afc", "--estimator", "jod")
    rows = run_json(*call, "--resamples", 20)["stimuli"]
    assert [row["jod"] for row in rows if row["hrc"] == "0"] == pytest.approx([10] * 4)
    assert all(row["jod_low"] < row["jod"] < row["jod_high"] for row in rows if row["hrc"] == "1")
    shown = run(*call, "--resamples", 0).stdout
    assert "JOD" in shown and "95% from" not in shown
