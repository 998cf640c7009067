import numpy as np
import pytest

from screening.analysis import analyse
from screening.planning.simulated import simulated_votes
from screening.scramble import scramble_test, why_no_scramble_test
from screening.second_opinion import at_threshold, compare_rules, compare_scores
from screening.settings import Decision, Settings
from tests.screening.helpers import plain_bt500, plain_lpcc, plain_r1, simulated_table, votes_of

TABLE = simulated_table(random_voters=2, noise=0.8)


def analysed(table=TABLE, decisions=(), **settings):
    return analyse(votes_of(table, 8), Settings(**settings), decisions)


def test_the_table_gives_each_rule_its_own_threshold_and_verdicts():
    opinion = compare_rules(analysed(r1=0.8))

    def rejected_by(rule):
        rows = opinion["subjects"]
        return {row["id"] for row in rows if row["verdicts"][rule]["status"] == "rejected"}

    assert rejected_by("lpcc") == set(plain_lpcc(TABLE, 0.8))
    assert rejected_by("avhd") == {str(at + 1) for at in range(24) if plain_r1(TABLE, at) < 0.7}
    assert rejected_by("bt500") == set(plain_bt500(TABLE))
    assert [rule["name"] for rule in opinion["rules"] if rule["applied"]] == ["lpcc"]
    assert all(rule["rejected"] == len(rejected_by(rule["name"])) for rule in opinion["rules"])


def test_bias_and_inconsistency_tell_a_generous_subject_from_a_random_one():
    table = simulated_table(random_voters=1, bias=0.1)
    table[:, 0] = np.minimum(table[:, 0] + 1, 5)
    rows = compare_rules(analysed(table))["subjects"]
    assert max(rows, key=lambda row: row["bias"])["id"] == "1"
    assert max(rows, key=lambda row: row["inconsistency"])["id"] == "24"


@pytest.mark.parametrize("threshold", [0.3, 0.75, 0.85])
def test_another_threshold_shows_who_would_fall_and_who_would_be_spared(threshold):
    trial, falling = at_threshold(analysed(), threshold), plain_lpcc(TABLE, threshold)
    then = {row["id"] for row in trial["subjects"] if row["status"] == "rejected"}
    now = {row["id"] for row in trial["subjects"] if row["status_now"] == "rejected"}
    assert (then, now) == (set(falling), set(plain_lpcc(TABLE)))
    assert trial["quota"]["needed"] == len(falling)


def test_a_rule_without_a_threshold_is_set_beside_lpcc():
    trial = at_threshold(analysed(rule="bt500"))
    assert (trial["rule"], trial["r1"]) == ("lpcc", 0.75)


def test_scores_with_the_rejected_still_leave_out_the_discarded():
    table = simulated_table(random_voters=2)
    rows = compare_scores(analysed(table, [Decision(0, "discard")]))
    assert [row["without_rejected"] for row in rows] == pytest.approx(table[:, 1:22].mean(axis=1))
    assert [row["with_rejected"] for row in rows] == pytest.approx(table[:, 1:].mean(axis=1))


def test_the_scramble_test_catches_a_random_voter_in_a_sound_experiment():
    steps = []
    test = scramble_test(analysed(simulated_table()), progress=steps.append)
    assert test.sentence == "A random voter would have been caught in 1,000 of 1,000 trials."
    assert test.others_changed == 0 and steps == list(range(1, 1001))


def test_the_scramble_test_catches_nobody_without_a_rule():
    assert scramble_test(analysed(rule="none"), 50).caught == 0


def test_the_scramble_test_shows_the_misses_of_a_short_test_and_follows_its_seed():
    analysis = analysed(simulated_table(srcs=1, hrcs=4, subjects=12, noise=0.8))
    test = scramble_test(analysis, 300)
    assert 150 < test.caught < 280 and test.others_changed > 0
    assert test == scramble_test(analysis, 300)
    assert test.caught != scramble_test(analysis, 300, seed=1).caught


def test_scrambling_shuffles_one_subjects_own_votes_and_leaves_the_experiment_alone():
    panel = analysed().parts[0].verdicts.panel
    shuffled = panel.scrambled(3, np.random.default_rng(0)).value.reshape(24, -1).T
    assert sorted(shuffled[:, 3]) == sorted(TABLE[:, 3])
    assert np.flatnonzero((shuffled != TABLE).any(axis=0)).tolist() == [3]
    assert (panel.value.reshape(24, -1).T == TABLE).all()


def test_a_kept_subject_is_never_the_one_scrambled():
    kept = [Decision(code, "keep") for code in range(12)]
    assert scramble_test(analysed(simulated_table(), kept), 50).caught == 50


def test_choices_have_no_scramble_test():
    analysis = analyse(simulated_votes("2afc"), Settings("2afc", "none"))
    assert "2AFC" in why_no_scramble_test(analysis)
