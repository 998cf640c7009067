"""An erasure reaches every spelling of its subject, and nobody else."""

import pytest

from experiments.campaigns.services import campaigns
from tests.experiments.erasure.test_erasing import send_side_files, side_files
from tests.sheets import sheet
from tests.stored import places_holding

OTHERS = ["Bert", "Carl", "Dora"]


@pytest.fixture
def experiment(stage):
    campaign = stage.campaign("avhd", "AVHD", plan="avhd")
    return stage.register(campaign, "SIM", method="acr", labs=["lab", "lab-b"])


def discard(lab, subject, reason, **more):
    answer = lab.post("decisions/", subject=subject, action="discard", reason=reason, **more)
    assert answer.status_code == 201, answer.content


def history(experiment):
    return " ".join(f"{event.summary} {event.reason}" for event in experiment.events.all())


def test_a_lab_whose_name_has_an_of(stage, lab):
    stage.organisations["lab"].name = "University of Somewhere"
    stage.organisations["lab"].save()
    lab.upload(sheet())
    discard(lab, "3", "zqreason")
    lab.post("erase/", subject="3")
    assert places_holding("zqreason") == set()


@pytest.mark.parametrize("record", ["details", "decision"])
def test_a_record_that_never_applied_does_not_begin_to(lab, record):
    if record == "details":
        lab.post("subject-profiles/", subject="zq_jane", acuity="20/160")
    else:
        first = lab.upload(sheet([*OTHERS, "zq_jane"]))
        discard(lab, "zq_jane", "Left")
        lab.act_on(first, "withdraw", reason="Wrong file")
    lab.upload(sheet([*OTHERS, "Zq Jane"]), "second.tab")
    assert lab.statuses["Zq Jane"] == "valid"
    pseudonym = lab.post("erase/", subject="Zq Jane").json()["subject"]
    assert lab.statuses[pseudonym] == "valid"


def test_a_longer_name_is_somebody_else(experiment, lab):
    lab.upload(sheet([*OTHERS, "Anna", "Anna Smith"]))
    send_side_files(lab, **{"consent Anna Smith.pdf": "a", "consent Anna.pdf": "b"})
    discard(lab, "Anna Smith", "Anna Smith left. So did Anna.")
    lab.post("erase/", subject="Anna")
    assert side_files(lab) == ["consent Anna Smith.pdf"]
    assert experiment.decisions.get().reason == "Anna Smith left. [erased]"
    assert "discarded subject Anna Smith of" in history(experiment)


def test_initials_are_not_taken_for_a_word(experiment, lab):
    lab.upload(sheet(["an", "bo", "cy", "di"]), "an.tab")
    discard(lab, "bo", "Reported an eye infection. Sat beside subject an.")
    lab.post("erase/", subject="an")
    assert experiment.decisions.get().reason == "Reported an eye infection. [erased]"
    assert "accepted an upload" in history(experiment)
    assert "an.tab" not in history(experiment)


def test_another_labs_subject_of_that_number_stays_in_a_comment(experiment, lab, ilg, as_):
    lab.upload(sheet(range(1, 14)))
    as_("lab-b").upload(sheet(range(1, 14), seed=1))
    lab.post("submit/")
    ilg.review("changes", "Subject 3 of Lab-B must be tested again. Subject 3 of Lab squints.")
    lab.post("erase/", subject="3")
    assert experiment.reviews.get().comment == "Subject 3 of Lab-B must be tested again. [erased]"


def test_a_name_goes_in_every_spelling_and_does_not_come_back(lab, owner):
    votes = sheet([*OTHERS, "Zqjane Doe"])
    upload = lab.upload(votes, "zqjane_doe.tab")
    owner.patch(description="A test. Thanks to Zqjane Doe.")
    lab.post("subject-profiles/", subject="Bert", questionnaire="Came with ZQJANE DOE.")
    pseudonym = lab.post("erase/", subject="Zqjane Doe").json()["subject"]
    lab.act_on(upload, "erase")
    assert places_holding("zqjane") == set()

    lab.act_on(upload, "withdraw", reason="To send it afresh")
    lab.upload(votes, "again.tab")
    assert set(lab.statuses) == {*OTHERS, pseudonym}
    told = send_side_files(lab, **{"people.csv": "subject,age\nZqjane Doe,30"})
    assert [one["code"] for one in told["findings"]] == ["subject-erased"]
    lab.post("erase/", subject="Zqjane Doe")
    assert side_files(lab) == []
    lab.upload(sheet([*OTHERS, "Zqjane Doe", "Emil"]), "more.tab")
    assert set(lab.statuses) == {*OTHERS, pseudonym, "Emil"}


def test_the_ilg_erases_for_a_lab_that_has_left(stage, experiment, lab, ilg):
    send_side_files(lab, **{"SIM_sub3.txt": "notes: zqnote"})
    roles = {stage.organisations["lab"]: ""}
    campaigns.set_roles(actor=stage.users["admin"], campaign=experiment.campaign, roles=roles)
    assert ilg.post("erase/", subject="3").status_code == 200
    assert places_holding("zqnote") == set()
