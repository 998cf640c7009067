import pytest

from screening.planning.simulated import simulated_votes
from tests.screening.conclusions.test_power import sd_of_all_pairs
from tests.screening.helpers import table_of

VOTES = simulated_votes(subjects=9, random_voters=1)
SD = sd_of_all_pairs(table_of(VOTES)[:, :8])


@pytest.fixture
def pilot(stage, sandbox):
    pilot = stage.register(sandbox, "TRIAL", pilot=True)
    stage.upload(pilot, VOTES)
    return pilot


def test_a_stated_sd_gives_the_published_number_by_api_and_on_the_page(lab, web, experiment):
    query = "?difference=1&sd=0.8&comparisons=100&power=0.8"
    found = lab.get(f"subjects-needed/{query}").json()
    assert (found["subjects"], found["votes_of"], found["required"]) == (18, None, 24)
    assert "18 valid subjects" in web("lab").get(f"/experiments/{experiment.pk}/plan/{query}").text


def test_the_sd_comes_from_the_valid_votes_of_a_pilot_or_of_the_experiment(
    as_, lab, web, experiment, pilot
):
    query = f"?difference=0.5&votes_of={pilot.pk}&comparisons=1&power=0.8"
    assert lab.get(f"subjects-needed/{query}").json()["sd"] == pytest.approx(SD)
    own = as_("lab", pilot).get("subjects-needed/?difference=0.5").json()
    assert (own["sd"], own["votes_of"]) == (pytest.approx(SD), pilot.pk)
    page = f"/experiments/{experiment.pk}/plan/{query}"
    assert f"an SD of {SD:.3g}" in web("lab").get(page).text
    assert "an SD of 1.5" in web("lab").get(f"{page}&sd=1.5").text


def test_a_pilot_that_the_viewer_may_not_see_is_neither_offered_nor_used(
    as_, web, stage, sandbox, pilot
):
    theirs = stage.register(sandbox, "THEIRS", by="proponent-b", labs=["lab-b"])
    assert "TRIAL" not in web("proponent-b").get(f"/experiments/{theirs.pk}/plan/").text
    hidden, absent = (
        as_("proponent-b", theirs).get(f"subjects-needed/?difference=1&votes_of={pk}")
        for pk in (pilot.pk, 999)
    )
    assert hidden.status_code == 400 and hidden.json() == absent.json()


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("difference=0&sd=1", "difference"),
        ("difference=1&sd=0", "sd"),
        ("difference=1&sd=nan", "sd"),
        ("difference=1", "sd"),
    ],
)
def test_a_bad_question_names_its_field(lab, web, experiment, query, field):
    assert list(lab.get(f"subjects-needed/?{query}").json()["fields"]) == [field]
    page = web("lab").get(f"/experiments/{experiment.pk}/plan/?{query}&comparisons=1&power=0.8")
    assert list(page.context["panel_size"]["form"].errors) == [field]
