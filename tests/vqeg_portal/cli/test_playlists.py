import csv
import json

import pytest
from click.testing import CliRunner

from vqeg_portal.cli import main

CLIPS = [f"s{src}h{hrc}.avi" for src in range(4) for hrc in range(6)]


@pytest.fixture
def run(tmp_path):
    def invoke(*options, text=None):
        rows = "".join(f"{clip[1]},{clip[3]},{clip}\n" for clip in CLIPS)
        (tmp_path / "design.csv").write_text(text or f"src,hrc,pvs\n{rows}")
        arguments = ["playlists", str(tmp_path / "design.csv"), *map(str, options)]
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    return invoke


def playlists(result):
    return json.loads(result.stdout)["playlists"]


def test_json_gives_each_subject_every_pvs_in_sessions_of_the_plans_length(run):
    made = playlists(run("--subjects", 3, "--clip-seconds", 95, "--json"))
    assert [playlist["subject"] for playlist in made] == ["1", "2", "3"]
    for playlist in made:
        first, second = playlist["sessions"]
        assert (len(first), sorted(first + second)) == (12, CLIPS)


def test_more_subjects_leave_the_first_ones_alone_and_another_seed_does_not(run):
    first = playlists(run("--subjects", 2, "--seed", 5, "--json"))
    assert playlists(run("--subjects", 4, "--seed", 5, "--json"))[:2] == first
    assert playlists(run("--subjects", 2, "--seed", 6, "--json")) != first


def test_the_table_and_the_plain_lists_agree_and_open_with_training(run, tmp_path):
    run("--subjects", 2, "--training", "warm.avi", "--out", tmp_path / "out")
    rows = csv.DictReader((tmp_path / "out/playlists.csv").read_text().splitlines())
    listed = (tmp_path / "out/subject002_session1.txt").read_text().splitlines()
    assert [row["pvs"] for row in rows if row["subject"] == "2"] == listed
    assert (listed[0], sorted(listed[1:])) == ("warm.avi", CLIPS)


@pytest.mark.parametrize(("pairs", "per_src"), [("full", 15), ("optimized", 9)])
def test_a_rectangular_design_needs_fewer_pairs(run, pairs, per_src):
    (made,) = playlists(run("--subjects", 1, "--method", "2afc", "--pairs", pairs, "--json"))
    assert sum(map(len, made["trials"])) == 4 * per_src


def test_a_test_longer_than_the_plan_allows_is_said_to_be(run):
    result = run("--subjects", 1, "--plan", "avhd", "--clip-seconds", 295)
    assert (result.exit_code, "needs 120 minutes; the plan allows 90" in result.stdout) == (0, True)


def test_a_faulty_design_exits_1_with_findings(run):
    result = run("--subjects", 1, "--json", text="src,hrc,pvs\n1,,a\n")
    assert (result.exit_code, json.loads(result.stdout)["findings"][0]["row"]) == (1, 2)


@pytest.mark.parametrize(
    "wrong", [("--subjects", 0), ("--clip-seconds", "nan"), ("--pairs", "full")]
)
def test_wrong_usage_exits_2(run, wrong):
    assert run("--subjects", 1, *wrong).exit_code == 2


@pytest.mark.parametrize(
    ("options", "code"),
    [(("--plan=avhd", "--orders=1"), "few-orders"), (("--training=s1h1.avi",), "training-in-test")],
)
def test_a_choice_that_spoils_the_test_draws_a_warning(run, options, code):
    findings = json.loads(run("--subjects", 2, *options, "--json").stdout)["findings"]
    assert [finding["code"] for finding in findings] == [code]
