import io
import json
import zipfile
from dataclasses import replace

import pytest

from experiments.comparison.services import supersets
from experiments.datasets.services import datasets
from experiments.models import Blob, Dataset
from experiments.models.comparison import Superset
from experiments.models.planning import Purchase
from experiments.planning.services import common_sets
from experiments.releases.packaging import ReleaseFile, pack
from experiments.releases.verification import verify
from experiments.results.services import decisions
from screening.formats import InputFile
from screening.votes import Stimulus
from tests.markup import text_of
from tests.screening.labs import reference
from tests.screening.labs.simulated import tab_file

LEFT_OUT = {"experiment": "A", "src": "1", "hrc": "2", "reason": "Wrong size"}


def approve(api, superset, by="ilg-b"):
    path = f"/api/v1/supersets/{superset['id']}/approve/"
    return api(by).post(path, {"digest": superset["digest"]}, format="json")


def release_of(api, superset):
    return api("observer").get(f"/api/v1/datasets/{superset['dataset']}/download/").content


def test_a_published_superset_names_its_sources_and_passes_verify(api, pair, pool):
    superset = pool(pair, leave_out=[LEFT_OUT])
    content = release_of(api, superset)
    archive = zipfile.ZipFile(io.BytesIO(content))
    facts = json.loads(archive.read("datapackage.json"))["vqeg"]

    assert verify(content).verified
    assert facts["sources"] == [{"code": d.code, "version": 1, "sha256": d.sha256} for d in pair]
    assert len(archive.read("scores.csv").splitlines()) == 1 + 29
    assert "Wrong size" in text_of(archive.read("report.html"))


def test_verify_finds_a_changed_score_even_under_fresh_hashes(api, pair, pool):
    superset = pool(pair)
    archive = zipfile.ZipFile(io.BytesIO(release_of(api, superset)))
    score = repr(superset["stimuli"][0]["mos"]).encode()
    names = ("scores.csv", "superset.json", "source_scores.json", "report.html")
    members = [ReleaseFile(name, "", archive.read(name).replace(score, b"1.5")) for name in names]
    forged = pack("superset", json.loads(archive.read("datapackage.json"))["vqeg"], members)

    outcome = verify(forged.content)

    assert not outcome.verified
    assert "row 2, column mos" in outcome.findings[0].message


def test_it_takes_a_second_ilg_person_who_saw_the_present_recipe(api, pair, propose):
    first = propose(pair).json()
    path = f"/api/v1/supersets/{first['id']}/"
    assert api("ilg-a").post(f"{path}publish/").status_code == 409
    assert approve(api, first, by="ilg-a").status_code == 403
    assert approve(api, first).json()["state"] == "approved"

    revised = api("ilg-b").patch(path, {"leave_out": [LEFT_OUT]}, format="json").json()

    assert (revised["state"], revised["approver"]) == ("proposed", None)
    assert approve(api, revised, by="ilg-b").status_code == 403
    assert approve(api, first, by="ilg-a").json()["code"] == "stale-digest"
    assert approve(api, revised, by="ilg-a").status_code == 200


def test_a_proposal_is_the_ilgs_alone(api, web, pair, propose):
    pk = propose(pair).json()["id"]
    for name in ("proponent-a", "lab", "observer", "outsider", "admin"):
        assert api(name).get(f"/api/v1/supersets/{pk}/").status_code == 404
        assert web(name).get(f"/supersets/{pk}/").status_code == 404
    assert api("lab").get("/api/v1/campaigns/sandbox/supersets/").json()["count"] == 0
    assert "ALL" not in text_of(web("lab").get("/campaigns/sandbox/history/").content)
    assert propose(pair, by="proponent-a", code="MINE").status_code == 403


def test_a_published_superset_cannot_change(api, pair, pool):
    path = f"/api/v1/supersets/{pool(pair)['id']}/"
    assert api("ilg-a").patch(path, {"title": "Other"}, format="json").status_code == 409
    assert api("ilg-a").delete(path).status_code == 409


