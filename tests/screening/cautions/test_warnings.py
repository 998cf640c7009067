from dataclasses import replace

import numpy as np
import pytest

from screening.methods import METHODS, Scale
from screening.planning.simulated import simulated_votes
from screening.settings import Decision
from screening.votes import Subject, Votes
from tests.screening.helpers import (
    codes,
    finding,
    screened,
    simulated_table,
    votes_of,
)


def warnings(result):
    return [one["code"] for one in result["findings"] if one["severity"] != "info"]


def test_a_random_voter_whom_the_rule_keeps_is_named():
    table = simulated_table(random_voters=1)
    unscreened = finding(screened(table, rule="none"), "subject-unlike-panel")
    assert unscreened["message"].startswith("Subject 24 follows the panel far less")
    assert warnings(screened(table)) == []
    assert warnings(screened(table, [Decision(23, "keep")])) == []


@pytest.mark.parametrize("top", [1, 5, 10])
@pytest.mark.parametrize("subjects", [[5], list(range(12))])
def test_marks_on_a_small_scale_among_marks_out_of_100_are_named(top, subjects):
    table = simulated_table(method="samviq")
    table[:, subjects] *= top / 100
    found = finding(screened(table, method="samviq"), "subject-other-scale")
    assert found["message"].startswith(f"Subject {subjects[0] + 1} seems to have used another")


