"""Details and decisions, which go by id, reach the person meant."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.experiments.uploads.namesakes import DOZEN, labelled, labs, option, two_days
from tests.sheets import codes, sheet

FAILS = {"acuity": "20/100"}


@pytest.fixture
def sandbox(stage):
    """A campaign whose plan discards those who fail the eye test."""
    return stage.campaign("sandbox", "Sandbox", plan="avhd")


def side_file(text="Acuity: 20/100", name="SIM_sub3.txt"):
    return SimpleUploadedFile(name, text.encode())


def send(lab, *file, **fields):
    return lab.client.post(lab.root + "side-files/", {"file": side_file(*file), **fields})


def discarded(lab):
    return [row["name"] for row in lab.screening["subjects"] if row["status"] == "discarded"]


def test_a_side_file_for_a_shared_id_is_asked_about_and_replaces_no_others(lab):
    two_days(lab)
    asked = send(lab)
    assert (asked.status_code, asked.json()["code"]) == (409, "subjects-unclear")
    assert lab.get("side-files/").json()["count"] == 0
    send(lab, "Acuity: 20/20", **option(asked.json(), "monday.tab"))
    for _ in range(2):
        send(lab, **option(asked.json(), "tuesday.tab"))
    assert discarded(lab) == ["3 (2)"]
    assert [file["subject"] for file in lab.get("side-files/").json()["results"]] == ["3", "3 (2)"]


def test_labs_that_share_an_id_keep_their_own_side_files(lab):
    lab.upload(labs(north=DOZEN, south=DOZEN))
    asked = send(lab).json()
    send(lab, **option(asked, "“south”"))
    send(lab, "Acuity: 20/20", **option(asked, "“north”"))
    assert (discarded(lab), lab.get("side-files/").json()["count"]) == (["3 of south"], 2)
    send(lab, "subject,lab,acuity\n4,north,20/100\n4,south,20/20", "subjects.csv")
    assert discarded(lab) == ["4 of north", "3 of south"]


def test_details_with_and_without_a_label_are_one_profile(lab):
    lab.upload(labs(north=DOZEN))
    lab.post("subject-profiles/", subject="03", **FAILS)
    lab.post("subject-profiles/", subject="3", subject_lab="North", age="31")
    lab.upload(labs(south=DOZEN), clash="new")
    assert (discarded(lab), lab.get("subject-profiles/").json()["count"]) == (["3 of north"], 1)


@pytest.mark.parametrize(("reply", "gone"), [("“Berln”", ["3"]), ("not voted yet", [])])
def test_details_under_another_label_are_asked_about(lab, reply, gone):
    lab.upload(labs(Berln=DOZEN))
    details = {"subject": "3", "subject_lab": "Berlin", **FAILS}
    asked = lab.post("subject-profiles/", **details).json()
    assert lab.post("subject-profiles/", **details, **option(asked, reply)).status_code == 200
    assert discarded(lab) == gone


@pytest.mark.parametrize(
    ("page", "fields"),
    [("", lambda: {"file": side_file()}), ("new/", lambda: {"subject": "3", **FAILS})],
)
def test_the_pages_ask_and_take_the_answer(lab, web, experiment, page, fields):
    two_days(lab)
    path = f"/experiments/{experiment.pk}/subject-profiles/{page}"
    asked = web("lab").post(path, fields()).text
    (key,) = re.findall(r'name="same_as" value="([^"]+)"[^>]*>\s*Subject 3 \(2\) in tues', asked)
    assert web("lab").post(path, fields() | {"same_as": key}).status_code == 302
    assert discarded(lab) == ["3 (2)"]


def test_a_profiles_own_page_needs_no_answer(lab, web):
    lab.upload(sheet(DOZEN))
    profile = lab.post("subject-profiles/", subject="3", age="31").json()
    lab.upload(sheet(DOZEN, seed=1), clash="new")
    assert web("lab").post(f"/subject-profiles/{profile['id']}/", FAILS).status_code == 302
    assert discarded(lab) == ["3"]


def test_a_decision_by_a_shared_id_is_asked_about_unless_it_quotes_the_screening(lab):
    two_days(lab)
    discard = {"action": "discard", "reason": "Left early."}
    asked = lab.post("decisions/", subject="3", **discard).json()
    lab.post("decisions/", **option(asked, "tuesday.tab"), **discard)
    lab.post("decisions/", subject="4", digest=lab.digest, **discard)
    assert discarded(lab) == ["4", "3 (2)"]


def test_a_discard_that_a_new_label_leaves_behind_is_pointed_out(lab):
    first = lab.upload(labelled(sheet(DOZEN), "Berln"))
    lab.post("decisions/", subject="3", action="discard", reason="Left early.")
    lab.act_on(first, "withdraw", reason="A typing error.")
    assert "records-unmatched" in codes(lab.upload(labelled(sheet(DOZEN), "Berlin")))


def test_details_that_outlive_a_withdrawn_namesake_are_pointed_out(lab):
    send(lab)
    first = lab.upload(sheet(DOZEN))
    lab.act_on(first, "withdraw", reason="Too bright.")
    assert "details-stand" not in codes(first)
    assert "details-stand" in codes(lab.upload(sheet(DOZEN, seed=1)))
