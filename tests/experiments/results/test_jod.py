import csv
import io
import zipfile

import numpy as np
import pytest
from scipy import stats

from experiments.models import Job, JobStatus
from experiments.releases.verification import verify
from screening.planning.simulated import simulated_votes

VOTES = simulated_votes("2afc", srcs=1, hrcs=2, quality=np.array([1.0, 0]))
SHARE = np.mean(np.where(VOTES.value == 1, VOTES.stimulus, VOTES.second) == 0)
EXPECTED = pytest.approx([10, 10 - 1.4826 * stats.norm.ppf(SHARE)])


@pytest.fixture
def pairs(stage, sandbox):
    experiment = stage.register(sandbox, "PC", method="2afc")
    stage.upload(experiment, VOTES)
    return experiment


def jod_in(content):
    rows = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    return [float(row["jod"]) for row in sorted(rows, key=lambda row: row["hrc"])]


def test_a_lab_gets_jod_from_a_worker_and_the_digest_stays(as_, web, stage, pairs):
    lab, page = as_("lab", pairs), f"/experiments/{pairs.pk}/"
    digest = lab.digest
    assert lab.get("jod/").json()["result"] is None
    assert "Scale in JOD" in web("lab").get(f"{page}scores/").text
    web("lab").post(f"{page}jod/")
    assert "<progress" in web("lab").get(f"{page}jod/", headers={"HX-Request": "true"}).text
    assert lab.post("jod/").json()["status"] == "queued"
    assert Job.objects.filter(kind="jod").count() == 1

    found = lab.get("jod/").json()
    reference, clip = sorted(found["result"]["stimuli"], key=lambda row: row["hrc"])
    assert [reference["jod"], clip["jod"]] == EXPECTED
    assert clip["jod_low"] < clip["jod"] < clip["jod_high"]
    assert (found["status"], lab.digest, lab.screening["score"]) == ("done", digest, "strength")
    assert jod_in(lab.get("exports/scores.csv").getvalue()) == EXPECTED
    assert f"{clip['jod_low']:.2f}" in web("lab").get(f"{page}scores/").text
    assert web("lab").get(f"{page}jod/", headers={"HX-Request": "true"})["HX-Refresh"] == "true"


def test_as_the_estimator_jod_gets_its_intervals_unasked_and_a_release_that_verifies(
    as_, api, stage, pairs
):
    as_("ilg-a", pairs).post("override/", estimator="jod", reason="As in the paper.")
    screening = as_("lab", pairs).screening
    assert screening["score"] == "jod" and any(row["jod_low"] for row in screening["stimuli"])
    pairs.refresh_from_db()
    dataset = stage.release(pairs)
    content = api("proponent-b").get(f"/api/v1/datasets/{dataset.pk}/download/").getvalue()
    assert verify(content).verified
    assert jod_in(zipfile.ZipFile(io.BytesIO(content)).read("scores.csv")) == EXPECTED
    assert as_("proponent-b", pairs).get("jod/").json()["status"] == "done"


def test_the_job_of_a_replaced_analysis_is_skipped(api, stage, pairs, monkeypatch):
    monkeypatch.setattr("screening.jod_intervals.jod_intervals", None)
    root = f"/api/v1/experiments/{pairs.pk}/"
    api("lab").post(f"{root}jod/")
    api("lab").post(f"{root}decisions/", {"number": 1, "action": "discard", "reason": "Left."})
    stage.run_jobs()
    assert Job.objects.get(kind="jod").status == JobStatus.DONE
    assert api("lab").get(f"{root}jod/").json()["status"] == "not_started"


def test_a_failed_job_says_why_and_can_be_run_again(api, web, pairs):
    address = f"/api/v1/experiments/{pairs.pk}/jod/"
    api("lab").post(address)
    Job.objects.filter(kind="jod").update(status=JobStatus.FAILED, error="The worker died.")
    assert "The worker died." in web("lab").get(f"/experiments/{pairs.pk}/scores/").text
    assert api("lab").post(address).json()["status"] == "queued"


def test_ratings_have_no_jod(lab):
    assert lab.post("jod/").json()["code"] == "no-choices"
