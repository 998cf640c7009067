import numpy as np
import pytest

from screening.planning.simulation import SCENARIOS, Scenario, honest_panel, simulate
from tests.screening.helpers import plain_lpcc, run, run_json

QUICK = ("simulate", "--repetitions", 2, "--scrambles", 3)


@pytest.mark.parametrize(("scenario", "repetitions"), [("typical", 600), ("precise", 150)])
def test_lpcc_catches_the_scrambled_and_spares_the_honest(scenario, repetitions):
    rules = simulate(SCENARIOS[scenario], repetitions, 1).rules
    assert rules["lpcc"].caught >= 0.99
    assert rules["lpcc"].honest_rejected_per_test < 0.15
    assert 0.6 < rules["bt500"].caught < 0.98


def test_the_sweep_at_the_rules_own_threshold_is_the_rule():
    noisy = Scenario("noisy", 0.34, 0.9, 10)
    result = simulate(noisy, 3, 60)
    assert result.sweep[0.75] == result.rules["lpcc"]
    assert result.rules["lpcc"].honest_rejected_per_test > 1


def test_the_sweep_counts_what_lpcc_would_reject_at_each_threshold():
    random = np.random.default_rng(5)
    honest = honest_panel(SCENARIOS["typical"], random)
    victim = int(random.integers(25))
    table = honest.scrambled(victim, random).value.reshape(25, 160).T
    for threshold, rates in simulate(SCENARIOS["typical"], 1, 1, seed=5).sweep.items():
        removed = plain_lpcc(table, threshold)
        assert rates.caught == (str(victim + 1) in removed)
        assert rates.honest_rejected_per_test == len(removed) - rates.caught


def test_the_same_seed_gives_the_same_json():
    result = run_json(*QUICK, "--scenario", "precise", "--seed", 4)
    assert result == run_json(*QUICK, "--scenario", "precise", "--seed", 4)
    assert result["rules"]["lpcc"]["caught"] == 1
    assert run_json(*QUICK)["sweep"] != run_json(*QUICK, "--seed", 1)["sweep"]


def test_the_command_prints_its_tables_and_draws_the_chart(tmp_path):
    printed = run(*QUICK, "--chart", tmp_path / "sweep.svg").stdout
    assert "Simulated typical tests" in printed and "#" * 20 in printed
    assert "Honest subjects lost" in (tmp_path / "sweep.svg").read_text()


@pytest.mark.parametrize(
    "wrong", ["--scrambles=0", "--seed=-1", "--scenario=odd", "--chart=a.gif", "--chart=no/a.svg"]
)
def test_wrong_usage_exits_with_two_before_any_work(wrong):
    assert run("simulate", wrong).exit_code == 2
