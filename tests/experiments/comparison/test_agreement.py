import re

import numpy as np

from screening.planning.simulated import simulated_votes, true_quality
from tests.markup import text_of

CAMPAIGN = "/api/v1/campaigns/sandbox/agreement/"


def test_the_labs_of_one_experiment_are_compared_on_their_valid_subjects(api, stage, sandbox):
    experiment = stage.register(sandbox, "SIM", method="acr", labs=("lab", "lab-b"))
    swapped = true_quality(6, 8)[np.r_[0:2, 5, 3, 4, 2, 6:48]]
    stage.upload(experiment, simulated_votes(subjects=16, random_voters=2))
    stage.upload(experiment, simulated_votes(quality=swapped, first_subject=31), by="lab-b")

    found = api("ilg-a").get(CAMPAIGN).json()

    (pair,) = found["shared_experiments"][0]["pairs"]
    assert (pair["labs"], pair["verdict"]) == (["lab", "lab-b"], "differ")
    assert "really differ" in found["summary"]
    assert found["precision"][0]["subjects"] == experiment.analysis.valid < 40


def test_experiments_are_compared_only_once_their_common_set_is_known(api, pair, propose):
    def matrix(query=""):
        return api("ilg-a").get(CAMPAIGN + query).json()["common_sets"][0]

    assert (matrix()["common_set"], matrix()["pairs"]) == (None, [])
    assert matrix("?common_src=11")["pairs"][0]["clips"] == 6
    propose(pair)
    assert matrix()["pairs"][0]["clips"] == 12


def test_srcs_that_nobody_has_are_named_as_the_cause(web, pair):
    page = web("ilg-a").get("/campaigns/sandbox/agreement/?common_src=11-14")
    assert "None of them has the SRC 11-14." in text_of(page.content)


def test_unpublished_work_is_compared_for_its_insiders_only(api, web, pair, run):
    run("SECRET", by="proponent-a")

    def compared(name):
        return api(name).get(f"{CAMPAIGN}?common_src=11,12").json()["common_sets"][0]["labs"]

    assert compared("ilg-b") == compared("proponent-a") == ["A", "B", "SECRET"]
    assert compared("proponent-b") == compared("observer") == ["A", "B"]
    assert "SECRET" not in text_of(web("ilg-a").get("/campaigns/sandbox/report/").content)


def test_other_methods_and_pilots_are_not_compared(api, pair, run):
    run("C", method="dcr")
    run("D", pilot=True)
    (matrix,) = api("ilg-a").get(CAMPAIGN).json()["common_sets"]
    assert matrix["labs"] == ["A", "B"]


def test_the_reviewer_sees_the_common_clips_against_the_other_labs(api, web, stage, publish, run):
    publish("A"), publish("B")
    experiment = run("C", by="proponent-a", votes={"offset": -0.5})
    stage.submit(experiment)
    path = f"/experiments/{experiment.pk}"

    found = api("ilg-a").get(f"/api/v1{path}/agreement/?common_src=11,12").json()
    page = text_of(web("ilg-a").get(f"{path}/review/?common_src=11,12").content)

    (standing,) = found["standing"]
    assert len(standing["clips"]) == 12
    assert -0.6 < standing["mean_difference"] < -0.3
    assert [row["name"] for row in found["precision"]] == ["C", "A", "B"]
    assert "C agrees with A, B." in page
    assert f"{found['precision'][0]['sos']:.3f}" in page
    assert api("proponent-b").get(f"/api/v1{path}/agreement/").status_code == 404


def test_each_dimension_is_compared_by_itself(api, web, stage, sandbox):
    rated = ["comfort", "depth"]
    experiment = stage.register(sandbox, "SIM", labs=("lab", "lab-b"), dimensions=rated)
    for lab, first in (("lab", 1), ("lab-b", 31)):
        stage.upload(experiment, simulated_votes(dimensions=rated, first_subject=first), by=lab)
    (matrix,) = api("ilg-a").get(CAMPAIGN).json()["shared_experiments"]
    assert [pair["dimension"] for pair in matrix["pairs"]] == rated
    assert "depth" in text_of(web("ilg-a").get("/campaigns/sandbox/agreement/").content)


def test_a_lab_that_the_pooled_screening_rejects_leads_every_summary(api, web, stage, sandbox):
    experiment = stage.register(sandbox, "SIM", method="acr", labs=("lab", "lab-b"))
    slipped = np.roll(true_quality(6, 8), 1)
    stage.upload(experiment, simulated_votes(subjects=30))
    stage.upload(
        experiment, simulated_votes(subjects=8, quality=slipped, first_subject=31), by="lab-b"
    )
    discard = {"subject": "38", "action": "discard", "category": "technical", "reason": "No image"}
    path = f"/experiments/{experiment.pk}"
    assert api("lab-b").post(f"/api/v1{path}/decisions/", discard, format="json").status_code < 300
    experiment.refresh_from_db()
    stage.release(experiment)

    labs = api("ilg-a").get(f"/api/v1{path}/agreement/").json()["labs"]

    assert labs["screened_alone"] == [
        {"lab": "lab-b", "dimension": None, "subjects": 7, "rejected": 7, "valid_alone": 7}
    ]
    assert [pair["verdict"] for pair in labs["pairs"]] == ["differ"]
    assert api("observer").get(CAMPAIGN).json()["summary"].startswith("In SIM, lab-b loses")
    for page in (f"{path}/review/", "/campaigns/sandbox/agreement/", "/campaigns/sandbox/report/"):
        assert "the votes have slipped by 1 row" in text_of(web("ilg-a").get(page).content)
    checks = web("ilg-a").get(f"{path}/review/").context["checks"]
    (line,) = (check for check in checks if check.title == "Its labs")
    assert not line.fine
    assert line.sentence.startswith("Lab-B loses") and line.sentence.endswith("really differ.")


def test_the_campaigns_summary_names_an_experiment_that_is_compared_with_none(api, pair, run):
    def summary():
        return api("ilg-a").get(f"{CAMPAIGN}?common_src=11,12").json()["summary"]

    assert summary() == "The two labs agree."
    run("C", votes={"srcs": (1, 2, 3, 4)}), run("D", method="dcr")
    assert summary() == "The two labs that were compared agree. Not compared: C and D."


def test_the_campaigns_count_of_pairs_says_what_each_section_adds(web, stage, sandbox, pair, run):
    run("C")
    shared = stage.register(sandbox, "SIM", method="dcr", labs=("lab", "lab-b"))
    for seed, lab in enumerate(("lab", "lab-b")):
        stage.upload(shared, simulated_votes("dcr", subjects=12, seed=seed), by=lab)
    stage.upload(stage.register(sandbox, "ALONE", method="samviq"), simulated_votes("samviq"))
    page = text_of(web("ilg-a").get("/campaigns/sandbox/agreement/?common_src=11,12").content)
    assert "Of 4 pairs of labs (3 among the ACR experiments, 1 within SIM), " in page


def test_the_report_has_a_way_back_and_the_saved_file_links_to_nothing(web, api, pair):
    (tab,) = re.findall(r'href="([^"]+)"[^>]*>Report<', web("lab").get("/campaigns/sandbox/").text)
    shown = web("lab").get(tab).text
    back, file = re.findall(r'<a href="([^"]+)"', shown)
    assert back == "/campaigns/sandbox/"
    saved = web("lab").get(file)
    assert saved["Content-Disposition"].endswith('filename="sandbox-report.html"')
    assert re.findall(r'(?:href|src)="(?!data:|#)', saved.text) == []
    assert saved.content == api("lab").get("/api/v1/campaigns/sandbox/report/").content
