from dataclasses import replace

import pytest

from experiments.releases.verification import verify
from screening.findings import errors_in
from screening.planning.simulated import simulated_votes
from tests.experiments.releases.made import files_of, forged, frame, release_of


def released(method):
    votes = simulated_votes(method)
    clips = [
        replace(clip, factors={"codec": f"x26{at % 2}", "group": "=a,b", "fps": 59.94})
        for at, clip in enumerate(votes.stimuli[1:])
    ]
    return release_of(replace(votes, stimuli=(votes.stimuli[0], *clips)), method)


@pytest.fixture(autouse=True)
def reports_without_charts(monkeypatch):
    monkeypatch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")


@pytest.mark.parametrize("method", ["acr", "2afc"])
def test_factors_are_the_last_columns_and_stay_text(method):
    content = released(method)
    last = frame(content, "scores.csv").iloc[1, -3:].to_dict()
    assert last == {"codec": "x260", "fps": 59.94, "factor group": "'=a,b"}
    assert not errors_in(verify(content).findings)


def test_a_level_changed_in_one_file_is_found():
    files = files_of(released("acr"))
    for name in ("scores.csv", "votes.csv", "screening.json"):
        changed = forged(files | {name: files[name].replace(b"x260", b"x261", 1)})
        assert {one.code for one in errors_in(verify(changed).findings)} == {"release-differs"}