def test_a_subject_on_another_scale_is_named_however_often_they_use_its_lowest_step():
    table = simulated_table(method="samviq")
    table[:, 0] = np.maximum(table[:, 0] // 15 - 2, 0)
    assert (table[:, 0] == 0).mean() > 1 / 3
    assert "subject-other-scale" in codes(screened(table, method="samviq"))


def test_a_harsh_subject_among_bad_clips_used_no_other_scale():
    table = simulated_table(method="samviq", quality=np.linspace(1, 2.2, 48))
    table[:, 0] = np.clip(table.mean(axis=1) - 25, 0, 10).round()
    assert "subject-other-scale" not in codes(screened(table, method="samviq"))


@pytest.mark.parametrize("method", METHODS)
def test_a_reversed_scale_is_noticed_under_every_method(method):
    votes, scale = simulated_votes(method), METHODS[method].scale
    reversed_votes = replace(votes, value=scale.low + scale.high - votes.value)
    assert "reference-not-best" not in codes(screened(votes, method=method))
    assert "reference-not-best" in codes(screened(reversed_votes, method=method))


def test_reversed_differences_are_noticed_with_no_row_for_the_reference():
    table = simulated_table(method="dscqs")[np.arange(48) % 8 > 0]
    assert "reference-not-best" not in codes(screened(table, method="dscqs"))
    assert "reference-not-best" in codes(screened(-table, method="dscqs"))


@pytest.mark.parametrize("rows", [1, 2])
def test_rows_that_slipped_are_noticed(rows):
    slipped = votes_of(np.roll(simulated_table(), rows, axis=0), hrcs=8)
    assert "reference-not-best" in codes(screened(slipped))


def test_a_slip_that_gives_the_references_the_next_best_votes_names_the_hrc_that_has_theirs():
    slipped = votes_of(np.roll(simulated_table(), -1, axis=0), hrcs=8)
    assert finding(screened(slipped), "reference-not-best")["message"].startswith("HRC 7 scores")


def test_a_slip_in_the_last_src_alone_names_it():
    table = simulated_table()
    table[40:] = np.roll(table[40:], 1, axis=0)
    assert (
        "In SRC 6," in finding(screened(votes_of(table, hrcs=8)), "reference-not-best")["message"]
    )


@pytest.mark.parametrize(
    ("mark", "subjects", "named"), [(50, 24, 1), (50, 12, 1), (50, 6, 0), (100, 24, 0)]
)
def test_one_mark_from_many_is_named_unless_it_is_an_end(mark, subjects, named):
    table = simulated_table(method="samviq")
    table[3, :subjects] = mark
    assert codes(screened(table, method="samviq")).count("votes-unanimous") == named


def test_one_labs_identical_marks_are_named_in_a_pooled_test():
    table = simulated_table(method="samviq", subjects=70)
    table[3, :18] = 37
    message = finding(screened(table, method="samviq"), "votes-unanimous")["message"]
    assert "gave pvs3 exactly 37" in message


def test_agreeing_on_no_difference_or_on_a_coarse_scale_is_natural():
    differences, coarse = simulated_table(method="dscqs"), simulated_table()
    differences[0], coarse[4] = 0, 3
    assert "votes-unanimous" not in codes(screened(differences, method="dscqs"))
    assert "votes-unanimous" not in codes(screened(coarse, custom_scale=Scale(1, 5, True)))


def test_an_acr_test_with_every_reference_gets_a_hint():
    votes = simulated_votes()
    assert finding(screened(votes), "may-be-acr-hr")["severity"] == "info"
    assert "may-be-acr-hr" not in codes(screened(votes, method="acr-hr"))
    assert "may-be-acr-hr" not in codes(screened(votes.of_stimuli(np.arange(48) != 8)))


def test_one_vote_on_a_few_pvss_is_no_flat_voter_where_the_others_agree():
    table = simulated_table()
    table[np.arange(48) % 8 > 0, 0], table[::8, 0] = np.nan, 5
    assert "flat-voter" not in codes(screened(table))


def test_a_subject_who_answers_only_second_or_tie_is_named():
    votes = simulated_votes("2afc", srcs=2, hrcs=6)
    habit = np.where(np.arange(len(votes)) // 24 % 3, 0, 0.5)
    result = screened(
        replace(votes, value=np.where(votes.subject == 4, habit, votes.value)), method="2afc"
    )
    assert codes(result).count("flat-voter") == 1
    assert "Subject 5 chose the second clip in 20 of 20" in finding(result, "flat-voter")["message"]


def test_twelve_choices_of_one_side_are_a_habit_even_where_the_clips_are_alike():
    votes = simulated_votes("2afc", srcs=2, hrcs=4, quality=np.full(8, 3.0))
    votes = replace(votes, value=np.where(votes.subject == 0, 0, votes.value))
    assert "12 of 12" in finding(screened(votes, method="2afc"), "flat-voter")["message"]


def test_three_choices_of_one_side_are_no_habit():
    votes = simulated_votes("2afc", srcs=1, hrcs=3)
    votes = replace(votes, value=np.where(votes.subject < 3, 1, votes.value))
    assert "flat-voter" not in codes(screened(votes, method="2afc"))


def test_where_the_better_clip_always_comes_first_no_subject_is_blamed():
    votes = simulated_votes("2afc")
    swap = votes.stimulus > votes.second
    ordered = replace(
        votes,
        stimulus=np.minimum(votes.stimulus, votes.second),
        second=np.maximum(votes.stimulus, votes.second),
        value=np.where(swap, 1 - votes.value, votes.value),
    )
    found = codes(screened(ordered, method="2afc"))
    assert "position-bias" in found and "flat-voter" not in found


def test_a_clip_against_itself_enters_no_test():
    votes = simulated_votes("2afc", srcs=1, hrcs=4)
    own, who = np.zeros(50, np.intp), np.append(np.zeros(49, np.intp), 24)
    with_controls = Votes(
        votes.stimuli,
        (*votes.subjects, Subject("25")),
        np.append(votes.stimulus, own),
        np.append(votes.subject, who),
        np.append(votes.value, np.ones(50)),
        second=np.append(votes.second, own),
    )
    plain, result = screened(votes, method="2afc"), screened(with_controls, method="2afc")
    assert set(warnings(result)) - set(warnings(plain)) == {"pair-with-itself"}
    for key in ("stimuli", "pair_comparison", "quota"):
        assert result[key] == plain[key]
