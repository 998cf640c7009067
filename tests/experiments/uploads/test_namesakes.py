"""One person is never taken for two, nor two for one, without a question."""

from itertools import combinations

import pandas as pd
import pytest

from experiments.models import Blob, Upload
from tests.experiments.uploads.namesakes import (
    DOZEN,
    answer,
    labelled,
    labs,
    people,
    question,
    two_days,
    votes_of,
)
from tests.sheets import codes, other_vote, sheet


@pytest.mark.parametrize("label", ["Berlin", "BERLN", "Ber ln"])
def test_a_correction_under_another_label_is_asked_about(lab, experiment, label):
    lab.upload(labelled(sheet(range(1, 24)), "Berln"), "first.tab")
    mended = sheet([1], seed=1)
    asked = lab.upload(labelled(mended, label), clash="correction")
    assert "subject 1 of lab “Berln” in first.tab, sent " in question(asked)["message"]
    assert codes(answer(lab, asked, "The same people")) == ["subjects-renamed"]
    assert people(experiment)["1", "Berln"] == votes_of(mended, "1")
    assert lab.screening["quota"]["valid"] == 23


def test_the_cells_are_shown_before_the_same_persons_votes_are_replaced(lab, experiment):
    lab.upload(labelled(sheet(DOZEN), "Berln"))
    mended = other_vote(sheet([1]), 5, "1")
    same = answer(lab, lab.upload(labelled(mended, "Berlin")), "The same people")
    assert (question(same)["code"], same["effect"]["changed_votes"]) == ("subjects-clash", 1)
    answer(lab, same, "A correction")
    assert people(experiment)["1", "Berln"] == votes_of(mended, "1")


@pytest.mark.parametrize(("reply", "count"), [("The same people", 12), ("New subjects", 24)])
def test_a_whole_sheet_under_another_label_counts_as_the_lab_says(lab, experiment, reply, count):
    lab.upload(labelled(sheet(DOZEN), "Berln"))
    asked = lab.upload(labelled(sheet(DOZEN), "Berlin"))
    assert "with the same votes" in question(asked)["message"]
    assert ("subjects-alike" in codes(answer(lab, asked, reply))) == (count == 24)
    assert len(people(experiment)) == count


@pytest.mark.parametrize(
    ("first", "then"), [("01", "1"), ("s07", "S7"), ("P 3", "p03"), ("Anna B", "annab")]
)
def test_an_id_in_another_spelling_is_asked_about(lab, experiment, first, then):
    lab.upload(labelled(sheet([first, "88"]), "x").drop(columns="lab"))
    again = labelled(sheet([first, "99"]), "x").drop(columns="lab").replace({first: then})
    answer(lab, lab.upload(again), "The same people")
    assert [name for name, _ in people(experiment)] == [first, "88", "99"]


def test_a_correction_that_corrects_nobody_is_asked_about(lab, experiment):
    lab.upload(sheet(DOZEN))
    asked = lab.upload(sheet([31]), clash="correction")
    assert (question(asked)["code"], len(people(experiment))) == ("corrects-nobody", 12)
    answer(lab, asked, "New subjects")
    assert len(people(experiment)) == 13


@pytest.mark.parametrize(("day", "name"), [("monday", "3"), ("tuesday", "3 (2)")])
def test_a_correction_for_a_shared_id_reaches_the_one_meant(lab, experiment, day, name):
    two_days(lab)
    before, mended = people(experiment), sheet([3], seed=2)
    asked = lab.upload(mended, clash="correction")
    assert people(experiment) == before
    answer(lab, asked, f"Subject {name} in {day}.tab, sent ")
    assert people(experiment) == before | {(name, None): votes_of(mended, "3")}


def test_the_page_asks_and_takes_the_answer(lab, web, stage, experiment):
    two_days(lab)
    mended = sheet([3], seed=2)
    asked = lab.upload(mended, clash="correction")
    label = question(asked)["choices"][1]["label"]
    assert f'value="subjects-unclear:{label}"' in web("lab").get(f"/uploads/{asked['id']}/").text
    web("lab").post(f"/uploads/{asked['id']}/answer/", {"choice": f"subjects-unclear:{label}"})
    stage.run_jobs()
    assert people(experiment)["3 (2)", None] == votes_of(mended, "3")


def test_top_ups_of_either_day_and_a_marked_id_need_no_answer(lab, experiment):
    two_days(lab)
    assert lab.upload(sheet(range(1, 14), seed=1))["effect"]["added_subjects"] == 1
    assert lab.upload(sheet([*DOZEN, 14]))["effect"]["added_subjects"] == 1
    mended = labelled(sheet(["3 (2)"]), "x").drop(columns="lab")
    assert lab.upload(mended, clash="correction")["status"] == "accepted"
    assert len(people(experiment)) == 26


