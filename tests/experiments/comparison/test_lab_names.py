"""People read an organisation's name wherever programs get its slug."""

import io
import json
import re

import openpyxl
import pytest
from django.urls import reverse

from accounts.models import Organisation
from experiments.common.lab_names import lab_names
from experiments.models import Blob
from experiments.planning.services import setups
from experiments.releases.verification import verify
from experiments.results.services import analyses
from screening.merging import Member
from screening.planning.simulated import simulated_votes
from tests.experiments.every_route.test_markup import crawl, is_page
from tests.experiments.releases.made import files_of
from tests.markup import text_of

NAMES = {"lab": "Northern Institute", "lab-b": "Southern University"}


@pytest.fixture
def run_by_two(stage, sandbox):
    """Make an experiment whose two labs have sent subjects under the same ids."""
    for slug, name in NAMES.items():
        Organisation.objects.filter(slug=slug).update(name=name)
    for user in stage.users.values():
        user.first_name = "Kim"  # Else a username, which equals a slug, would be shown.
        user.save()

    def run(method, campaign=sandbox):
        experiment = stage.register(campaign, method.upper(), method=method, labs=tuple(NAMES))
        size = {"srcs": 3, "hrcs": 4} if method == "2afc" else {"random_voters": 1}
        for seed, lab in enumerate(NAMES):
            stage.upload(
                experiment, simulated_votes(method, subjects=14, seed=seed, **size), by=lab
            )
        return experiment

    return run


@pytest.mark.parametrize("method", ["acr", "2afc"])
def test_no_linked_page_shows_a_slug(run_by_two, stage, web, method):
    experiment = run_by_two(method)
    starts = [experiment.get_absolute_url(), experiment.campaign.get_absolute_url()]

    def pages_with(pattern):
        return {
            route
            for route, path, response in crawl(web("ilg-a"), *starts)
            if is_page(response) and not path.startswith(("/help/", "/account/"))
            if re.search(pattern, text_of(response.text))
        }

    assert pages_with("lab-b") == set()
    assert {"experiment", "subject", "review", "erase"} <= pages_with(NAMES["lab-b"])
    stage.release(experiment)
    assert pages_with("lab-b") == set()
    assert "campaign-report" in pages_with(NAMES["lab-b"])


def test_programs_keep_the_slugs(run_by_two, api):
    root = f"/api/v1/experiments/{run_by_two('acr').pk}/"
    last = api("ilg-a").get(f"{root}screening/").json()["subjects"][-1]
    assert (last["lab"], last["lab_name"]) == ("lab-b", NAMES["lab-b"])
    assert last["name"] == "14 of Southern University"
    assert api("ilg-a").get(f"{root}agreement/").json()["labs"]["labs"] == ["lab", "lab-b"]
    assert b",lab-b," in api("ilg-a").get(f"{root}exports/votes.csv").content
    workbook = api("ilg-a").get(f"{root}exports/scores.xlsx").content
    assert (
        NAMES["lab-b"] in list(openpyxl.load_workbook(io.BytesIO(workbook))["Subjects"].values)[-1]
    )


def test_a_release_has_names_in_its_report_and_slugs_in_its_data(run_by_two, stage):
    release = Blob.load(stage.release(run_by_two("acr")).sha256)
    files = files_of(release)
    report = text_of(files["report.html"])
    assert "lab-b" not in report and report.count(NAMES["lab-b"]) > 14
    assert {row["lab"] for row in json.loads(files["screening.json"])["subjects"]} == set(NAMES)
    Organisation.objects.filter(slug="lab-b").update(name="Renamed")
    assert verify(release).verified


def test_a_new_name_shows_at_once_and_moves_no_digest(run_by_two, stage, users, web):
    experiment = run_by_two("acr", stage.campaign("avhd", "AVHD", plan="avhd"))
    values = {"model": "Flat", "session_minutes": 500, "total_minutes": 500}
    setups.state_setup(actor=users["lab-b"], experiment=experiment, values=values)
    before = experiment.analysis
    assert NAMES["lab-b"] in json.dumps(before.context["setup"])
    assert NAMES["lab-b"] in json.dumps(before.context["conformance"])
    address = reverse("agreement", args=["avhd"])
    assert NAMES["lab-b"] in web("ilg-a").get(address).text

    Organisation.objects.filter(slug="lab-b").update(name="Renamed")

    with analyses.changing(users["ilg-a"], experiment):
        pass
    assert experiment.analysis.digest == before.digest
    page = web("ilg-a").get(address).text
    assert "Renamed" in page and NAMES["lab-b"] not in page


def test_two_labs_never_read_as_one(stage):
    Organisation.objects.filter(slug__in=NAMES).update(name="Acme")
    roster = [Member("lab", "1", None), Member("lab-b", "1", None), Member("ilg-a", "1", "Ilg-A")]
    assert lab_names(roster) == {
        "lab": "Acme (lab)",
        "lab-b": "Acme (lab-b)",
        "ilg-a": "Ilg-A (ilg-a)",
    }
