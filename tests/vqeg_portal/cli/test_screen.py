import json
import subprocess
import sys

import pytest

from screening.formats.writers import plan_tab, votes_csv
from screening.methods import METHODS
from screening.planning.simulated import simulated_votes
from screening.plans import PLANS
from tests.screening.helpers import column, run, run_json, screened, with_status
from tests.sheets import in_slots, tab


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "SIM_SubjectiveData.tab"
    path.write_bytes(plan_tab(simulated_votes(random_voters=1), "SIM"))
    return path


def test_the_table_leads_with_the_answer(file):
    ran = run("screen", file, "--method", "acr-hr")
    assert ran.exit_code == 0
    assert ran.stdout.startswith("23 of 24 valid subjects: run 1 more.\n")
    assert all(part in ran.stdout for part in ("is below 0.75", "DMOS", "Higher is better."))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_scored_from_a_file_as_the_library_scores_it(tmp_path, method):
    votes, settings = simulated_votes(method, random_voters=1), PLANS["p913"].settings(method)
    (tmp_path / "votes.csv").write_bytes(votes_csv(votes, settings))
    arguments = ("screen", tmp_path / "votes.csv", "--method", method, "--second-opinion")
    ours, wanted = run_json(*arguments), screened(votes, method=method, rule=settings.rule)

    def scores(result):
        return {row["pvs"]: row[result["score"]] for row in result["stimuli"]}

    assert scores(ours) == pytest.approx(scores(wanted))
    assert wanted["meaning"] in run(*arguments, "--scrambles", 2).stdout


def test_options_choose_rule_threshold_and_estimator(file):
    result = run_json("screen", file, "--rule=avhd", "--r1=-1", "--estimator=subject-model")
    assert (result["rule"], result["thresholds"]["r1"], with_status(result)) == ("avhd", -1, [])
    assert max(column(result, "inconsistency", "subjects")) > 1


def test_slots_are_screened_only_by_a_rule_that_is_asked_for(tmp_path):
    file = tmp_path / "crowd.tab"
    file.write_bytes(tab(in_slots(fewest=24)).content)
    result = run_json("screen", file, "--method", "acr")
    assert (result["rule"], len(result["stimuli"]), result["quota"]["valid"]) == ("none", 48, 30)
    assert "not screened unless --rule is given" in run("screen", file, "--method", "acr").output
    assert run_json("screen", file, "--method", "acr", "--rule", "lpcc")["quota"]["valid"] < 30


def test_a_scale_and_its_labels_can_be_declared(tmp_path):
    (tmp_path / "v.csv").write_text("pvs,s1,s2\na,gut,mittel\nb,schlecht,mittel\n")
    options = ("--scale", "1..3", "--labels", "schlecht,mittel,gut", "--rule", "none")
    assert column(run_json("screen", tmp_path / "v.csv", *options), "mos") == [2.5, 1.5]


def test_the_second_opinion_and_the_scramble_test_are_there_offline(file):
    arguments = ("screen", file, "--second-opinion", "--scrambles", 20)
    result = run_json(*arguments)
    assert result["second_opinion"]["subjects"][23]["verdicts"]["avhd"]["status"] == "rejected"
    assert result["scramble_test"]["caught"] == 20
    assert "caught in 20 of 20 trials" in run(*arguments).stdout


def test_a_faulty_file_exits_with_one_and_still_prints_its_findings(tmp_path):
    (tmp_path / "v.csv").write_text("pvs,s1,s2\na,1,2\nb,3,7\n")
    ran = run("screen", tmp_path / "v.csv", "--json")
    (found,) = [one for one in json.loads(ran.stdout)["findings"] if one["severity"] == "error"]
    assert (ran.exit_code, found["row"], found["column"]) == (1, 3, 3)
    assert "row 3, column 3" in run("screen", tmp_path / "v.csv").stdout


@pytest.mark.parametrize(
    "wrong",
    [
        "--r1=2",
        "--r1=nan",
        "--r2=0.5",
        "--rule=bt500 --r1=0.5",
        "--crush",
        "--scale=9..1",
        "--labels=a,b",
        "--method=2afc --scale=1..5",
        "--where=nothing",
        "missing.csv",
    ],
)
def test_wrong_usage_exits_with_two(file, wrong):
    assert run("screen", file, *wrong.split()).exit_code == 2


def test_a_question_is_printed_with_the_flags_that_answer_it(tmp_path):
    (tmp_path / "v.csv").write_text("pvs,s1,s2,s3\na,1,2,2\nb,3,0,4\nc,5,4,4\n")
    asked = run("screen", tmp_path / "v.csv")
    assert asked.exit_code == 1 and "--missing=0" in asked.stdout
    assert run_json("screen", tmp_path / "v.csv", "--missing=0")["votes"] == 8


def test_files_of_one_name_are_told_apart_by_their_folders(tmp_path):
    for subject, votes in (("s1", "1,3,5"), ("s2", "2,3,4")):
        (tmp_path / subject).mkdir()
        rows = map("{},{}".format, "abc", votes.split(","))
        (tmp_path / subject / "votes.csv").write_text("\n".join(["pvs,vote", *rows]))
    result = run_json("screen", tmp_path / "s1", tmp_path / "s2")
    assert column(result, "id", "subjects") == ["s1", "s2"]


def test_a_name_cannot_steer_the_terminal(tmp_path):
    (tmp_path / "v.csv").write_text('pvs,s1,s2\n"a\x1b[2Jb",1,2\nc,3,4\n')
    ran = run("screen", tmp_path / "v.csv", "--rule=none")
    assert ran.exit_code == 0 and "[2Jb" in ran.stdout and "\x1b" not in ran.stdout


def test_screening_a_lab_file_loads_neither_django_nor_scipy(file):
    command = [sys.executable, "-X", "importtime", "-m", "vqeg_portal", "screen", str(file)]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numpy" in loaded and not loaded & {"django", "scipy", "celery", "vl_convert"}


@pytest.mark.parametrize("named", ["9", "09", "hrc9"])
def test_the_reference_is_found_however_its_hrc_is_spelled(tmp_path, named):
    (tmp_path / "v.csv").write_text("pvs,src,hrc,s1,s2\na,1,HRC09,5,4\nb,1,HRC01,2,3\n")
    options = ("--method=acr-hr", "--rule=none", "--reference-hrc", named)
    assert column(run_json("screen", tmp_path / "v.csv", *options), "dmos") == [5, 3]


def test_a_tiny_p_is_not_printed_as_zero(tmp_path):
    rows = [f"{subject},S,a,b,first" for subject in range(20)]
    (tmp_path / "v.csv").write_text("\n".join(["subject,src,first,second,choice", *rows]))
    assert "<0.001" in run("screen", tmp_path / "v.csv", "--method=2afc").stdout
