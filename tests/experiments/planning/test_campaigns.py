import pytest

from experiments.common.errors import Conflict
from screening.planning.simulated import simulated_votes

HASH = "ab" * 32


def test_no_vote_is_taken_until_the_ilg_opens_testing(stage, avhd, call, new_mail):
    experiment = stage.register(avhd, "SIM")
    with pytest.raises(Conflict, match="opens testing"):
        stage.upload(experiment, simulated_votes())
    call("proponent-a", "post", "campaigns/avhd/phase", 403, phase="testing")
    call("ilg-a", "post", "campaigns/avhd/phase", phase="testing")
    assert "lab@example.org" in {letter.to[0] for letter in new_mail()}
    experiment.refresh_from_db()
    assert stage.upload(experiment, simulated_votes()).status == "accepted"


def test_a_campaign_closes_and_reopens_but_never_returns_to_planning(sandbox, call):
    path = "campaigns/sandbox"
    call("ilg-a", "post", f"{path}/phase", 409, phase="planning")
    call("ilg-a", "post", f"{path}/phase", phase="closed")
    assert call("ilg-a", "post", f"{path}/sources", 409, name="a")["code"] == "campaign-closed"
    call("ilg-a", "post", f"{path}/phase", phase="testing")
    call("ilg-a", "post", f"{path}/sources", name="a")


def test_pressing_open_testing_twice_does_not_close_the_campaign(avhd, web):
    for _ in range(2):
        web("ilg-a").post("/campaigns/avhd/phase/", {"phase": "testing"})
    avhd.refresh_from_db()
    assert avhd.phase == "testing"


def test_the_ilg_edits_the_plan_until_the_first_vote(stage, experiment, call):
    path = "campaigns/sandbox/plan"
    call("proponent-a", "patch", path, 403, required=12)
    plan = call("ilg-a", "patch", path, required=12, tv_inches=[40, 65.5])
    assert (plan["required"], plan["tv_inches"], plan["pilots"]) == (12, [40, 65.5], True)
    assert call("lab", "get", f"experiments/{experiment.pk}")["quota"]["required"] == 12
    stage.upload(experiment, simulated_votes(subjects=3))
    assert call("ilg-a", "patch", path, 409, required=3)["code"] == "has-votes"


@pytest.mark.parametrize(
    "bad", [{"required": 1}, {"r2": 0.5}, {"rule": "mine"}, {"fps": [60, 23]}, {"requierd": 9}]
)
def test_a_bad_value_of_the_plan_is_refused_by_name(sandbox, call, bad):
    assert (
        call("ilg-a", "patch", "campaigns/sandbox/plan", 400, **bad)["fields"].keys() == bad.keys()
    )


@pytest.mark.parametrize("plan", ["p913", "avhd", "p3d", "mm"])
def test_saving_the_plans_form_untouched_changes_nothing(stage, web, plan):
    campaign, client = stage.campaign("c", "C", plan=plan), web("ilg-a")
    before, form = campaign.plan, client.get("/campaigns/c/plan/edit/").context["form"]
    assert client.post("/campaigns/c/plan/edit/", form.initial).status_code == 302
    campaign.refresh_from_db()
    assert campaign.plan == before


def test_a_model_can_be_replaced_in_planning_and_is_frozen_after(avhd, call):
    path = "campaigns/avhd/hand-ins"
    call("proponent-a", "post", path, name="M", sha256="0" * 64)
    model = call("proponent-a", "post", path, name="M", sha256=HASH.upper())
    call("proponent-b", "post", path, 400, name="m", sha256=HASH)
    call("proponent-b", "delete", f"hand-ins/{model['id']}", 403)
    call("ilg-a", "post", "campaigns/avhd/phase", phase="testing")
    call("proponent-a", "post", path, 409, name="M", sha256="1" * 64)
    call("proponent-a", "delete", f"hand-ins/{model['id']}", 409)
    (listed,) = call("observer", "get", path)["results"]
    assert (listed["sha256"], listed["late"]) == (HASH, False)


def test_only_a_proponent_hands_in_and_only_a_real_hash(avhd, call):
    call("lab", "post", "campaigns/avhd/hand-ins", 403, name="M", sha256=HASH)
    refused = call("proponent-a", "post", "campaigns/avhd/hand-ins", 400, name="M", sha256="abc")
    assert list(refused["fields"]) == ["sha256"]


def test_a_late_model_counts_only_with_the_ilgs_exception(sandbox, call, new_mail):
    model = call("proponent-a", "post", "campaigns/sandbox/hand-ins", name="M", sha256=HASH)
    assert not sandbox.handed_in_models.get().counts
    assert {letter.to[0] for letter in new_mail()} == {"ilg-a@example.org", "ilg-b@example.org"}
    call("proponent-a", "post", f"hand-ins/{model['id']}/exception", 403, reason="Please")
    granted = call("ilg-a", "post", f"hand-ins/{model['id']}/exception", reason="A lost disk")
    assert (granted["late"], granted["exception"]) == (True, "A lost disk")
    assert sandbox.handed_in_models.get().counts
