import hashlib
import json
import os
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import yaml

from experiments.releases.experiment import build_release
from experiments.releases.verification import verify
from screening.formats import InputFile, ReadOptions, read_votes
from screening.methods import METHODS
from screening.planning.simulated import simulated_votes
from screening.plans import PLANS
from screening.settings import Decision
from screening.votes import Subject
from tests.experiments.releases.made import files_of, frame, release_of, snapshot_of

ALWAYS = {
    "votes.csv",
    "scores.csv",
    "screening.json",
    "sureal.json",
    "report.html",
    "datapackage.json",
    "CITATION.cff",
    "SHA256SUMS",
}
TAB = "SIM1_SubjectiveData.tab"


def panel(method="acr", **options):
    return simulated_votes(method, **{"subjects": 26, "random_voters": 1, "lab": "lab"} | options)


@pytest.fixture(scope="module", params=METHODS)
def built(request):
    return request.param, release_of(panel(request.param), request.param)


@pytest.fixture(scope="module")
def release():
    return release_of(panel("acr-hr"), "acr-hr", decisions=[Decision(2, "discard", "vision")])


def test_every_method_gives_a_complete_release_that_verifies(built):
    method, content = built
    ratings = set() if method == "2afc" else {TAB}
    assert set(files_of(content)) == ALWAYS | ratings | {"rejected_votes.csv"}
    outcome = verify(content)
    assert outcome.findings == []
    assert "Screening again" in outcome.passed[2]


def test_released_votes_can_be_uploaded_again_and_give_the_same_scores(built):
    method, content = built
    files, settings = files_of(content), replace(PLANS["p913"].settings(method), rule="none")
    score = METHODS[method].scores[-1]
    for name in files.keys() & {"votes.csv", TAB}:
        votes = read_votes([InputFile(name, files[name])], settings, ReadOptions()).votes
        numbered = tuple(Subject(str(n + 1)) for n in range(len(votes.subjects)))
        again = snapshot_of(replace(votes, subjects=numbered), method, rule="none").result
        published = frame(content, "scores.csv").set_index("pvs")[score].to_dict()
        assert {row["pvs"]: row[score] for row in again["stimuli"]} == pytest.approx(published)


def test_sureal_loads_the_dataset_and_finds_the_same_mos(release, tmp_path):
    python = os.environ.get("SUREAL_PYTHON")
    if not python:
        pytest.skip("needs sureal: set SUREAL_PYTHON to a Python that has it")
    (tmp_path / "sureal.json").write_bytes(files_of(release)["sureal.json"])
    command = [python, "-m", "sureal", "--dataset", "sureal.json", "--models", "MOS"]
    subprocess.run([*command, "--output-dir", "out"], cwd=tmp_path, check=True, timeout=200)
    videos = json.loads((tmp_path / "out" / "output.json").read_text())["dis_videos"]
    found = [video["models"]["MOS"]["quality_score"] for video in videos]
    assert found == pytest.approx(list(frame(release, "scores.csv")["mos"]))


def test_pandas_gets_the_scores_from_the_votes(release):
    votes, scores = frame(release, "votes.csv"), frame(release, "scores.csv").set_index("pvs")
    by_pvs = votes.groupby("pvs")["vote"]
    assert by_pvs.mean().to_dict() == pytest.approx(scores["mos"].to_dict(), abs=1e-12)
    assert by_pvs.std().to_dict() == pytest.approx(scores["mos_sd"].to_dict(), abs=1e-12)
    assert set(scores["experiment"]) == set(votes["experiment"]) == {"SIM1"}


def test_rejected_votes_stand_apart_and_discarded_ones_stay_out(release):
    valid = set(range(1, 26)) - {3}
    assert set(frame(release, "votes.csv")["subject"]) == valid
    assert set(frame(release, "rejected_votes.csv")["subject"]) == {26}
    assert set(frame(release, TAB, sep="\t").columns[4:]) == set(map(str, valid))
    videos = json.loads(files_of(release)["sureal.json"])["dis_videos"]
    assert {subject for video in videos for subject in video["os"]} == set(map(str, valid))


def test_an_exact_plan_releases_the_first_24_valid_subjects_only():
    content = release_of(panel(), plan="avhd")
    assert set(files_of(content)) == ALWAYS | {TAB}
    assert set(frame(content, "votes.csv")["subject"]) == set(range(1, 25))


def test_a_subject_rejected_in_one_dimension_is_released_in_the_other():
    votes = panel(random_voters=0, dimensions=("quality", "comfort"))
    muddled = (votes.subject == 4) & (votes.dimension == 1)
    votes = replace(votes, value=np.where(muddled, 6 - votes.value, votes.value))
    content = release_of(votes, plan="p3d")
    valid, rejected = frame(content, "votes.csv"), frame(content, "rejected_votes.csv")
    assert set(valid[valid["subject"] == 5]["dimension"]) == {"quality"}
    assert set(zip(rejected["subject"], rejected["dimension"], strict=True)) == {(5, "comfort")}
    assert verify(content).findings == []


def test_a_labs_own_ids_are_refused():
    with pytest.raises(ValueError, match=r"numbered 1\.\.n"):
        snapshot_of(panel(first_subject=101))


def test_the_same_snapshot_gives_the_same_bytes():
    assert release_of(panel()) == release_of(panel())


def test_a_later_version_of_the_same_analysis_has_the_same_data_files():
    first = files_of(release_of(panel()))
    later = files_of(release_of(panel(), facts={"version": 2, "published": "2027-01-01"}))
    changed = {name for name in first if first[name] != later[name]}
    assert changed == {"report.html", "datapackage.json", "CITATION.cff", "SHA256SUMS"}


def test_the_listing_and_the_checksums_describe_the_zip():
    built = build_release(snapshot_of(panel()))
    hashes = {n: hashlib.sha256(c).hexdigest() for n, c in files_of(built.content).items()}
    assert built.sha256 == hashlib.sha256(built.content).hexdigest()
    assert {file["name"]: file["sha256"] for file in built.files} == hashes
    lines = files_of(built.content)["SHA256SUMS"].decode().splitlines()
    assert lines == [f"{value}  {name}" for name, value in hashes.items() if name != "SHA256SUMS"]


def test_a_release_states_its_format_software_plan_and_review(release):
    files = files_of(release)
    stated = json.loads(files["datapackage.json"])["vqeg"]
    assert (stated["format"], stated["plan"]["name"]) == (2, "p913")
    assert stated["software"].startswith("vqeg-portal ")
    assert stated["review"]["organisation"] == "ILG A"
    citation = yaml.safe_load(files["CITATION.cff"])
    assert citation["authors"] == [{"name": "Proponent A"}, {"name": "Lab"}]
    assert (citation["version"], citation["date-released"]) == ("1", "2026-03-04")


def test_hd6_is_released_without_its_second_viewer(reference_data):
    path, settings = (
        reference_data / "hdtv/HD6_SubjectiveData.tab",
        PLANS["p913"].settings("acr-hr"),
    )
    votes = read_votes([InputFile(path.name, path.read_bytes())], settings, ReadOptions()).votes
    content = release_of(votes, "acr-hr")
    assert set(frame(content, "rejected_votes.csv")["subject"]) == {2}
    assert len(frame(content, "votes.csv")) == 23 * 168
    assert verify(content).findings == []
