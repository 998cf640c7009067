import pytest

from experiments.models import Experiment, Phase
from tests.sheets import mos, sheet


@pytest.fixture
def register(api, sandbox):
    def post(by="proponent-a", **values):
        body = {"campaign": "sandbox", "code": "HD6", "title": "A test"} | values
        return api(by).post("/api/v1/experiments/", body, format="json")

    return post


def test_a_code_and_a_title_are_enough(register):
    made = register().json()
    assert (made["state"], made["method"], made["labs"]) == ("collecting", "acr", ["proponent-a"])
    assert (made["quota"], made["dataset"]) == (
        {"required": 24, "valid": 0, "needed": 24, "to_book": 24},
        None,
    )


@pytest.mark.parametrize(("by", "status"), [("lab", 403), ("observer", 403), ("outsider", 404)])
def test_only_the_ilg_and_proponents_register(register, by, status):
    assert register(by).status_code == status


@pytest.mark.parametrize(
    "values",
    [
        {"code": "../HD6"},
        {"code": "sim"},
        {"title": " "},
        {"method": "mushra"},
        {"labs": ["observer"]},
        {"labs": ["outsider"]},
        {"crush": True},
        {"dimensions": ["Depth", "depth"]},
        {"scale": {"low": 5, "high": 1}},
        {"scale": {"labels": ["schlecht", "gut"]}},
        {"rule": "none"},
    ],
    ids=str,
)
def test_bad_input_names_its_field(register, experiment, values):
    answer = register(**values)
    assert (answer.status_code, list(answer.json()["fields"])) == (400, list(values))
    assert Experiment.objects.count() == 1


def test_a_pilot_needs_a_plan_that_allows_it(register, stage):
    stage.campaign("strict", "Strict", plan="avhd")
    assert register(pilot=True).status_code == 201
    assert list(register(campaign="strict", pilot=True).json()["fields"]) == ["pilot"]


def test_the_code_of_a_secret_experiment_is_not_given_away(register, stage, as_):
    campaign = stage.campaign("early", "Early", phase=Phase.PLANNING)
    stage.register(campaign, "HD6", by="ilg-a")
    made = register(campaign="early")
    assert made.status_code == 201
    campaign.phase = Phase.TESTING
    campaign.save()
    owner = as_("proponent-a", Experiment.objects.get(pk=made.json()["id"]))
    owner.upload(sheet(code="HD6"))
    assert owner.post("submit/").json()["code"] == "code-taken"
    owner.patch(code="HD7")
    assert owner.post("submit/").status_code == 200


def test_votes_are_read_by_the_experiments_own_labels(owner, lab):
    words = ["schlecht", "dürftig", "ordentlich", "gut", "ausgezeichnet"]
    assert owner.patch(scale={"labels": words}).json()["scale"]["high"] == 5
    typed = sheet()
    for subject in typed.columns[4:]:
        typed[subject] = [words[vote - 1] for vote in typed[subject]]
    lab.upload(typed)
    assert lab.mos == mos(sheet())


def test_after_the_first_vote_only_the_ilg_changes_the_method(owner, lab, ilg):
    assert owner.patch(method="dcr").status_code == 200
    lab.upload(sheet())
    assert owner.patch(method="acr-hr", title="New").status_code == 403
    assert owner.get().json()["title"] == "Simulated test"
    assert ilg.patch(method="acr-hr").status_code == 200
    assert ilg.screening["stimuli"][0]["dmos"] == 5


def test_a_method_that_the_held_votes_do_not_fit_is_refused(lab, ilg):
    lab.upload(sheet())
    assert ilg.patch(method="ccr").json()["code"] == "votes-do-not-fit"


def test_a_lab_does_not_edit_and_is_not_dropped_while_it_has_votes(owner, lab):
    assert lab.patch(title="Ours").status_code == 403
    lab.upload(sheet())
    assert "Withdraw its uploads" in owner.patch(labs=["lab-b"]).json()["detail"]


def test_the_ilg_overrides_the_rule_with_a_reason_and_that_is_a_deviation(lab, ilg, experiment):
    lab.upload(sheet(random_voters=[2]))
    assert lab.post("override/", rule="none", reason="We like them all.").status_code == 403
    assert ilg.post("override/", rule="none").status_code == 400
    assert list(ilg.post("override/", rule="bt500", r1=0.5, reason="x").json()["fields"]) == ["r1"]
    experiment.refresh_from_db()
    before = len(experiment.analysis.deviations)
    assert ilg.post("override/", rule="none", reason="A study of outliers.").status_code == 200
    experiment.refresh_from_db()
    assert (lab.statuses["2"], len(experiment.analysis.deviations)) == ("valid", before + 1)
    ilg.post("override/", reason="Back to the plan.")
    assert lab.statuses["2"] == "rejected"


def test_the_edit_page_saves_what_it_shows(web, owner, experiment):
    owner.patch(scale={"low": 0, "high": 10}, dimensions=["depth", "comfort"], labs=["lab-b"])
    before, client = owner.digest, web("proponent-a")
    form = client.get(f"/experiments/{experiment.pk}/edit/").context["form"]
    shown = {field.name: field.value() for field in form if field.value() not in (None, "")}
    answer = client.post(f"/experiments/{experiment.pk}/edit/", shown | {"title": "Renamed"})
    assert answer.status_code == 302
    after = owner.get().json()
    assert (after["title"], after["labs"], after["digest"]) == ("Renamed", ["lab-b"], before)
