"""The main job through the API, on PostgreSQL, Redis, gunicorn and real workers."""

import hashlib
import io
import zipfile

import pandas as pd
import pytest

from tests.system.processes.portals import Production
from tests.system.processes.process import wait_for


@pytest.fixture(scope="module")
def portal(tmp_path_factory, postgres):
    with Production(tmp_path_factory.mktemp("story"), postgres) as production:
        yield production.add_users()


def test_a_lab_uploads_the_ilg_publishes_and_a_proponent_downloads(portal, files, tmp_path):
    owner, lab, ilg, other, outsider = map(
        portal.api, ("proponent-a", "lab", "ilg-a", "proponent-b", "outsider")
    )
    new = {"campaign": "sandbox", "code": files.code, "title": "The story", "method": "acr-hr"}
    made = owner.post("experiments/", json=new | {"labs": ["lab"]})
    assert made.status_code == 201
    experiment = f"experiments/{made.json()['id']}/"

    def upload(path):
        sent = lab.post(experiment + "uploads/", files={"file": (path.name, path.read_bytes())})
        assert sent.status_code == 202
        address = f"uploads/{sent.json()['id']}/"
        wait_for(lambda: lab.get(address).json()["status"] == "accepted", "the verdict")
        return lab.get(experiment + "screening/").json()

    screening = upload(files.first)
    assert screening["quota"] == {"required": 24, "valid": 23, "needed": 1, "to_book": 1}
    (rejected,) = (row for row in screening["subjects"] if row["status"] == "rejected")
    assert rejected["id"] == "2"
    assert files.reason in rejected["reason"]
    refused = lab.post(experiment + "submit/")
    assert (refused.status_code, refused.json()["code"]) == (409, "quota-unmet")
    assert upload(files.top_up)["quota"] == {"required": 24, "valid": 24, "needed": 0, "to_book": 0}
    assert lab.post(experiment + "submit/").ok

    review = {
        "decision": "approve",
        "digest": ilg.get(experiment).json()["digest"],
        "comment": "Ok",
    }
    assert ilg.post(experiment + "reviews/", json=review).status_code == 201
    assert other.get(experiment).status_code == 404
    assert ilg.post(experiment + "publish/").ok
    wait_for(lambda: ilg.get(experiment).json()["state"] == "published", "the release")

    dataset = other.get("datasets/").json()["results"][0]
    assert dataset["id"] == other.get(experiment).json()["dataset"]
    address = f"datasets/{dataset['id']}/"
    archive = other.get(address + "download/").content
    assert hashlib.sha256(archive).hexdigest() == dataset["sha256"]
    scores = pd.read_csv(io.BytesIO(other.get(address + "files/scores.csv").content))
    sent = [pd.read_csv(path, sep="\t").iloc[:, 4:] for path in (files.first, files.top_up)]
    valid = pd.concat(sent, axis=1).drop(columns="2")
    assert scores["mos"].tolist() == pytest.approx(valid.mean(axis=1).tolist())
    for route in (experiment, address, address + "download/"):
        assert outsider.get(route).status_code == 404

    whole, changed = tmp_path / "whole.zip", tmp_path / "changed.zip"
    whole.write_bytes(archive)
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(
                name, content.replace(b",4", b",5", 1) if name == "votes.csv" else content
            )
    assert portal.run("verify", whole).returncode == 0
    failed = portal.run("verify", changed, check=False)
    assert failed.returncode == 1
    assert "votes.csv" in failed.stdout + failed.stderr
