"""A version that is known to be wrong does not come back, and a failed build can be mended."""

import io
import zipfile

import pandas as pd

from experiments.common import jobs
from experiments.datasets.services import publishing
from experiments.models import Analysis, Blob
from tests.experiments.datasets.test_restrictions import NEXT_CENTURY, make_public
from tests.markup import text_of


def record(api, dataset, by="lab"):
    return api(by).get(f"/api/v1/datasets/{dataset.pk}/").json()


def withdraw(api, dataset):
    api("ilg-a").post(f"/api/v1/datasets/{dataset.pk}/withdraw/", {"reason": "Faulty display"})


def test_a_correction_calls_off_the_dates_of_what_it_corrects(
    api, superset, dataset, correct, new_mail
):
    for each in (*superset.made_from, superset.dataset):
        make_public(api, each, NEXT_CENTURY)
    correct(dataset.experiment)
    dates = [record(api, each)["public_from"] for each in (*superset.made_from, superset.dataset)]
    assert dates == [None, NEXT_CENTURY["public_from"], None]
    assert make_public(api, dataset).json()["code"] == "superseded"
    assert make_public(api, superset.dataset).json()["code"] == "source-changed"
    assert any("SIM version 1 will not become public" in mail.subject for mail in new_mail())


def test_withdrawing_a_correction_leaves_the_version_before_corrected(
    api, web, superset, dataset, correct
):
    second = correct(dataset.experiment)
    withdraw(api, second)
    assert record(api, dataset)["status"] == "superseded"
    assert record(api, superset.dataset)["marks"] == ["SIM version 1 has been corrected."]
    assert api("lab").get("/api/v1/datasets/?code=SIM&status=current").json()["results"] == []
    assert "No version is current" in text_of(web("lab").get(dataset.get_absolute_url()).content)
    assert "Use version 1" not in text_of(web("lab").get(second.get_absolute_url()).content)


def test_the_public_gets_a_tombstone_for_a_superset_whose_source_is_withdrawn(
    api, web, superset, dataset
):
    pooled = superset.dataset
    download = f"/api/v1/datasets/{pooled.pk}/download/"
    assert api(None).get(download).status_code == 401
    for each in (*superset.made_from, pooled):
        make_public(api, each)
    withdraw(api, dataset)
    for visitor in (None, "outsider"):
        seen = record(api, pooled, visitor)
        assert (seen["status"], seen["files"]) == ("withdrawn", [])
        assert seen["withdrawn_reason"] == "Its source SIM version 1 is withdrawn: Faulty display"
        assert api(visitor).get(download).status_code == 410
        assert "Faulty display" in web(visitor).get(pooled.get_absolute_url()).text
    assert api("lab").get(download).status_code == 200


def test_a_superset_is_built_in_the_order_in_which_it_was_approved(superset):
    with zipfile.ZipFile(io.BytesIO(Blob.load(superset.dataset.sha256))) as archive:
        released = pd.read_csv(archive.open("scores.csv"))
    approved = [row["experiment"] for row in superset.result["stimuli"]]
    assert released["experiment"].tolist() == approved
    assert [source["code"] for source in superset.dataset.facts["sources"]] == ["SIM", "other"]


def test_a_failed_publication_says_why_and_succeeds_after_a_new_approval(
    api, web, stage, users, approved
):
    result = approved.analysis.result
    result["stimuli"][0]["mos"] += 0.5
    Analysis.objects.filter(pk=approved.analysis.pk).update(stored_result=Blob.store_json(result))
    jobs.run(publishing.publish(actor=users["ilg-a"], experiment=approved).pk)

    path = f"/api/v1/experiments/{approved.pk}/"
    failure = api("ilg-a").get(f"{path}publish/").json()
    assert failure["status"] == "failed"
    assert "does not verify" in failure["error"]
    assert "scores.csv" in failure["error"]
    assert failure["error"] in text_of(web("ilg-a").get(approved.get_absolute_url()).content)

    api("ilg-a").post(f"{path}reopen/", {"reason": "It does not verify."})
    assert stage.release(approved).version == 1
