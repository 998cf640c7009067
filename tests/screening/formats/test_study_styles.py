"""Simulated votes, saved in styles that published studies use."""

import itertools

import numpy as np
import pytest

from tests.screening.formats.samples import answer, finding, matrix, read, votes_of

SCENES, SYSTEMS = ["Bistro", "Park", "Ducks", "Crowd", "Tree"], ["ant", "bee", "cat", "doe"]
CLIPS = [*itertools.product(SCENES, SYSTEMS)]
PEOPLE = range(16)
_RNG = np.random.default_rng(5)
_QUALITY = np.tile([1.6, 2.5, 3.5, 4.4], 5)[:, None] + _RNG.normal(0, 0.3, (20, 1))
VOTES = np.clip(np.round(_QUALITY + _RNG.normal(0, 0.6, (20, 16))), 1, 5).astype(int)
ORDERS = [_RNG.permutation(20).tolist() for _ in PEOPLE]
SELF_RATED = _RNG.integers(1, 6, (20, 16))


def log(header, row, opening=()):
    rows = [header]
    for who in PEOPLE:
        rows += [[who + 1, *clip, 3] for clip in opening]
        rows += [row(at, who) for at in ORDERS[who]]
    return rows


def plain_row(at, who):
    return [who + 1, *CLIPS[at], VOTES[at, who]]


def is_all_of_them(votes):
    return sorted(matrix(votes)) == sorted(VOTES.tolist())


def form(first, questions):
    rows = [
        [f"2031-05-{who + 1:02} 10:11:12", SELF_RATED[0, who], *VOTES[:, who]] for who in PEOPLE
    ]
    return [["Timestamp", first, *questions], *rows]


def test_whole_numbers_under_mos_beside_a_subject_are_the_votes():
    header = ["Participant", "Game", "Codec", "MOS", "Familiar"]
    assert is_all_of_them(votes_of(log(header, lambda *at: [*plain_row(*at), SELF_RATED[at]])))


def test_a_rounded_mos_beside_the_votes_is_not_taken_for_them():
    header, means = ["Participant", "Scene", "Codec", "q", "MOS"], VOTES.mean(axis=1).round()
    assert is_all_of_them(votes_of(log(header, lambda at, who: [*plain_row(at, who), means[at]])))


@pytest.mark.parametrize("heading", ["raw", "label"])
def test_a_heading_that_might_name_ids_may_hold_votes(heading):
    assert is_all_of_them(votes_of(log(["rater", "scene", "codec", heading], plain_row)))


def test_clips_that_everyone_saw_first_are_offered_as_training():
    opening = [("Lake", "ant"), ("Lake", "doe")]
    rows = log(["observer", "scene", "method", "score"], plain_row, opening)
    reading = read(rows)
    assert len(reading.votes.stimuli) == 22
    doubt = finding(reading, "training-unclear")
    assert is_all_of_them(votes_of(rows, **answer(doubt, "are training")))
    kept = read(rows, **answer(doubt, "belong"))
    assert "training-unclear" not in {one.code for one in kept.findings}


