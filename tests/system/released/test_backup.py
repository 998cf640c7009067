"""A backup that release 2ffdf80 made restores, and opens whole.

It holds that release's simulated demo with a row in every table, and unfinished work: an open
correction (HD2), an approval (HD4), a submission (HD5), an upload at its question (UHD1) and one
still queued (UHD2). The JSON beside it is what that release's API said. Neither is ever made again.
"""

import hashlib
import json
import zipfile
from pathlib import Path

import pytest

from experiments.releases.verification import verify
from tests.system.processes.portals import Embedded
from tests.system.processes.process import wait_for
from tests.system.processes.workflow import ok

BACKUP = Path(__file__).with_name("simulated_backup_2ffdf80.zip")
ANSWERS = json.loads(BACKUP.with_suffix(".json").read_text())
PATHS = {one["code"]: f"experiments/{pk}/" for pk, one in ANSWERS["experiments"].items()}


def fields_in(backup):
    with zipfile.ZipFile(backup) as archive:
        rows = map(json.loads, archive.read("rows.jsonl").splitlines())
        return {
            (row["model"], row["pk"], name): value
            for row in rows
            for name, value in row["fields"].items()
        }


@pytest.fixture(scope="module", params=["SQLite", "PostgreSQL"])
def portal(request, tmp_path_factory):
    settings = {}
    if request.param == "PostgreSQL":
        database = request.getfixturevalue("postgres").new_database()
        settings = {"DATABASE_URL": database, "SECRET_KEY": "test"}
    restored = Embedded(tmp_path_factory.mktemp("restored"), "serve", **settings)
    restored.run("restore", BACKUP)
    restored.run("backup", "as_restored.zip")
    with restored:
        yield restored


@pytest.fixture
def ilg(portal):
    return portal.api("ilg-a")


def test_every_field_of_every_row_is_restored(portal):
    saved, restored = fields_in(BACKUP), fields_in(portal.folder / "as_restored.zip")
    assert len({model for model, _, _ in saved}) == 36
    assert [place for place in saved if restored.get(place, "missing") != saved[place]] == []


def test_the_datasets_download_as_published_and_verify(ilg):
    for pk, answer in ANSWERS["datasets"].items():
        dataset, download = ok(ilg.get(f"datasets/{pk}/")), ilg.get(f"datasets/{pk}/download/")
        assert {key: dataset[key] for key in answer} == answer
        if answer["status"] == "withdrawn":
            assert download.status_code == 410
        else:
            assert hashlib.sha256(download.content).hexdigest() == answer["sha256"]
            assert verify(download.content).verified


def test_every_experiment_opens_with_its_analyses_and_uploads(ilg):
    for answer in ANSWERS["experiments"].values():
        path = PATHS[answer["code"]]
        experiment = ok(ilg.get(path))
        assert experiment["state"] == answer["state"]
        # The queued upload is read as soon as the portal starts.
        if answer["code"] != "UHD2":
            assert experiment["digest"] == answer["digest"]
            assert ok(ilg.get(f"{path}screening/"))["quota"]["valid"] == answer["valid"]
        for analysis in ilg.all(f"{path}analyses/"):
            assert ok(ilg.get(f"{path}analyses/{analysis['id']}/"))["digest"] == analysis["digest"]
        for upload in ilg.all(f"{path}uploads/"):
            assert b"\n" in ilg.get(f"uploads/{upload['id']}/files/1/").content
            ok(ilg.get(f"uploads/{upload['id']}/reading/"))


def test_whose_turn_it_is_can_be_told_from_its_history(ilg):
    saved = fields_in(BACKUP)

    def recorded(pk, action):
        events = [key[:2] for key, value in saved.items() if (key[2], value) == ("action", action)]
        return max(saved[*event, "at"] for event in events if saved[*event, "experiment"] == pk)

    ids = {one["code"]: int(pk) for pk, one in ANSWERS["experiments"].items()}
    # A discard during its correction left HD2 a subject short.
    short = saved["experiments.experiment", ids["HD2"], "current_analysis"]
    for code, step, since in (
        ("HD2", "run-subjects", saved["experiments.analysis", short, "created_at"]),
        ("HD4", "publish", recorded(ids["HD4"], "experiment-approved")),
        ("HD5", "review", recorded(ids["HD5"], "experiment-submitted")),
    ):
        (turn,) = ok(ilg.get(PATHS[code]))["waiting_for"]
        assert (turn["step"], turn["since"]) == (step, since.replace("+00:00", "Z"))
    for experiment in ilg.all("experiments/"):
        assert sum(experiment["valid_by_lab"].values()) == experiment["quota"]["valid"]


def test_the_unfinished_work_can_be_finished(ilg):
    def newest_upload(code):
        return ilg.all(f"{PATHS[code]}uploads/")[0]

    wait_for(lambda: newest_upload("UHD2")["status"] == "accepted", "the queued upload")

    asked = newest_upload("UHD1")
    assert asked["status"] == "needs_input"
    ok(ilg.post(f"uploads/{asked['id']}/reread/", json={"clash": "new"}))
    wait_for(lambda: newest_upload("UHD1")["status"] == "accepted", "the answered upload")

    ok(ilg.post(f"{PATHS['HD2']}correction/cancel/"))
    subjects = ok(ilg.get(f"{PATHS['HD2']}screening/"))["subjects"]
    assert [one["number"] for one in subjects if one["status"] == "discarded"] == [7]

    review = {"digest": ok(ilg.get(PATHS["HD5"]))["digest"], "decision": "approve", "comment": "Ok"}
    ok(ilg.post(f"{PATHS['HD5']}reviews/", json=review))
    ok(ilg.post(f"{PATHS['HD4']}publish/"))
    wait_for(lambda: ok(ilg.get(PATHS["HD4"]))["state"] == "published", "the release")
