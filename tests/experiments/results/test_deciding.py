import json

import pytest

from tests.sheets import LEAD, mos, sheet

IDS = [f"anna-{number}" for number in range(1, 26)]


@pytest.fixture(autouse=True)
def votes(lab):
    votes = sheet(IDS, random_voters=["anna-2"])
    lab.upload(votes, "private-name.tab")
    return votes


def discard(caller, subject="anna-5"):
    reason = "Told us of a migraine."
    return caller.post(
        "decisions/", subject=subject, action="discard", category="left", reason=reason
    )


def test_a_discarded_subject_leaves_the_scores_and_the_quota(lab, votes):
    assert discard(lab).json()["quota"] == {"required": 24, "valid": 23, "needed": 1, "to_book": 1}
    assert lab.mos == mos(votes.drop(columns=["anna-2", "anna-5"]))


def test_a_decision_needs_a_reason_and_a_known_subject(lab):
    assert lab.post("decisions/", subject="anna-5", action="discard").status_code == 400
    assert list(discard(lab, "anna-99").json()["fields"]) == ["subject"]


def test_only_the_ilg_keeps_a_subject_and_only_a_rejected_one(lab, ilg, votes):
    keep = {"subject": "anna-2", "action": "keep", "reason": "As in the official scores."}
    assert lab.post("decisions/", **keep).status_code == 403
    assert ilg.post("decisions/", **keep | {"subject": "anna-3"}).json()["code"] == "not-rejected"
    row = ilg.post("decisions/", **keep).json()["subjects"][1]
    assert (row["status"], row["kept"]) == ("valid", True)
    assert lab.mos == mos(votes)


def test_a_lab_takes_back_its_own_decision_but_not_the_ilgs(lab, ilg):
    before = lab.digest
    discard(lab)
    assert discard(ilg).json()["code"] == "already-decided"
    assert lab.post("decisions/undo/", subject="anna-5", reason="A mix-up.").status_code == 200
    assert lab.digest == before
    discard(ilg)
    assert lab.post("decisions/undo/", subject="anna-5", reason="No.").status_code == 403


def test_nobody_else_discards_a_labs_subject(owner):
    assert discard(owner, "5").status_code == 403


def test_a_decision_follows_its_subject_when_the_numbers_change(lab):
    lab.upload(sheet(["ben-1", "ben-2"]))
    discard(lab, "ben-2")
    first = lab.get("uploads/").json()["results"][-1]
    lab.act_on(first, "withdraw", reason="Wrong display.")
    assert lab.statuses["ben-2"] == "discarded"
    assert lab.statuses["ben-1"] != "discarded"


def test_own_ids_reasons_and_file_names_stay_with_the_lab_and_the_ilg(
    lab, ilg, owner, web, votes, experiment
):
    lab.upload(votes[votes.columns[:5]].rename(columns={"anna-1": "anna-copy"}))
    discard(lab)
    routes = ("", "screening/", "uploads/", "history/", "analyses/")
    pages = ("", "review/", "history/", "scores/", "subjects/5/", "subjects/26/")

    def all_that_is_seen(caller, name):
        client = web(name)
        answers = [json.dumps(caller.get(route).json()) for route in routes]
        shown = [client.get(f"/experiments/{experiment.pk}/{page}").text for page in pages]
        return "".join(answers + shown)

    secrets = ("anna-", "migraine", "private-name")
    assert all(secret in all_that_is_seen(ilg, "ilg-a") for secret in secrets)
    assert not any(secret in all_that_is_seen(owner, "proponent-a") for secret in secrets)
    rows = owner.screening["subjects"]
    assert (rows[4]["id"], rows[4]["reason"]) == ("5", "Left the test")
    assert rows[25]["reason"].startswith("identical to subject 1 ")
    assert lab.screening["subjects"][25]["reason"].startswith("identical to subject anna-1 ")


def test_a_decision_made_on_a_stale_page_is_refused(web, lab, experiment):
    page, stale = f"/experiments/{experiment.pk}/subjects/5/", lab.digest
    lab.upload(sheet(["ben-1"]))
    form = {"action": "discard", "reason": "Left early."}
    assert "has changed" in web("lab").post(page, form | {"digest": stale}).text
    assert lab.statuses["anna-5"] == "valid"
    assert web("lab").post(page, form | {"digest": lab.digest}).status_code == 302
    assert lab.statuses["anna-5"] == "discarded"


def test_earlier_analyses_stay_readable(lab):
    before = lab.screening
    discard(lab)
    earlier = lab.get("analyses/").json()["results"][1]
    assert lab.get(f"analyses/{earlier['id']}/").json() == before


def test_a_subjects_votes_are_shown_beside_the_mean_of_the_valid_ones(web, votes, experiment):
    page = web("lab").get(f"/experiments/{experiment.pk}/subjects/2/")
    points = page.context["votes_table"].items
    assert [point["vote"] for point in points] == votes["anna-2"].tolist()
    assert [point["mos"] for point in points] == pytest.approx(mos(votes.drop(columns="anna-2")))


def test_a_discard_holds_when_the_same_subjects_come_with_a_lab_column(lab, votes):
    discard(lab)
    long = votes.melt(LEAD, var_name="subject", value_name="vote").assign(lab="Room 1")
    first = lab.get("uploads/").json()["results"][0]
    labelled = lab.upload(long)
    (told,) = (one for one in labelled["findings"] if one["code"] == "subjects-renamed")
    assert (labelled["status"], told["severity"]) == ("accepted", "warning")
    lab.act_on(first, "withdraw", reason="The new file has it all.")
    lab.reread(labelled)
    assert lab.screening["subjects"][0]["lab"] == "Room 1"
    assert lab.statuses["anna-5"] == "discarded"
    assert lab.post("decisions/undo/", subject="anna-5", reason="A mix-up.").status_code == 200
    assert lab.statuses["anna-5"] == "valid"


def test_a_decision_by_number_can_name_the_screening_that_it_means(lab):
    ruling = {"number": 5, "action": "discard", "reason": "Left.", "digest": lab.digest}
    lab.upload(sheet(["ben-1"]))
    assert lab.post("decisions/", **ruling).json()["code"] == "stale-digest"
    assert lab.post("decisions/", **ruling | {"digest": lab.digest}).status_code == 201