def test_it_goes_only_to_those_who_bought_every_sources_material(api, stage, sandbox, pair, pool):
    purchase = Purchase.objects.create(
        campaign=sandbox, owner=pair[1].experiment.owner, seller="Simulated seller", cost="1"
    )
    purchase.buyers.add(stage.organisations["proponent-a"])
    pair[1].purchases.add(purchase)
    superset = pool(pair)
    for path in (f"datasets/{superset['dataset']}/", f"supersets/{superset['id']}/"):
        assert api("proponent-a").get(f"/api/v1/{path}").status_code == 200
        assert api("proponent-b").get(f"/api/v1/{path}").status_code == 404
    assert "ALL" not in text_of(api("proponent-b").get("/api/v1/campaigns/sandbox/report/").content)


def test_it_is_public_only_while_every_source_is(api, users, pair, pool):
    path = f"/api/v1/datasets/{pool(pair)['dataset']}/"
    datasets.make_public(actor=users["ilg-a"], dataset=pair[0])
    assert api("ilg-a").post(f"{path}public/").status_code == 409
    datasets.make_public(actor=users["ilg-a"], dataset=pair[1])
    assert api("ilg-a").post(f"{path}public/").status_code == 200
    assert api("outsider").get(path).status_code == 200
    datasets.withdraw(actor=users["ilg-a"], dataset=pair[1], reason="Wrong clips")
    assert api("outsider").get(f"{path}download/").status_code == 410


def test_it_is_marked_when_a_source_is_corrected_or_withdrawn(api, web, users, pair, pool, correct):
    superset = pool(pair)
    assert superset["marks"] == []
    correct(pair[0])
    datasets.withdraw(actor=users["ilg-a"], dataset=pair[1], reason="Wrong clips")
    marks = ["A version 1 has been corrected.", "B version 1 has been withdrawn."]
    assert api("lab").get(f"/api/v1/datasets/{superset['dataset']}/").json()["marks"] == marks
    for path in (f"/datasets/{superset['dataset']}/", "/campaigns/sandbox/report/"):
        assert all(mark in text_of(web("lab").get(path).content) for mark in marks)


def test_the_next_version_is_made_from_the_corrected_source(pair, pool, propose, correct):
    pool(pair)
    corrected = correct(pair[0])
    assert "use its newest version" in propose(pair).json()["detail"]
    second = pool([corrected, pair[1]])
    assert (second["version"], second["marks"]) == (2, [])


def test_a_source_withdrawn_during_the_build_stops_it(api, stage, users, pair, propose):
    superset = propose(pair).json()
    path = f"/api/v1/supersets/{superset['id']}/"
    approve(api, superset)
    api("ilg-a").post(f"{path}publish/")
    datasets.withdraw(actor=users["ilg-a"], dataset=pair[0], reason="Wrong clips")
    stage.run_jobs()
    assert not Dataset.objects.filter(code="ALL").exists()
    assert api("ilg-a").post(f"{path}publish/").json()["code"] == "source-changed"


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ({"method": "acr-hr"}, "one method, and these have 2: ACR (A); ACR-HR (B)"),
        ({"pilot": True}, "B version 1 is a pilot"),
        ({"votes": {"srcs": (1, 2)}}, "Too few common clips"),
    ],
)
def test_what_cannot_be_pooled_is_refused_with_the_reason(publish, propose, other, reason):
    answer = propose([publish("A"), publish("B", **other)])
    assert answer.status_code == 409
    assert reason in answer.json()["detail"]


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"code": "a"}, "code"),
        ({"code": "two words"}, "code"),
        ({"common_src": []}, "common_src"),
        ({"leave_out": [LEFT_OUT | {"reason": " "}]}, "leave_out"),
    ],
)
def test_a_faulty_proposal_names_the_field(pair, propose, values, field):
    assert list(propose(pair, **values).json()["fields"]) == [field]


def test_the_multimedia_plan_pools_one_format_group_at_matching_rates(
    stage, users, publish, propose
):
    campaign = stage.campaign("mm", "Multimedia", plan="mm")
    clips = [Stimulus(f"c{s}_{h}", str(s), str(h)) for s in (11, 12) for h in range(6)]
    for group in ("VGA", "CIF"):
        common_set = common_sets.propose(
            actor=users["ilg-a"], campaign=campaign, format_group=group, clips=clips
        )
        common_sets.settle(actor=users["ilg-a"], common_set=common_set)
    shown = {"A": ("VGA", 30), "B": ("VGA", 15), "C": ("VGA", 25), "D": ("CIF", 30)}
    a, b, c, d = (
        publish(code, campaign, design={"format_group": group, "frame_rate": rate})
        for code, (group, rate) in shown.items()
    )
    assert "A was shown at 30 fps and C at 25 fps" in propose([a, c]).json()["detail"]
    assert "VGA (A); CIF (D)" in propose([a, d]).json()["detail"]
    pooled = propose([a, b], common_src=[]).json()
    assert (pooled["score"], len(pooled["common"])) == ("dmos", 10)


