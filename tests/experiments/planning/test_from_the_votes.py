"""Where no design is registered, the PVSs of the votes serve for playlists and for the design."""

import csv
import io

import numpy as np
import pytest
from django.urls import reverse

from experiments.models import Experiment
from screening.formats import InputFile
from screening.planning.simulated import simulated_votes
from tests.markup import text_of
from tests.sheets import LEAD, sheet, tab

SHEET = sheet(range(1, 5))


@pytest.fixture
def path(stage, experiment):
    stage.upload(experiment, tab(SHEET))
    return f"experiments/{experiment.pk}"


def test_a_lab_makes_playlists_from_the_votes_and_binds_nobody(path, experiment, call, web):
    page = web("lab").get(reverse("playlists", args=[experiment.pk])).text
    assert "the votes list 48 PVSs" in text_of(page) and "Register them" not in page

    made = call("lab", "post", f"{path}/playlists", 201, subjects=2)

    assert made["findings"] == []
    for playlist in made["playlists"]:
        shown = [clip for session in playlist["sessions"] for clip in session]
        assert sorted(shown) == sorted(SHEET["File"])
    rows = csv.DictReader(io.StringIO(call("lab", "get", f"{path}/playlists/csv").decode()))
    assert all(row["pvs"] == f"src{row['src']}_hrc{row['hrc']}.avi" for row in rows)
    assert call("lab", "get", f"{path}/design")["clips"] == []


def test_such_playlists_say_when_later_votes_add_a_pvs(path, stage, experiment, call):
    call("lab", "post", f"{path}/playlists", subjects=2)
    later = sheet([5, 6])
    later.loc[0, LEAD[1:]] = [9, 0, "src9_hrc0.avi"]
    assert stage.upload(experiment, tab(later)).status == "accepted"
    (stale,) = call("lab", "get", f"{path}/playlists")["findings"]
    assert stale["code"] == "stale-playlists"


def test_the_owner_registers_them_and_no_score_moves(path, stage, experiment, call, web):
    before = call("lab", "get", f"{path}/screening")["stimuli"]
    address = reverse("design-from-votes", args=[experiment.pk])
    answer = web("proponent-a").post(address, {"for_playlists": ""})

    assert answer.url == reverse("playlists", args=[experiment.pk])
    clips = call("lab", "get", f"{path}/design")["clips"]
    assert [clip["pvs"] for clip in clips] == list(SHEET["File"])
    assert call("lab", "get", f"{path}/screening")["stimuli"] == before
    assert call("proponent-a", "post", f"{path}/design/from-votes", 409)["code"] == "has-design"
    stranger = sheet([5])
    stranger.loc[0, LEAD[1:]] = [9, 0, "src9_hrc0.avi"]
    refused = stage.upload(Experiment.objects.get(pk=experiment.pk), tab(stranger))
    assert refused.status == "refused"


def test_without_votes_there_is_nothing_to_take(experiment, call):
    refusal = call("proponent-a", "post", f"experiments/{experiment.pk}/design/from-votes", 409)
    assert refusal["code"] == "no-votes"


def test_clips_known_only_by_name_give_playlists_but_no_design(stage, experiment, call):
    named = SHEET.drop(columns=LEAD[:3]).assign(File=[f"clip{n:02}x.mp4" for n in range(48)])
    stage.upload(experiment, InputFile("votes.csv", named.to_csv(index=False).encode()))
    path = f"experiments/{experiment.pk}"
    assert call("lab", "post", f"{path}/playlists", subjects=2)["findings"] == []
    refusal = call("proponent-a", "post", f"{path}/design/from-votes", 409)
    assert refusal["code"] == "ids-missing" and "clip00x.mp4" in refusal["detail"]


@pytest.mark.parametrize("method", ["acr-hr", "samviq", "2afc", "dcr", "ccr", "dscqs"])
def test_each_method_gets_playlists_or_is_told_what_the_votes_lack(stage, sandbox, call, method):
    experiment = stage.register(sandbox, "SIM", method=method)
    votes = simulated_votes(method, subjects=4, srcs=3, hrcs=4)
    paired = method in ("dcr", "ccr", "dscqs")
    if paired:
        votes = votes.of_stimuli(np.array([clip.hrc != "0" for clip in votes.stimuli]))
    stage.upload(experiment, votes)
    path = f"experiments/{experiment.pk}"
    answer = call("lab", "post", f"{path}/playlists", 409 if paired else 201, subjects=1)
    if paired:
        assert "its reference, which the votes do not name" in answer["detail"]
    clips = call("proponent-a", "post", f"{path}/design/from-votes")["clips"]
    assert len(clips) == (9 if paired else 12)
