from dataclasses import replace

import numpy as np
import pytest

from screening.formats.writers import plan_tab
from screening.planning.simulated import simulated_votes
from screening.votes import Stimulus
from tests.screening.helpers import (
    NO,
    codes,
    finding,
    narrow_votes,
    plain_lpcc,
    run,
    screened,
    simulated_table,
    table_of,
)


def test_a_sound_panel_has_no_doubt():
    result = screened(simulated_votes(random_voters=2))
    assert (result["headline"], result["doubt"]) == ("22 of 24 valid subjects: run 2 more.", None)


def test_an_unsuited_threshold_stands_in_the_headline():
    votes = narrow_votes()
    passing = 24 - len(plain_lpcc(table_of(votes)))
    result = screened(votes)
    assert result["headline"] == (
        f"{passing} of 24 pass lpcc, but its threshold does not suit this test: all 24 pass the "
        "relative rule. Ask the ILG before booking anyone."
    )
    doubt = result["doubt"]
    assert (doubt["code"], doubt["rule"]) == ("rule-unsuited", "relative")
    assert (doubt["quota"]["to_book"], result["quota"]["to_book"]) == (0, 24 - passing)
    assert f"rejects {24 - passing} subjects of 24" in finding(result, "rule-unsuited")["message"]


def test_the_terminal_opens_and_closes_with_the_doubt(tmp_path):
    (file := tmp_path / "votes.tab").write_bytes(plan_tab(narrow_votes(), "SIM"))
    said = " ".join(run("screen", file).stdout.split())
    headline = screened(narrow_votes())["headline"]
    assert said.startswith(headline) and said.endswith(headline)


def test_the_doubt_stays_when_the_quota_is_met_regardless():
    headline = screened(narrow_votes(), required=2)["headline"]
    assert "the quota is met, but" in headline and headline.endswith("before submitting.")


def test_when_every_rule_rejects_many_no_other_rule_is_offered():
    result = screened(simulated_votes(random_voters=8))
    assert (result["doubt"]["code"], result["doubt"]["rule"]) == ("many-rejected", None)
    assert result["headline"].startswith("16 of 24 pass lpcc, but")
    assert result["headline"].endswith("before you run 8 more.")
    assert "a fault in the file" in finding(result, "many-rejected")["message"]


def test_a_slipped_lab_is_not_put_down_to_the_threshold():
    table = simulated_table(hrcs=10)
    table[:, 14:] = np.roll(table[:, 14:], 1, axis=0)
    assert screened(table, rule="relative")["quota"]["valid"] == 24
    result = screened(table)
    assert (result["doubt"]["code"], result["doubt"]["rule"]) == ("rejected-agree", None)
    assert result["headline"].startswith("14 of 24 pass lpcc, but the rejected agree")
    assert "rule-unsuited" not in codes(result)


def test_one_careless_subject_among_the_first_three_raises_no_doubt():
    result = screened(simulated_votes(subjects=3, random_voters=1))
    assert result["headline"] == "2 of 24 valid subjects: run 22 more."


@pytest.mark.parametrize("rule", ["lpcc", "relative", "bt500", "none"])
def test_votes_in_order_of_presentation_are_doubted_under_any_rule(rule):
    result = screened(np.random.default_rng(0).permuted(simulated_table(), axis=0), rule=rule)
    assert result["doubt"]["code"] == "panel-disagrees" and "panel-disagrees" in codes(result)
    assert "hardly agree" in result["headline"]


def test_a_dimension_in_doubt_is_named():
    wide = simulated_votes(dimensions=["quality", "comfort"])
    narrow = narrow_votes(dimensions=["quality", "comfort"])
    votes = replace(wide, value=np.where(wide.dimension == 1, narrow.value, wide.value))
    assert screened(votes)["headline"].startswith("comfort: ")


@pytest.mark.parametrize("panel", [{}, {"subjects": 5}, {"random_voters": 7}])
def test_a_mistyped_name_takes_the_place_of_the_number_to_run(panel):
    votes = simulated_votes(**panel)
    stimulus = np.where((votes.subject == 2) & (votes.stimulus == 9), 48, votes.stimulus)
    typo = Stimulus("sim_src22_hrc1.avi", "22", "1")
    result = screened(replace(votes, stimuli=(*votes.stimuli, typo), stimulus=stimulus))
    assert result["quota"]["needed"] == 23 and "23" not in result["headline"]
    assert "sim_src22_hrc1.avi has only 1 vote" in result["headline"]
    message = finding(result, "pvs-few-votes")["message"]
    assert "subject 3, who has no vote on sim_src2_hrc1.avi" in message


@pytest.mark.parametrize(("subjects", "rated"), [(60, 0.11), (8, 0.7), (5, 0.8)])
def test_random_gaps_are_no_mistyped_names(subjects, rated):
    table = simulated_table(srcs=20, subjects=subjects)
    table[np.random.default_rng(0).random(table.shape) > rated] = NO
    assert ((~np.isnan(table)).sum(axis=1) <= 2).any()
    assert "pvs-few-votes" not in codes(screened(table))


def test_in_a_sparse_test_more_people_are_booked_than_any_pvs_lacks():
    table = simulated_table(subjects=40)
    for subject in range(40):
        table[np.arange(48) // 12 != subject % 4, subject] = NO
    result = screened(table, rule="none")
    # 48 PVSs lack 14 votes each, and a subject gives 12.
    assert result["quota"] == {"required": 24, "valid": 40, "needed": 14, "to_book": 56}
    assert result["headline"].endswith("the least rated PVS has 10 valid votes of 24: run 56 more.")