def test_other_plans_pool_any_frame_rates(publish, propose):
    sources = [publish(code, design={"frame_rate": fps}) for code, fps in (("A", 30), ("B", 25))]
    assert propose(sources).status_code == 201


def test_the_public_workbook_gives_vqegs_superset_as_the_manual_says(
    stage, users, sandbox, pool, reference_data, expected
):
    workbook = reference_data / "public" / "VQEG_HDTV_Final_Report_Data.xls"
    sources = []
    for code in reference.CODES:
        experiment = stage.register(sandbox, code, by="ilg-a", method="acr-hr")
        file, sheet = InputFile(workbook.name, workbook.read_bytes()), f"vqeg{code.lower()}_raw"
        upload = stage.upload(experiment, file, options={"sheet": sheet})
        assert upload.status == "accepted", upload.findings
        if code == "HD6":
            keep = {"member": experiment.analysis.roster[1], "action": "keep", "reason": "As VQEG"}
            decisions.decide(actor=users["ilg-a"], experiment=experiment, **keep)
        sources.append(stage.release(experiment))
    left_out = [
        {"experiment": code, "src": src, "hrc": hrc, "reason": "As VQEG"}
        for code, src, hrc in reference.LEFT_OUT
    ]
    superset = pool(sources, common_src=["11", "12", "13", "14"], keep="HD5", leave_out=left_out)
    reference.assert_published_lines(superset["experiments"], expected)
    reference.assert_published_scores(superset["stimuli"], reference_data)


def test_an_experiment_cannot_take_a_supersets_code(pair, propose, api):
    propose(pair)
    new = {"campaign": "sandbox", "code": "all", "title": "Mine"}
    answer = api("proponent-a").post("/api/v1/experiments/", new, format="json")
    assert "superset" in answer.json()["fields"]["code"][0]


def test_a_release_that_does_not_verify_is_not_published(sandbox, pair, pool, monkeypatch):
    build = supersets.build_superset_release

    def cut_short(*given):
        release = build(*given)
        return replace(release, content=release.content[:-100])

    monkeypatch.setattr(supersets, "build_superset_release", cut_short)
    with pytest.raises(RuntimeError, match="did not finish"):
        pool(pair)
    assert not sandbox.datasets.filter(experiment=None).exists()


@pytest.fixture
def with_a_wrong_clip(stage, sandbox, publish):
    """In C, SRC 11 HRC 5 was rated like its reference."""
    rows = [line.split(b"\t") for line in tab_file("C", subjects=30).splitlines()]
    rows[18][4:] = rows[13][4:]
    experiment = stage.register(sandbox, "C", by="ilg-a")
    stage.upload(experiment, InputFile("C.tab", b"\n".join(map(b"\t".join, rows))))
    return [publish("A"), publish("B"), stage.release(experiment)]


@pytest.mark.parametrize("stored_without_it", [False, True])
def test_the_approver_is_warned_of_a_common_clip_astray(
    api, web, propose, with_a_wrong_clip, stored_without_it
):
    superset = Superset.objects.get(pk=propose(with_a_wrong_clip).json()["id"])
    if stored_without_it:
        superset.stored_result_id = Blob.store_json(superset.result | {"findings": []})
        superset.save()
    page = text_of(web("ilg-b").get(superset.get_absolute_url()).content)
    findings = api("ilg-b").get(f"/api/v1/supersets/{superset.pk}/").json()["findings"]
    assert findings[0]["code"] == "common-clip-astray"
    assert page.index("SRC 11 HRC 5 lies") < page.index("Probably C") < page.index("Approve anyway")


def test_a_supersets_report_names_a_clip_astray(pool, with_a_wrong_clip):
    content = Blob.load(Dataset.objects.get(pk=pool(with_a_wrong_clip)["dataset"]).sha256)
    assert "SRC 11 HRC 5 lies" in text_of(zipfile.ZipFile(io.BytesIO(content)).read("report.html"))
