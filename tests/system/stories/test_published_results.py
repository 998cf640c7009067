"""VQEG's own data through a real portal: its server, its worker and its API."""

import csv
import io

import pytest

from tests.screening.labs import reference
from tests.system.processes.process import wait_for

MODELS = """
from experiments.demo.stage import Stage
from experiments.planning.services import hand_ins, phases
stage = Stage()
proponent = stage.users["proponent-a"]
campaign = stage.campaign("hdtv", "HDTV", phase="planning", simulated=False)
for name in {names}:
    hand_ins.hand_in(actor=proponent, campaign=campaign, name=name, sha256="0" * 64)
phases.move_to(actor=stage.users["ilg-a"], campaign=campaign, phase="testing")
"""


@pytest.fixture(scope="module")
def portal(expected, portal_with_users):
    with portal_with_users() as started:
        started.python(MODELS.format(names=list(expected["evaluation"])))
        yield started


def post(api, path, **given):
    answer = api.post(path, **given)
    assert answer.ok, answer.text
    return answer.json()


def wait_until(api, path, **wanted):
    wait_for(lambda: wanted.items() <= api.get(path).json().items(), f"{wanted} at {path}")
    return api.get(path).json()


def with_votes(portal, campaign, code, method, file):
    lab = portal.api("lab")
    about = {"campaign": campaign, "code": code, "title": code, "method": method, "labs": ["lab"]}
    path = f"experiments/{post(portal.api('ilg-a'), 'experiments/', json=about)['id']}/"
    upload = post(lab, f"{path}uploads/", files={"file": (file.name, file.read_bytes())})
    wait_until(lab, f"uploads/{upload['id']}/", status="accepted")
    return path


def published(portal, reference_data, code):
    ilg, reviewer = portal.api("ilg-a"), portal.api("ilg-b")
    file = reference_data / "hdtv" / f"{code}_SubjectiveData.tab"
    path = with_votes(portal, "hdtv", code, "acr-hr", file)
    if code == "HD6":
        assert ilg.get(path).json()["quota"]["needed"] == 1
        keep = {"subject": "2", "action": "keep", "reason": "VQEG kept this viewer."}
        post(ilg, f"{path}decisions/", json=keep)
    post(ilg, f"{path}submit/")
    digest = reviewer.get(path).json()["digest"]
    post(
        reviewer, f"{path}reviews/", json={"decision": "approve", "digest": digest, "comment": "OK"}
    )
    post(ilg, f"{path}publish/")
    return wait_until(ilg, path, state="published")["dataset"]


def test_the_hdtv_files_give_vqegs_superset_and_the_expected_models(
    portal, reference_data, expected, tmp_path
):
    ilg = portal.api("ilg-a")
    choices = {
        "code": "HDTV",
        "title": "All six",
        "sources": [published(portal, reference_data, code) for code in reference.CODES],
        "common_src": ["11", "12", "13", "14"],
        "keep": "HD5",
        "leave_out": [
            {"experiment": code, "src": src, "hrc": hrc, "reason": "VQEG left it out."}
            for code, src, hrc in reference.LEFT_OUT
        ],
    }
    proposal = post(ilg, "campaigns/hdtv/supersets/", json=choices)
    path = f"supersets/{proposal['id']}/"
    post(portal.api("ilg-b"), f"{path}approve/", json={"digest": proposal["digest"]})
    post(ilg, f"{path}publish/")
    superset = wait_until(ilg, path, state="published")
    outputs = {"file": ("models.csv", (reference_data / "hdtv" / "model_scores.csv").read_bytes())}
    for name in expected["evaluation"]:
        post(ilg, "campaigns/hdtv/model-outputs/", data={"model": name}, files=outputs)
    rankings = wait_until(ilg, "campaigns/hdtv/rankings/", evaluating=False)["rankings"]

    dataset, proponent = f"datasets/{superset['dataset']}/", portal.api("proponent-b")
    scores = list(csv.DictReader(io.StringIO(proponent.get(f"{dataset}files/scores.csv").text)))
    reference.assert_published_lines(superset["experiments"], expected)
    reference.assert_published_scores(scores, reference_data)
    assert [ranking["code"] for ranking in rankings] == ["HDTV", *reference.CODES]
    reference.assert_expected_models(rankings[0]["models"], expected)
    (tmp_path / "hdtv.zip").write_bytes(proponent.get(f"{dataset}download/").content)
    assert "828 scores follow" in portal.run("verify", tmp_path / "hdtv.zip").stdout
    assert "Swissqual is best" in ilg.get("campaigns/hdtv/report/").text


@pytest.mark.parametrize("lines", ["525", "625"])
def test_the_frtv_labs_agree_as_expected(portal, reference_data, expected, lines):
    name, ilg = f"public/frtv_{lines}_low.csv", portal.api("ilg-a")
    path = with_votes(portal, "sandbox", f"FRTV{lines}", "dscqs", reference_data / name)
    post(ilg, f"{path}override/", json={"rule": "none", "reason": "The counts are unscreened."})
    pairs = ilg.get(f"{path}agreement/").json()["labs"]["pairs"]
    reference.assert_expected_counts(pairs, expected[name]["agreement_unscreened"])
