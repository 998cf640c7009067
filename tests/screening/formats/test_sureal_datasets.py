"""sureal's Python datasets, converted by the command that the refusal advises."""

import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from tests.screening.formats.samples import MATRIX, NAMES, finding, matrix, read, votes_of

SOURCES = [{"content_id": 0, "content_name": "harbour", "path": "a.png"}]
# A key names a subject and the other clip's asset_id. 1 says that this clip won, and 0.5 is a tie.
PAIRS = [
    {("s1", 1): 1, ("s1", 2): 1, ("O'Neil, é", 1): 0.5, ("O'Neil, é", 2): 0, ("s3", 1): 1},
    {("s1", 0): 0, ("s1", 2): 1, ("O'Neil, é", 0): 0.5, ("s3", 0): 1},
    {},
]


def videos(scores, names=("a.png", "b.png", "c.png")):
    return [
        {"asset_id": at, "content_id": 0, "path": name, "os": own}
        for at, (name, own) in enumerate(zip(names, scores, strict=True))
    ]


@pytest.fixture
def converted(tmp_path):
    def convert(dis_videos):
        program = f"ref_videos = {SOURCES!r}\ndis_videos = {dis_videos!r}\n".encode()
        (tmp_path / "dataset.py").write_bytes(program)
        advice = finding(read({"dataset.py": program}), "python-dataset").fix
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        command = advice[advice.index("python -c") :]
        subprocess.run(
            command, shell=True, cwd=tmp_path, env=os.environ | {"PATH": path}, check=True
        )
        return {"dataset.json": (tmp_path / "dataset.json").read_bytes()}

    return convert


@pytest.mark.parametrize("shape", [list, tuple, lambda row: dict(enumerate(row, 1))])
def test_ratings_survive_the_conversion(converted, shape):
    assert matrix(votes_of(converted(videos(map(shape, MATRIX), NAMES)))) == MATRIX


def test_each_comparison_of_a_pair_dataset_counts_once(converted):
    reading = read(converted(videos(PAIRS)), "2afc")
    votes, wins = reading.votes, Counter()
    for row in zip(votes.subject, votes.stimulus, votes.second, votes.value, strict=True):
        subject, first, second = (
            votes.subjects[row[0]].id,
            *(votes.stimuli[at].pvs[0] for at in row[1:3]),
        )
        wins[subject, f"{first}>{second}"] += row[3]
        wins[subject, f"{second}>{first}"] += 1 - row[3]
    assert +wins == {
        **dict.fromkeys([("s1", "a>b"), ("s1", "a>c"), ("s1", "b>c")], 1),
        **dict.fromkeys([("O'Neil, é", "a>b"), ("O'Neil, é", "b>a")], 0.5),
        **dict.fromkeys([("O'Neil, é", "c>a"), ("s3", "a>b"), ("s3", "b>a")], 1),
    }
    assert {stimulus.src for stimulus in votes.stimuli} == {"harbour"}
    assert finding(reading, "position-unstated").severity == "info"


def test_the_winner_is_not_always_put_first(converted):
    always_the_earlier = [
        {("s1", 1): 1, ("s1", 2): 1, ("s2", 1): 1},
        {("s1", 2): 1, ("s2", 2): 1},
        {},
    ]
    assert 0.4 <= votes_of(converted(videos(always_the_earlier)), "2afc").value.mean() <= 0.6


def test_a_pair_dataset_is_not_read_as_ratings(converted):
    assert read(converted(videos(PAIRS)), "acr").votes is None


@pytest.mark.parametrize(
    ("scores", "said"), [({("s1", 7): 1}, "asset_id 7"), ({("s1", 1): 2}, "not 0, 0.5 or 1")]
)
def test_a_comparison_that_makes_no_sense_is_named(converted, scores, said):
    assert said in finding(read(converted(videos([scores, {}, {}])), "2afc"), "file-type").message
