"""What the team and the reviewer are told before something goes out unfinished."""

import pytest

from tests.markup import text_of
from tests.sheets import other_vote, sheet


@pytest.fixture
def corrected(stage, experiment, lab, owner):
    lab.upload(sheet())
    experiment.refresh_from_db()
    stage.release(experiment)
    owner.post("correction/", reason="One vote mistyped.")
    return experiment


def page(web, name, experiment, tab=""):
    return text_of(web(name).get(experiment.get_absolute_url() + tab).content)


def test_a_mended_sheet_that_waits_for_an_answer_is_not_passed_over(corrected, lab, owner, web):
    upload = lab.upload(other_vote(sheet(), 7, "3"), "mended.tab")
    note = "The votes in 1 upload of Lab do not count"
    assert note in page(web, "proponent-a", corrected)
    assert "mended.tab" not in page(web, "proponent-a", corrected)
    assert owner.post("submit/").status_code == 200
    assert "must be recalled" in text_of(web("lab").get(f"/uploads/{upload['id']}/").content)
    review = page(web, "ilg-a", corrected, "review/")
    assert note in review
    assert "It has the same votes and scores as version 1." in review

    owner.post("recall/")
    lab.reread(upload, clash="correction")
    review = page(web, "ilg-a", corrected, "review/")
    assert note not in review
    assert "Its votes or PVSs differ from version 1." in review


def test_an_experiment_stays_published_while_it_is_corrected(corrected, web):
    shown = text_of(web("observer").get("/campaigns/sandbox/").content)
    assert "1 of 1 experiment published, 1 of them being corrected" in shown


def test_a_lab_is_told_once_that_it_was_named(stage, sandbox, as_, new_mail):
    owner = as_("proponent-a", stage.register(sandbox, "NEW"))
    assert [one.to for one in new_mail()] == [["lab@example.org"]]
    owner.patch(labs=["lab", "lab-b", "proponent-a"])
    assert [(one.to, one.subject) for one in new_mail()] == [
        (["lab-b@example.org"], "You are a lab of NEW")
    ]


def test_no_lab_is_told_of_a_secret(stage, new_mail):
    stage.register(stage.campaign("next", "Next", phase="planning"), "SECRET", by="ilg-a")
    assert new_mail() == []


def test_playlists_for_a_top_up_number_on_from_those_who_voted(experiment, lab, web):
    lab.upload(sheet(range(101, 124)))
    form = web("lab").get(f"/experiments/{experiment.pk}/playlists/new/").context["form"]
    assert form["subjects"].value() == 1
    lab.post("playlists/", subjects=1)
    more = lab.post("playlists/more/", subjects=1).json()
    assert [one["subject"] for one in more["playlists"]] == ["124", "125"]
