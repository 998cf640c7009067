import io
import json

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.models import Blob, Job
from experiments.results.services import conclusions
from experiments.uploads.services import column_picks
from tests.experiments.releases.made import files_of
from tests.screening.conclusions.studies import codec_csv
from tests.sheets import codes, sheet

FIRST = {"codec": "old", "bitrate_kbps": 500}


@pytest.fixture
def study():
    return pd.read_csv(io.StringIO(codec_csv(noise=0.4)))


@pytest.fixture(autouse=True)
def reports_without_charts(monkeypatch):
    monkeypatch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")


def factors(caller):
    return [row["factors"] for row in caller.screening["stimuli"]]


def test_an_upload_with_factors_gives_the_saving_with_nothing_set(lab, study):
    assert lab.get("comparison/").json()["code"] == "no-votes"
    assert lab.upload(study)["summary"].endswith("votes; factors: codec, bitrate_kbps")
    answer = lab.get("comparison/").json()
    assert (answer["status"], answer["digest"]) == ("done", lab.digest)
    assert answer["result"]["bd"][-1]["rate_percent"] == pytest.approx(-40, abs=5)
    assert answer["choices"]["by"]["codec"] == ["old", "new"]
    other_way = lab.get("comparison/?anchor=new").json()["result"]
    assert "more bitrate than new" in other_way["summary"]
    assert codes(lab.get("comparison/?by=colour").json()["result"]) == ["factor-unknown"]


def test_a_large_test_is_compared_by_a_worker_one_job_at_a_time(lab, study, stage, monkeypatch):
    lab.upload(study)
    at_once = lab.get("comparison/").json()
    monkeypatch.setattr(conclusions, "VOTES_AT_ONCE", 10)
    for query in ("", "?by=CODEC&rate=bitrate_kbps", "?by=src"):
        waiting = lab.get(f"comparison/{query}").json()
        assert (waiting["status"], waiting["result"]) == ("queued", None)
    assert Job.objects.filter(kind="compare").count() == 1
    stage.run_jobs()
    assert lab.get("comparison/").json() == at_once
    assert lab.get("comparison/?by=src").json()["status"] == "queued"
    stage.run_jobs()
    assert lab.get("comparison/?by=src").json()["result"]["by"] == "src"


def test_factors_survive_a_top_up_that_has_only_names(lab, study):
    lab.upload(study.iloc[:, :16])
    lab.upload(study.iloc[:, [0, *range(16, 28)]])
    assert (len(lab.statuses), factors(lab)[0]) == (24, FIRST)


def test_an_upload_per_codec_gives_the_codec(lab, study):
    for _, own in study.groupby("codec"):
        lab.upload(own)
    assert lab.get("comparison/").json()["result"]["by"] == "codec"


def test_a_later_upload_mends_a_factor_and_says_so(lab, study):
    lab.upload(study)
    mended = lab.upload(study.replace({"codec": {"old": "h264"}}))
    assert ("factors-changed" in codes(mended), factors(lab)[0]["codec"]) == (True, "h264")
    lab.act_on(mended, "withdraw", reason="Wrong after all")
    assert factors(lab)[0] == FIRST


def test_clip_names_give_factors_where_no_column_does(lab, study):
    named = study.drop(columns=["source", *FIRST]).replace(
        {"_old": "_avc", "_new": "_av1"}, regex=True
    )
    lab.upload(named)
    assert factors(lab)[0] == {"codec": "avc", "bitrate": 500, "source": "park"}
    assert lab.get("comparison/").json()["result"]["summary"].startswith("av1 needs ")


def test_a_designs_further_columns_and_descriptions_name_the_hrcs(lab, owner, experiment, web):
    rows = [
        f"{src},{hrc},{'Untouched' * (hrc == 0)},{'ab'[hrc % 2]},{20 + hrc // 2},Ann\n"
        for src in range(1, 7)
        for hrc in range(8)
    ]
    text = "".join(["src,hrc,description,codec,qp,made by\n", *rows]).encode()
    file = SimpleUploadedFile("design.csv", text)
    assert owner.client.post(f"{owner.root}design/sheet/", {"file": file}).status_code < 300
    lab.upload(sheet())
    assert factors(lab)[3] == {"codec": "b", "qp": 21}
    assert [row["description"] for row in lab.screening["hrcs"][:2]] == ["Untouched", "b, qp 20"]
    assert "b, qp 20</td>" in web("lab").get(f"/experiments/{experiment.pk}/scores/?per=hrcs").text
    levels = lab.get("comparison/").json()["result"]["levels"]
    assert [level["label"] for level in levels[:2]] == ["HRC 0 (Untouched)", "HRC 1 (b, qp 20)"]
    clips = owner.get("design/").json()["clips"]
    for level, status in ((22, 200), ([22], 400)):
        clips[3]["factors"]["qp"] = level
        answer = owner.client.patch(f"{owner.root}design/", {"clips": clips}, format="json")
        assert (answer.status_code, factors(lab)[3]["qp"]) == (status, 22)


def test_a_dropped_factor_reaches_no_export_or_release(lab, study, stage, experiment, web):
    lab.upload(study.assign(preset=["secret1", "secret2", "secret3"] * 10))
    before = lab.digest
    assert lab.post("factors/", dropped=["colour"]).status_code == 400
    assert web("lab").post(f"/experiments/{experiment.pk}/factors/", {"dropped": "preset"}).url
    assert (lab.digest != before, factors(lab)[0]) == (True, FIRST)
    lab.post("factors/", dropped=[])
    assert lab.digest == before
    lab.post("factors/", dropped=["preset"])
    for name in ("scores.csv", "votes.csv"):
        header = lab.get(f"exports/{name}").content.splitlines()[0]
        assert header.endswith(b",bitrate_kbps,codec")
    review = web("ilg-a").get(f"/experiments/{experiment.pk}/review/").text
    assert "To be released: codec (old and new); bitrate_kbps (" in review
    assert "Dropped: preset." in review
    experiment.refresh_from_db()
    files = files_of(Blob.load(stage.release(experiment).sha256))
    assert not [name for name, content in files.items() if b"secret1" in content]
    assert lab.post("factors/", dropped=[]).status_code == 409


def test_a_release_holds_the_factors_and_its_dataset_the_same_comparison(
    lab, study, stage, experiment, api
):
    lab.upload(study)
    experiment.refresh_from_db()
    dataset = stage.release(experiment)
    files = files_of(Blob.load(dataset.sha256))
    scores = pd.read_csv(io.BytesIO(files["scores.csv"]))
    assert scores[list(FIRST)].equals(study[list(FIRST)])
    resources = {one["path"]: one for one in json.loads(files["datapackage.json"])["resources"]}
    fields = resources["scores.csv"]["schema"]["fields"]
    assert [field["type"] for field in fields[-2:]] == ["number", "string"]
    answer = api("proponent-b").get(f"/api/v1/datasets/{dataset.pk}/comparison/")
    assert answer.json() == lab.get("comparison/").json()


def test_factors_are_shown_as_such_and_outlast_picking_the_columns(lab, study, web):
    upload = lab.upload(study)
    page = web("lab").get(f"/uploads/{upload['id']}/").text
    assert page.count("<strong>Factor</strong>") == 2
    preview = lab.client.get(f"/api/v1/uploads/{upload['id']}/reading/").json()["previews"][0]
    after = {column["number"]: column["role"] for column in preview["columns"]}
    options = column_picks.options_for(preview, {}, dict.fromkeys(after, "ignore"), after, None, "")
    assert "factors: codec, bitrate_kbps" in lab.reread(upload, **options)["summary"]
