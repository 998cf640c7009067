"""A doubt in the headline, the lab's request for another rule, and the ILG's answer."""

import pytest
from django.urls import reverse

from tests.screening.helpers import narrow_votes

DOUBT = "but its threshold does not suit this test: all 24 pass the relative rule"


@pytest.fixture
def upload(stage, experiment):
    return stage.upload(experiment, narrow_votes())


@pytest.fixture
def asked(upload, lab):
    return lab.post("rule-requests/").json()


def headline(caller):
    return caller.get().json()["headline"]


def statuses(caller):
    return [one["status"] for one in caller.get("rule-requests/").json()["results"]]


def test_the_doubt_and_not_a_number_to_run_stands_on_every_page(upload, experiment, web):
    pages = [upload.get_absolute_url(), experiment.get_absolute_url(), "/"]
    for address in [*pages, reverse("review", args=[experiment.pk])]:
        assert f"{DOUBT}. Ask the ILG before booking anyone." in web("lab").get(address).text
    for address in pages[:2]:
        assert "Ask the ILG for the relative rule</button>" in web("lab").get(address).text
    assert "in doubt</span>" in web("ilg-a").get("/").text


def test_a_file_that_is_only_checked_shows_the_doubt_too(stage, experiment, web):
    checked = stage.upload(experiment, narrow_votes(), check_only=True)
    assert DOUBT in web("lab").get(checked.get_absolute_url()).text


def test_the_request_reaches_the_ilg_with_its_evidence(asked, lab, web, new_mail):
    assert (asked["rule"], asked["status"], asked["digest"]) == ("relative", "waiting", lab.digest)
    assert asked["doubt"]["quota"]["valid"] == 24
    mails = new_mail()
    assert sorted(one.to[0] for one in mails) == ["ilg-a@example.org", "ilg-b@example.org"]
    assert DOUBT in mails[0].body
    assert "Lab asks for another rule" in web("ilg-b").get("/").text
    assert "has been asked" in headline(lab) and lab.screening["rule"] == "lpcc"
    assert lab.post("rule-requests/").json()["code"] == "already-asked"


def test_a_grant_is_an_override_that_keeps_the_estimator(asked, lab, ilg, experiment, new_mail):
    ilg.post("override/", estimator="bias-removed", reason="Two labs.")
    new_mail()
    assert ilg.post("rule-requests/answer/", decision="grant").json()["status"] == "granted"
    assert (lab.screening["rule"], lab.screening["estimator"]) == ("relative", "bias-removed")
    assert headline(lab) == "24 of 24 valid subjects: the quota is met"
    experiment.refresh_from_db()
    assert [one["code"] for one in experiment.analysis.deviations] == ["screening"]
    assert DOUBT in experiment.override_reason
    assert "lab@example.org" in [one.to[0] for one in new_mail()]


def test_after_a_grant_no_page_still_warns_of_the_old_rule(asked, upload, ilg, experiment, web):
    ilg.post("rule-requests/answer/", decision="grant")
    for address in (upload.get_absolute_url(), experiment.get_absolute_url()):
        assert "The rule lpcc rejects" not in web("lab").get(address).text


def test_the_usual_override_answers_the_request_too(asked, lab, ilg):
    ilg.post("override/", rule="relative", reason="A narrow test.")
    assert statuses(lab) == ["granted"]
    ilg.post("override/", reason="Back to the plan.")
    assert lab.post("rule-requests/").status_code == 201


def test_declining_takes_a_reason_and_gives_the_lab_its_number(asked, lab, ilg, web, experiment):
    assert ilg.post("rule-requests/answer/", decision="decline").status_code == 400
    ilg.post("rule-requests/answer/", decision="decline", reason="All tests use <one> rule.")
    to_book = lab.screening["quota"]["to_book"]
    assert headline(lab).endswith(f"{DOUBT}. The ILG keeps the rule: run {to_book} more.")
    assert "All tests use &lt;one&gt; rule." in web("lab").get(experiment.get_absolute_url()).text
    assert "asks for another rule" not in web("ilg-a").get("/").text
    assert ilg.post("rule-requests/answer/", decision="grant").json()["code"] == "no-request"


def test_after_a_refusal_only_new_votes_let_the_lab_ask_again(asked, lab, ilg, stage, experiment):
    ilg.post("rule-requests/answer/", decision="decline", reason="Run some more first.")
    assert lab.post("rule-requests/").json()["code"] == "already-asked"
    stage.upload(experiment, narrow_votes(subjects=4, first_subject=25))
    lab.post("rule-requests/")
    assert statuses(lab) == ["waiting", "declined"]


def test_an_answer_to_other_votes_than_the_ilg_saw_is_refused(asked, ilg, stage, experiment):
    stage.upload(experiment, narrow_votes(subjects=2, first_subject=25))
    answered = ilg.post("rule-requests/answer/", decision="grant", digest=asked["digest"])
    assert answered.json()["code"] == "stale-digest"


def test_a_request_lapses_with_its_doubt(asked, upload, lab, web):
    lab.act_on({"id": upload.pk}, "withdraw", reason="The wrong file.")
    assert statuses(lab) == ["lapsed"]
    assert "asks for another rule" not in web("ilg-a").get("/").text


@pytest.mark.parametrize("declined", [False, True])
def test_a_request_has_no_bearing_on_a_later_doubt(asked, upload, lab, ilg, stage, declined):
    if declined:
        ilg.post("rule-requests/answer/", decision="decline", reason="One rule for all.")
    lab.act_on({"id": upload.pk}, "withdraw", reason="The wrong file.")
    stage.upload(upload.experiment, narrow_votes(first_subject=31))
    assert headline(lab).endswith("Ask the ILG before booking anyone.")
    lab.post("rule-requests/")
    assert statuses(lab) == ["waiting", "declined" if declined else "lapsed"]


def test_without_a_doubt_there_is_nothing_to_ask_for(complete, lab):
    assert lab.post("rule-requests/").json()["code"] == "no-doubt"


def test_an_ilg_that_sees_the_doubt_gets_the_override_filled_in(upload, experiment, web):
    address = reverse("experiment-override", args=[experiment.pk]) + "?rule=relative"
    assert address in web("ilg-a").get(experiment.get_absolute_url()).text
    form = web("ilg-a").get(address).text
    assert '<option value="relative" selected>' in form and DOUBT in form