def test_labs_that_each_have_a_subject_1_need_no_answer(lab, experiment):
    for sent in (
        labs(north=DOZEN),
        labs(north=DOZEN, south=range(1, 5)),
        labs(south=range(5, 9)),
        labs(east=[1, 2], west=[1, 2]),
    ):
        assert lab.upload(sent)["status"] == "accepted"
    mended = labelled(sheet([1]), "south")
    assert lab.upload(mended, clash="correction")["effect"]["added_subjects"] == 0
    assert len(people(experiment)) == 24


def test_one_label_respelt_in_a_file_of_several_labs_is_asked_about(lab, experiment):
    sent = labs(Berln=[1, 2], Paris=[1, 2])
    lab.upload(sent)
    answer(lab, lab.upload(sent.replace({"Berln": "Berlin"})), "The same people")
    assert len(people(experiment)) == 4


def test_a_label_left_out_is_asked_about_only_where_labs_share_the_id(lab, experiment):
    lab.upload(labs(north=[1, 2], south=[1]))
    assert lab.upload(sheet([2]), clash="correction")["status"] == "accepted"
    answer(lab, lab.upload(sheet([1]), clash="correction"), "“south”")
    assert people(experiment).keys() == {("1", "north"), ("2", "north"), ("1", "south")}
    assert people(experiment)["1", "south"] == votes_of(sheet([1]), "1")


def test_a_withdrawal_does_not_turn_one_persons_correction_into_anothers(lab, experiment):
    first = lab.upload(labs(north=[1]))
    lab.upload(sheet([1]), clash="correction")
    lab.upload(labs(south=[1]), clash="new")
    before = people(experiment)
    lab.act_on(first, "withdraw", reason="Superseded.")
    assert people(experiment) == before and len(before) == 2


def test_another_reading_keeps_the_names_that_later_uploads_use(lab, experiment):
    monday, tuesday = two_days(lab)
    answer(lab, lab.upload(sheet([3], seed=1), clash="correction"), "tuesday")
    lab.act_on(monday, "withdraw", reason="Too bright.")
    assert lab.reread(tuesday, column=["ignore=12"])["status"] == "accepted"
    assert [name for name, _ in people(experiment)] == [f"{n} (2)" for n in range(1, 12)]


def test_one_vote_alike_by_chance_does_not_make_a_new_subject_a_held_one(lab, experiment):
    lab.upload(sheet([1, 2])[:25])
    lab.upload(sheet([1, 2])[24:], clash="new")
    assert len(people(experiment)) == 4


def test_votes_stored_by_the_first_release_still_merge_across_a_missing_label(lab, experiment):
    lab.upload(labelled(sheet([1, 2])[:24], "north"))
    unlabelled = Upload.objects.get(pk=lab.upload(sheet([1, 2])[24:], check_only=True)["id"])
    stored = Blob.store(unlabelled.read(experiment.settings).votes.to_bytes())
    Upload.objects.filter(pk=unlabelled.pk).update(stored_votes=stored, position=2)
    Upload.objects.update(identified=False)
    lab.act_on(lab.upload(sheet([3])), "withdraw", reason="To merge again.")
    assert people(experiment) == {(n, "north"): votes_of(sheet([n]), n) for n in "12"}


def choices(swapped=False, upset=False):
    rows = []
    for subject in "123":
        for better, worse in combinations("abcd", 2):
            first, second = (worse, better) if swapped else (better, worse)
            rows.append((subject, first, second, "first" if swapped == upset else "second"))
    return pd.DataFrame(rows, columns=["subject", "first_pvs", "second_pvs", "preferred_position"])


@pytest.mark.parametrize(("reply", "votes"), [("A correction", 18), ("More votes", 36)])
def test_choices_sent_again_with_the_clips_swapped_are_asked_about(lab, owner, reply, votes):
    owner.patch(method="2afc")
    lab.upload(choices())
    asked = lab.upload(choices(swapped=True))
    assert question(asked)["code"] == "pairs-mirrored"
    answer(lab, asked, reply)
    assert lab.screening["votes"] == votes


def test_other_choices_in_the_other_order_are_an_ordinary_top_up(lab, owner):
    owner.patch(method="2afc")
    lab.upload(choices())
    assert lab.upload(choices(swapped=True, upset=True))["effect"]["added_votes"] == 18


@pytest.mark.parametrize("change", [{"lab": "NORTH"}, {"lab": ""}, {"subject": "01"}])
def test_one_subject_named_two_ways_within_a_file_is_pointed_out(lab, change):
    sent = labs(north=DOZEN)
    upload = lab.upload(pd.concat([sent[:24].assign(**change), sent[24:]]))
    assert "names-alike" in codes(upload)


def test_a_session_on_other_pairs_that_swaps_one_by_chance_is_an_ordinary_top_up(lab, owner):
    owner.patch(method="2afc")
    lab.upload(choices().query("first_pvs == 'a'"))
    upload = lab.upload(choices(swapped=True).query("second_pvs != 'a' or first_pvs == 'd'"))
    assert upload["effect"]["added_votes"] == 12 and upload["status"] == "accepted"
