import pytest

from tests.sheets import mos, sheet

VOTES = sheet(range(1, 27))


@pytest.fixture
def published(lab, ilg, owner):
    upload = lab.upload(VOTES)
    lab.post("decisions/", subject="26", action="discard", reason="Left early.")
    lab.post("submit/")
    ilg.review()
    ilg.post("publish/")
    before = owner.get().json()
    assert before["state"] == "published"
    assert owner.post("correction/", reason="A column slipped.").json()["state"] == "collecting"
    return before | {"upload": upload}


def change_everything(lab, owner, published):
    lab.post("decisions/undo/", subject="26", reason="Came back.")
    lab.post("decisions/", subject="1", action="discard", reason="An expert.")
    lab.act_on(published["upload"], "withdraw", reason="Slipped.")
    owner.patch(title="Changed", labs=["lab", "lab-b"])
    return lab.upload(sheet(range(1, 27), seed=1))


def assert_as_published(lab, owner, published, sent_meanwhile):
    now = owner.get().json()
    for field in ("state", "digest", "title", "labs", "dataset", "in_correction"):
        assert now[field] == published[field]
    assert lab.again(published["upload"])["status"] == "accepted"
    assert lab.again(sent_meanwhile)["status"] == "withdrawn"
    # Opening again analyses the restored rows afresh.
    assert owner.post("correction/", reason="Again.").json()["digest"] == published["digest"]
    assert lab.mos == mos(VOTES.drop(columns="26"))


def test_a_cancelled_correction_leaves_everything_as_it_was_published(published, lab, owner):
    sent = change_everything(lab, owner, published)
    assert lab.post("correction/cancel/").status_code == 403
    assert owner.post("correction/cancel/").status_code == 200
    assert_as_published(lab, owner, published, sent)


def test_so_does_a_rejected_one(published, lab, owner, ilg):
    sent = change_everything(lab, owner, published)
    lab.post("submit/")
    assert ilg.review("reject").status_code == 201
    assert_as_published(lab, owner, published, sent)


def test_an_upload_still_waiting_does_not_reach_the_published_votes(published, lab, owner):
    waiting = lab.start_upload(sheet([27]))
    owner.post("correction/cancel/")
    assert_as_published(lab, owner, published, waiting.json())


def test_a_correction_is_reviewed_again_and_becomes_the_next_version(published, lab, ilg, api):
    lab.upload(sheet([27]))
    assert ilg.post("publish/").status_code == 409
    lab.post("submit/")
    ilg.review()
    ilg.post("publish/")
    datasets = api("proponent-b").get("/api/v1/datasets/").json()["results"]
    assert [dataset["version"] for dataset in datasets] == [2, 1]
    assert lab.get().json()["dataset"] == datasets[0]["id"]
    assert not lab.get().json()["in_correction"]


def test_the_work_on_a_correction_is_hidden_while_the_release_stays(published, as_, api):
    assert as_("proponent-b").get("screening/").status_code == 404
    download = api("proponent-b").get(f"/api/v1/datasets/{published['dataset']}/download/")
    assert download.status_code == 200


def test_a_published_code_cannot_change(published, owner):
    assert list(owner.patch(code="OTHER").json()["fields"]) == ["code"]
