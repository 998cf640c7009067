"""Uploads that are each sound, and that would give wrong scores if they were simply pooled."""

import pandas as pd
import pytest

from tests.sheets import LEAD, codes, findings_of, mos, sheet


def choice(upload, label):
    (finding,) = (found for found in upload["findings"] if found["choices"])
    return next(one["options"] for one in finding["choices"] if label in one["label"])


def rows(frame, **columns):
    long = frame.melt(LEAD, var_name="subject", value_name="vote")
    return long.assign(**columns)


@pytest.fixture
def lab_b(as_, owner):
    owner.patch(labs=["lab", "lab-b"])
    return as_("lab-b")


@pytest.mark.parametrize("named_first", [True, False])
def test_votes_with_no_dimension_are_not_pooled_into_one(lab, lab_b, named_first):
    both = pd.concat([rows(sheet(), dimension="quality"), rows(sheet(seed=1), dimension="comfort")])
    first, second = (both, sheet(seed=2)) if named_first else (sheet(seed=2), both)
    assert lab.upload(first)["status"] == "accepted"
    before, upload = lab.digest, lab_b.upload(second)
    assert (upload["status"], codes(upload)) == ("refused", ["files-differ"])
    assert lab.digest == before


@pytest.mark.parametrize("stated_first", [True, False])
def test_an_assumed_ccr_order_is_disclosed_beside_a_stated_one(lab, lab_b, owner, stated_first):
    owner.patch(method="ccr")
    unstated = rows(sheet()).assign(vote=lambda frame: frame["vote"] - 4)
    stated = rows(sheet(seed=1), order=["reference-first", "reference-second"] * 576)
    stated["vote"] = (stated["vote"] - 4) * ([1, -1] * 576)
    lab.upload(stated if stated_first else unstated)
    upload = lab_b.upload(unstated if stated_first else stated)
    assert upload["status"] == "accepted"
    assert "order-unstated" in codes(upload)


def test_names_that_contradict_the_held_srcs_and_hrcs_are_a_question(lab, lab_b):
    ours = sheet().assign(File=[f"clip{n}.avi" for n in range(48)])
    theirs = sheet(seed=1).assign(File=ours["File"])
    lab.upload(ours)
    asked = lab_b.upload(theirs.assign(**{"HRC Num": 7 - theirs["HRC Num"]}))
    assert (asked["status"], codes(asked)) == ("needs_input", ["pvs-contradicted"])
    assert lab_b.reread(asked, **choice(asked, "names"))["status"] == "accepted"
    assert lab.mos == mos(ours.join(theirs.drop(columns=LEAD).add_prefix("b")))


def test_srcs_and_hrcs_can_be_trusted_over_contradicting_names(lab, lab_b):
    ours, theirs = sheet().assign(File=[f"clip{n}.avi" for n in range(48)]), sheet(seed=1)
    lab.upload(ours)
    asked = lab_b.upload(theirs.assign(File=ours["File"][::-1].to_list()))
    assert lab_b.reread(asked, **choice(asked, "SRC"))["status"] == "accepted"
    assert lab.mos == mos(ours.join(theirs.drop(columns=LEAD).add_prefix("b")))


def test_a_correction_cannot_put_one_clips_votes_under_anothers_name(lab):
    right = sheet().assign(File=[f"clip{n}.avi" for n in range(48)])
    lab.upload(right.assign(**{"HRC Num": 7 - right["HRC Num"]}))
    assert codes(lab.upload(right, clash="correction")) == ["pvs-contradicted"]


def test_a_lab_is_told_that_its_clips_were_matched_under_other_names(lab):
    lab.upload(sheet())
    assert codes(lab.upload(sheet([25]).assign(File=lambda own: "b_" + own["File"]))) == [
        "pvs-renamed"
    ]


