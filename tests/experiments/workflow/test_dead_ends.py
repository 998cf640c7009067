"""From an experiment registered by mistake, a lab that left or a lone ILG, there is a way on."""

import pytest

from accounts.models import User
from experiments.campaigns.services import campaigns
from experiments.models import Blob, Experiment
from experiments.planning.services import profiles
from screening.formats import InputFile
from tests.markup import text_of
from tests.sheets import sheet


@pytest.fixture
def set_role(stage, sandbox):
    def to(slug, role):
        roles = {stage.organisations[slug]: role}
        campaigns.set_roles(actor=stage.users["admin"], campaign=sandbox, roles=roles)

    return to


def test_an_experiment_without_votes_is_deleted_whole(api, stage, experiment, owner, lab):
    lab.reread(lab.upload(sheet(), check_only=True), check_only=True)
    side_file = InputFile("SIM_sub1.txt", b"age: 30")
    profiles.import_files(actor=stage.users["lab"], experiment=experiment, files=[side_file])
    assert lab.client.delete(lab.root).status_code == 403
    assert owner.client.delete(owner.root).status_code == 204
    assert (Experiment.objects.count(), Blob.objects.count()) == (0, 0)
    history = api("ilg-b").get("/api/v1/campaigns/sandbox/history/").json()["results"]
    assert [event["action"] for event in history] == ["experiment-deleted"]
    assert stage.register(experiment.campaign, "SIM").code == "SIM"


def test_an_experiment_that_had_votes_is_abandoned_instead(web, experiment, owner, lab, ilg):
    lab.act_on(lab.upload(sheet()), "withdraw", reason="Wrong experiment")
    assert owner.client.delete(owner.root).json()["code"] == "has-votes"
    assert lab.post("abandon/", reason="A mistake").status_code == 403
    assert owner.post("abandon/", reason=" ").status_code == 400
    left = owner.post("abandon/", reason="A mistake").json()
    assert (left["state"], left["headline"]) == (
        "abandoned",
        "Abandoned with 0 of 24 valid subjects",
    )
    assert lab.start_upload(sheet()).status_code == 409
    assert "A mistake" in web("lab").get(experiment.get_absolute_url()).text
    assert "Send votes" not in web("lab").get("/").text
    assert ilg.post("reopen/", reason="It was right after all").json()["state"] == "collecting"


def test_what_is_published_cannot_be_abandoned(stage, complete, owner):
    stage.release(complete)
    assert owner.post("abandon/", reason="No").status_code == 409
    owner.post("correction/", reason="A slip")
    assert owner.post("abandon/", reason="No").status_code == 409


@pytest.mark.parametrize("role", ["", "observer"])
@pytest.mark.parametrize("labs", [["lab-b"], ["lab", "lab-b"]])
def test_another_lab_can_join_after_one_with_votes_has_left(
    web, experiment, owner, lab, as_, set_role, role, labs
):
    lab.upload(sheet(range(1, 13)))
    set_role("lab", role)
    form = {"code": "SIM", "title": "Renamed", "method": "acr", "labs": labs}
    assert web("proponent-a").post(f"/experiments/{experiment.pk}/edit/", form).status_code == 302
    assert sorted(owner.patch(labs=labs).json()["labs"]) == ["lab", "lab-b"]
    as_("lab-b").upload(sheet(range(13, 25)))
    assert owner.post("submit/").json()["state"] == "submitted"


def test_the_lack_of_a_reviewer_is_told_before_submission(web, stage, sandbox, as_, set_role):
    own = stage.register(sandbox, "OWN", by="ilg-a", labs=["ilg-a"])
    ilg = as_("ilg-a", own)
    ilg.upload(sheet(code="OWN"))
    assert ilg.get("reviewers/").json() == {
        "independent": ["ilg-b"],
        "possible": True,
        "advice": "",
    }

    User.objects.filter(username="ilg-b").update(is_active=False)
    assert "nobody there has an account" in ilg.get("reviewers/").json()["advice"]

    set_role("ilg-b", "")
    outlook = ilg.get("reviewers/").json()
    assert (outlook["possible"], "Nobody could review" in outlook["advice"]) == (False, True)
    assert outlook["advice"] in text_of(web("ilg-a").get(own.get_absolute_url()).content)

    User.objects.create_user("colleague", organisation=stage.organisations["ilg-a"])
    outlook = ilg.get("reviewers/").json()
    assert (outlook["possible"], "not independent" in outlook["advice"]) == (True, True)
    ilg.post("submit/")
    assert as_("colleague", own).review().json()["independent"] is False


@pytest.mark.parametrize("deed", ["details", "set-up", "named"])
def test_an_ilg_that_ran_it_stays_dependent_after_it_leaves_the_labs(owner, lab, ilg, as_, deed):
    owner.patch(labs=["lab", "ilg-a"])
    if deed == "details":
        profile = ilg.post("subject-profiles/", subject="1", age=30).json()
        ilg.client.delete(f"/api/v1/subject-profiles/{profile['id']}/")
    elif deed == "set-up":
        ilg.client.patch(f"{ilg.root}setups/", {"model": "Flat"}, format="json")
    else:
        lab.upload(sheet(range(1, 13)))
    ilg.patch(labs=["lab"])
    lab.upload(sheet())
    lab.post("submit/")
    assert ilg.review().json()["code"] == "not-independent"
    assert as_("ilg-b").review().json()["independent"] is True


def test_an_ilg_that_was_only_named_by_mistake_is_independent(owner, lab, ilg):
    owner.patch(labs=["ilg-a"])
    owner.patch(labs=["lab"])
    lab.upload(sheet())
    lab.post("submit/")
    assert ilg.review().json()["independent"] is True
