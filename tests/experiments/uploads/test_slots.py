"""Columns such as vote_1 and vote_2 are not people, so no rule judges them unasked."""

from dataclasses import replace

from experiments.models import Blob
from screening.plans import PLANS
from tests.markup import text_of
from tests.screening.helpers import run
from tests.sheets import in_slots, mos, sheet

UNSCREENED = "Nobody was screened, as the columns are slots, not people."


def test_slots_are_scored_and_none_is_rejected(lab):
    votes = in_slots(fewest=24)
    assert lab.upload(votes)["status"] == "accepted"
    assert (lab.screening["rule"], set(lab.statuses.values())) == ("none", {"valid"})
    assert mos(votes) == lab.mos
    assert lab.screening["headline"].startswith(f"Every PVS has the quota's 24 votes. {UNSCREENED}")


def test_the_pages_count_votes_per_pvs_and_not_slots(lab, web, experiment):
    lab.upload(in_slots(fewest=20))
    for url in ("/", experiment.get_absolute_url(), f"/experiments/{experiment.pk}/scores/"):
        page = text_of(web("lab").get(url).text)
        assert f"The least rated PVS has 20 of 24 votes. {UNSCREENED}" in page
        assert "30 of 24" not in page
        assert "30 valid subjects" not in page
    assert lab.post("submit/").json()["code"] == "quota-unmet"


def test_an_exact_quota_rejects_no_slot_for_being_short(stage, sandbox, as_):
    sandbox.plan_values = replace(PLANS["p913"], exactly=True).to_json()
    sandbox.save()
    lab = as_("lab", stage.register(sandbox, "EXACT", method="acr"))
    lab.upload(in_slots(fewest=24))
    assert set(lab.statuses.values()) == {"valid"}


def test_the_ilg_may_still_choose_a_rule(lab, ilg):
    lab.upload(in_slots(fewest=24))
    ilg.post("override/", rule="lpcc", reason="To see.")
    assert "rejected" in lab.statuses.values()
    assert "The rule lpcc judged slots, not people." in lab.screening["headline"]


def test_the_rule_is_off_only_while_slots_count(lab):
    people = sheet(range(101, 125), random_voters=[102])
    lab.upload(in_slots(fewest=24), check_only=True)
    lab.upload(people)
    assert lab.statuses["102"] == "rejected"
    slots = lab.upload(in_slots(fewest=24))
    lab.upload(sheet([125]))
    assert lab.screening["rule"] == "none"
    lab.act_on(slots, "withdraw", reason="The wrong file.")
    assert (lab.screening["rule"], lab.statuses["102"]) == ("lpcc", "rejected")


def test_the_release_lists_the_deviation_and_verifies(lab, stage, experiment, tmp_path):
    lab.upload(in_slots(fewest=24))
    experiment.refresh_from_db()
    (deviation,) = experiment.analysis.deviations
    assert deviation["found"].startswith("rule none")
    dataset = stage.release(experiment)
    assert "in slots that do not say who gave them" in dataset.facts["summary"]
    (tmp_path / "release.zip").write_bytes(Blob.load(dataset.sha256))
    assert run("verify", tmp_path / "release.zip").exit_code == 0