def test_files_of_two_experiments_are_pooled_only_on_request(lab, lab_b):
    lab.upload(sheet(code="HD6"))
    assert lab.upload(sheet([25], code="hd6"))["status"] == "accepted"
    asked = lab_b.upload(sheet(code="HD5", seed=1))
    assert (asked["status"], codes(asked)) == ("needs_input", ["several-experiments"])
    assert lab.screening["votes"] == 25 * 48
    assert lab_b.reread(asked, **choice(asked, "one experiment"))["status"] == "accepted"


def test_a_discard_that_outlives_its_votes_is_pointed_out(lab):
    lab.upload(sheet(seed=1))
    lab.post("decisions/", subject="3", action="discard", reason="Left early.")
    assert codes(lab.upload(sheet(range(1, 26), seed=1))) == []
    assert codes(lab.upload(sheet([3], seed=2), clash="correction")) == ["decision-stands"]
    for upload in lab.get("uploads/").json()["results"]:
        lab.act_on(upload, "withdraw", reason="Wrong file.")
    (finding,) = findings_of(lab.upload(sheet()))
    assert "discard subject 3" in finding["message"]


def test_a_full_panel_with_a_gap_is_told_why_it_cannot_submit(lab):
    lab.upload(sheet(range(1, 24)))
    lab.upload(sheet([24])[1:])
    assert "the least rated PVS has 23 valid votes" in lab.post("submit/").json()["detail"]


def test_a_correction_that_removes_votes_says_so(lab):
    lab.upload(sheet())
    (finding,) = findings_of(lab.upload(sheet([3])[:40], clash="correction"))
    assert finding["code"] == "votes-removed"
    assert "8 votes of subject 3" in finding["message"]


def test_an_accepted_file_can_be_sent_again_as_a_correction(lab):
    lab.upload(sheet()[:40])
    lab.upload(sheet()[40:])
    assert lab.upload(sheet()[:40], clash="correction")["status"] == "accepted"
    assert lab.mos == mos(sheet()[:40])


def test_answering_a_checks_question_still_changes_nothing(lab):
    votes = sheet()
    votes.loc[0, "1"] = 0
    checked = lab.reread(lab.upload(votes, check_only=True), missing="0")
    assert (checked["status"], lab.screening["votes"]) == ("checked", 0)
    assert lab.reread(checked)["status"] == "accepted"


def test_many_changed_verdicts_are_counted_and_not_all_listed(lab, lab_b):
    lab.upload(sheet(range(1, 9)))
    upside_down = sheet(seed=1)
    upside_down[upside_down.columns[4:]] = 6 - upside_down[upside_down.columns[4:]]
    told = [f for f in lab_b.upload(upside_down)["findings"] if f["code"] == "verdict-changed"]
    assert len(told) < 8 == len(told) + told[-1]["more"]


def test_a_declared_dimension_cannot_be_respelt_under_the_held_votes(lab, ilg):
    ilg.patch(dimensions=["quality"])
    lab.upload(sheet())
    answer = ilg.patch(dimensions=["comfort", "quality"])
    assert (answer.status_code, answer.json()["code"]) == (409, "votes-do-not-fit")


def test_a_change_of_method_cannot_leave_an_experiment_that_cannot_be_scored(lab, ilg):
    lab.upload(sheet().query("`HRC Num` > 0"))
    answer = ilg.patch(method="acr-hr")
    assert (answer.status_code, answer.json()["code"]) == (409, "votes-do-not-fit")
    assert lab.screening["method"] == "acr"


def test_a_threshold_stays_with_the_rule_that_it_was_set_for(ilg, owner):
    ilg.post("override/", r1=0.5, reason="Hard content.")
    owner.patch(method="samviq")
    screening = ilg.screening
    assert (screening["rule"], screening["thresholds"]["r1"]) == ("lpcc", 0.5)


@pytest.mark.parametrize(("code", "warned"), [("SIM", []), ("XYZ", ["other-experiment"])])
def test_codes_that_differ_only_in_case_are_one_experiment(lab, code, warned):
    lab.upload(sheet(code=code))
    top_up = lab.upload(sheet([25], code=code.lower()))
    assert (top_up["status"], codes(top_up)) == ("accepted", warned)