@pytest.mark.parametrize("block", [1, 4, 10, 20])
def test_a_fixed_or_blocked_order_is_no_sign_of_training(block):
    rows = [["observer", "scene", "method", "score"]]
    for who in PEOPLE:
        rows += [plain_row(at, who) for at in sorted(ORDERS[who], key=lambda at: at // block)]
    assert "training-unclear" not in {one.code for one in read(rows).findings}


def test_systems_that_share_their_file_names_are_not_pooled_unasked():
    rows = [["rater", "file", "model", "score"]]
    for who, (n, scene), take in itertools.product(PEOPLE, enumerate(SCENES), "ab"):
        system = (who + n + (take == "b")) % 4
        rows += [[f"r{who}", f"{scene}{take}.wav", SYSTEMS[system], VOTES[4 * n + system, who]]]
    question = finding(read(rows), "repeats-unclear")
    assert question.severity == "error"
    assert len(votes_of(rows, **question.choices[0].options).stimuli) == 40


@pytest.mark.parametrize(
    "questions",
    [
        ["How natural is it?"] * 20,
        ["How natural is it?", *(f"How natural is it?.{n}" for n in range(1, 20))],
        [f"Rate the samples [{letter}]" for letter in "ABCD" * 5],
    ],
)
@pytest.mark.parametrize("first", ["How well do you know synthetic speech?", "English level"])
def test_a_form_repeats_its_question_for_each_clip(first, questions):
    assert matrix(votes_of(form(first, questions))) == VOTES.tolist()


def test_two_questions_for_each_clip_are_dimensions_unless_the_lab_says_repeats():
    rows = form("Age", ["How natural is it?", "How similar is it?"] * 10)
    reading = read(rows)
    assert (len(reading.votes.stimuli), len(reading.votes.dimensions)) == (10, 2)
    repeats = finding(reading, "header-row-assumed").choices[0].options
    assert len(votes_of(rows, **repeats).stimuli) == 2


def test_a_numbered_question_outside_the_series_is_pointed_out():
    rows = form("Q1", [f"Q{2 + n // 4}_{1 + n % 4}" for n in range(20)])
    without = answer(finding(read(rows), "column-unclear"), "Ignore")
    assert matrix(votes_of(rows, **without)) == VOTES.tolist()


def test_random_ids_stay_subjects_whatever_they_happen_to_spell():
    ids = [
        "402913",
        "A3SD7N2X",
        "9ci4b54",
        "A1MS22RT",
        *(f"{a}k{b}" for a in "uvwx" for b in "xyz"),
    ]
    rows = [["video", *ids], *(["_".join(clip), *VOTES[at]] for at, clip in enumerate(CLIPS))]
    reading = read(rows)
    assert matrix(reading.votes) == VOTES.tolist()
    assert not reading.findings


def test_webmushra_listeners_who_took_different_trials_stay_apart():
    rows = [["session_test_id", "name", "trial_id", "rating_stimulus", "rating_score"]]
    for who in range(4):
        shown = range(8 * (who % 2), 8 * (who % 2) + 8)
        rows += [["codecs", f"n{who}", *CLIPS[at], 20 * VOTES[at, who]] for at in shown]
    assert len(votes_of(rows, "samviq").subjects) == 4


@pytest.mark.parametrize("heading", ["rating", "MOS", "answer1"])
def test_a_quality_level_that_is_dealt_to_everyone_is_no_vote(heading):
    header = ["participant", "video", "quality", heading]
    rows = log(header, lambda at, who: [who + 1, CLIPS[at][0], 1 + at % 4, VOTES[at, who]])
    assert is_all_of_them(votes_of(rows))


def test_ranks_are_read_where_nothing_else_holds_votes():
    ranks = VOTES.reshape(5, 4, 16).argsort(axis=1).argsort(axis=1).reshape(20, 16) + 1
    rows = log(
        ["user", "scene", "codec", "score"], lambda at, who: [who, *CLIPS[at], ranks[at, who]]
    )
    assert sorted(matrix(votes_of(rows))) == sorted(ranks.tolist())


@pytest.mark.parametrize("header", [["rater", "subject"], ["subject", "person"]])
def test_the_people_in_the_pictures_are_not_the_panel(header):
    assert is_all_of_them(votes_of(log([*header, "method", "score"], plain_row)))


def test_a_melted_table_names_its_clips_under_variable():
    rows = log(
        ["id", "variable", "value"], lambda at, who: [who, "_".join(CLIPS[at]), VOTES[at, who]]
    )
    assert is_all_of_them(votes_of(rows))


@pytest.mark.parametrize("heading", ["trial", "round"])
def test_a_counter_that_numbers_the_sources_is_not_averaged_unasked(heading):
    rows = [["user", heading, "system", "score"]]
    for who in PEOPLE:
        rows += [[who, 1 + at % 4, f"codec{at // 4}", VOTES[at, who]] for at in ORDERS[who]]
    question = finding(read(rows), "repeats-unclear")
    assert question.severity == "error"
    assert is_all_of_them(votes_of(rows, **answer(question, "Different PVSs")))
    assert len(votes_of(rows, **answer(question, "tells repeats apart")).stimuli) == 5


def test_rounds_that_only_repeat_the_test_need_no_question():
    rows = [["user", "round", "video", "score"]]
    for who, turn, at in itertools.product(range(8), (0, 1), range(20)):
        rows += [[who, turn + 1, "_".join(CLIPS[at]), VOTES[at, 8 * turn + who]]]
    reading = read(rows)
    assert len(reading.votes.stimuli) == 20
    assert not reading.findings


def test_scenes_under_the_heading_test_are_offered_as_sources():
    rows = log(["user", "test", "condition", "score"], plain_row)
    question = finding(read(rows), "several-experiments")
    assert is_all_of_them(votes_of(rows, **answer(question, "SRCs")))


def test_a_panel_without_its_ids_gets_a_warning():
    reading = read(log(["file", "score"], lambda at, who: ["_".join(CLIPS[at]), VOTES[at, who]]))
    repeats = finding(reading, "repeats")
    assert repeats.severity == "warning"
    assert "No column names the subject" in repeats.message
