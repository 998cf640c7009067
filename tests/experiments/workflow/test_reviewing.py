import pytest

from accounts.models import User
from experiments.models import Participation, Phase
from tests.sheets import sheet


@pytest.fixture
def submitted(lab):
    lab.upload(sheet())
    assert lab.post("submit/").json()["state"] == "submitted"


def recipients(mails):
    return sorted(mail.to[0].partition("@")[0] for mail in mails)


def test_submitting_is_refused_with_the_reason_until_the_quota_is_met(lab):
    lab.upload(sheet(random_voters=[2]))
    answer = lab.post("submit/")
    assert (answer.status_code, answer.json()["code"]) == (409, "quota-unmet")
    assert "23 of 24 valid subjects: run 1 more" in answer.json()["detail"]


def test_one_missing_vote_leaves_the_quota_unmet(lab):
    votes = sheet().astype({"7": object})
    votes.loc[3, "7"] = ""
    lab.upload(votes)
    assert lab.screening["quota"] == {"required": 24, "valid": 24, "needed": 1, "to_book": 1}
    assert lab.post("submit/").status_code == 409


def test_a_pilot_is_submitted_with_fewer_subjects_but_not_with_none(owner, lab):
    owner.patch(pilot=True)
    assert lab.post("submit/").status_code == 409
    lab.upload(sheet(range(1, 9)))
    assert lab.post("submit/").status_code == 200


def test_a_waiting_upload_blocks_submitting(lab):
    lab.upload(sheet())
    lab.start_upload(sheet([25]))
    assert lab.post("submit/").json()["code"] == "upload-pending"


def test_the_ilg_does_not_submit_for_others(lab, ilg):
    lab.upload(sheet())
    assert ilg.post("submit/").status_code == 403


def test_data_changes_only_while_collecting(submitted, lab, owner):
    upload = lab.get("uploads/").json()["results"][0]
    refusals = [
        lab.start_upload(sheet([25])),
        lab.act_on(upload, "withdraw", reason="x"),
        lab.act_on(upload, "reread"),
        lab.post("decisions/", subject="1", action="discard", reason="x"),
        owner.patch(title="x"),
    ]
    assert [answer.json()["code"] for answer in refusals] == ["wrong-state"] * 5


@pytest.mark.parametrize(
    ("decision", "state"),
    [("approve", "approved"), ("changes", "collecting"), ("reject", "rejected")],
)
def test_a_review_moves_the_experiment_and_is_made_once(submitted, ilg, as_, decision, state):
    assert ilg.review(decision).status_code == 201
    assert ilg.state == state
    assert as_("ilg-b").review().status_code == 409


@pytest.mark.parametrize("decision", ["changes", "reject"])
def test_the_lab_must_be_told_why(submitted, ilg, decision):
    assert list(ilg.review(decision, "").json()["fields"]) == ["comment"]


def test_deviations_are_accepted_only_with_a_comment(lab, ilg):
    lab.upload(sheet())
    ilg.post("override/", rule="none", reason="A study of outliers.")
    lab.post("submit/")
    assert "deviation" in ilg.review(comment="").json()["detail"]
    assert ilg.review(comment="Accepted.").status_code == 201


def test_a_review_of_what_has_since_changed_is_a_conflict(submitted, lab, ilg):
    seen = ilg.digest
    lab.post("recall/")
    lab.upload(sheet([25]))
    lab.post("submit/")
    answer = ilg.post("reviews/", decision="approve", digest=seen, comment="Sound.")
    assert (answer.status_code, answer.json()["code"]) == (409, "stale-digest")


def test_the_digest_does_not_depend_on_reviews_or_on_how_the_votes_came(submitted, lab, ilg):
    before = ilg.digest
    ilg.review("changes")
    first = lab.get("uploads/").json()["results"][0]
    lab.act_on(first, "withdraw", reason="In two parts instead.")
    assert lab.digest != before
    lab.upload(sheet(), "again.tab")
    assert lab.digest == before


@pytest.mark.parametrize("how", ["owns", "is a lab", "uploaded"])
def test_an_ilg_that_had_a_hand_in_it_does_not_review(stage, sandbox, as_, how):
    by = "ilg-a" if how == "owns" else "proponent-a"
    labs = ["lab", "ilg-a"] if how == "is a lab" else ["lab"]
    experiment = stage.register(sandbox, "OWN", by=by, labs=labs)
    as_("ilg-a" if how == "uploaded" else "lab", experiment).upload(sheet(code="OWN"))
    as_("lab", experiment).post("submit/")
    refused = as_("ilg-a", experiment).review()
    assert (refused.status_code, refused.json()["code"]) == (403, "not-independent")
    assert as_("ilg-b", experiment).review().json()["independent"] is True


def test_with_no_independent_ilg_a_colleague_reviews_and_that_is_recorded(stage, sandbox, as_):
    Participation.objects.filter(organisation__slug="ilg-b").delete()
    User.objects.create_user("colleague", organisation=stage.organisations["ilg-a"])
    experiment = stage.register(sandbox, "OWN", by="ilg-a", labs=[])
    own = as_("ilg-a", experiment)
    own.upload(sheet(code="OWN"))
    own.post("submit/")
    assert own.review().status_code == 403
    assert as_("colleague", experiment).review().json()["independent"] is False


def test_the_ilg_revokes_a_review_with_a_reason(submitted, lab, ilg):
    ilg.review()
    assert lab.post("reopen/", reason="Please.").status_code == 403
    assert ilg.post("reopen/").status_code == 400
    assert ilg.post("reopen/", reason="Wrong display.").json()["state"] == "collecting"
    assert lab.get("history/").json()["results"][0]["reason"] == "Wrong display."


def test_a_closed_campaign_is_read_only(submitted, ilg, lab, sandbox):
    sandbox.phase = Phase.CLOSED
    sandbox.save()
    assert ilg.review().json()["code"] == lab.post("recall/").json()["code"] == "campaign-closed"
    assert lab.screening["votes"] == 24 * 48


def test_those_concerned_get_a_mail_on_submission_and_decision(
    submitted, ilg, new_mail, experiment
):
    mails = new_mail()
    assert recipients(mails) == ["ilg-a", "ilg-b", "proponent-a"]
    assert f"http://testserver/experiments/{experiment.pk}/" in mails[0].body
    ilg.review("changes", "Add the second day.")
    mails = new_mail()
    assert recipients(mails) == ["lab", "proponent-a"]
    assert "Add the second day." in mails[0].body
