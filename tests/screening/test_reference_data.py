"""`vqeg-portal screen` on real votes, against published figures and ones computed elsewhere."""

import json
from dataclasses import replace

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from benchmarks.panels import read_panel, rejections
from screening.analysis import analyse
from screening.formats import InputFile, ReadOptions, read_votes
from screening.second_opinion import COMPARED_RULES
from screening.settings import Settings
from tests.screening.helpers import (
    codes,
    column,
    run_json,
    table_of,
    votes_of,
    with_retouched_copies,
    with_status,
)

HDTV = [f"hdtv/HD{number}_SubjectiveData.tab" for number in range(1, 7)]
TOPPED_UP = "hdtv/HD6_SubjectiveData.tab + hdtv/HD6_topup_simulated.tab"
NETFLIX = "public/nflx_with_4_random_voters.csv"
FRTV = ["public/frtv_525_low.csv", "public/frtv_625_low.csv"]


@pytest.fixture
def screen(reference_data):
    def run(names, options=""):
        files = [reference_data / name for name in names.split(" + ")]
        return run_json("screen", *files, *options.split())

    return run


@pytest.mark.parametrize("name", [*HDTV, TOPPED_UP, NETFLIX, *FRTV])
def test_each_rule_rejects_the_expected_subjects(screen, expected, name):
    method = "dscqs" if name in FRTV else "acr" if name == NETFLIX else "acr-hr"
    rejected = {
        rule: sorted(with_status(screen(name, f"--method {method} --rule {rule}")))
        for rule in expected[name]["rejected"]
    }
    assert rejected == {rule: sorted(ids) for rule, ids in expected[name]["rejected"].items()}


@pytest.mark.parametrize("name", HDTV)
def test_every_correlation_is_the_expected_one(screen, expected, name):
    result = screen(name, "--method acr-hr --rule none")
    for r in ("r1", "r2"):
        wanted = expected[name][f"{r}_all_subjects"]
        assert column(result, r, "subjects") == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("number", range(1, 7))
def test_unscreened_scores_are_the_official_ones(screen, reference_data, number):
    path = reference_data / "public/VQEG_HDTV_Final_Report_Data.xls"
    with CalamineWorkbook.from_path(path) as workbook:
        rows = workbook.get_sheet_by_name(f"vqeghd{number}_raw").to_python()[2:]
    result = screen(HDTV[number - 1], "--method acr-hr --rule none")
    ours = [column(result, name) for name in ("mos", "dmos", "mos_sd", "dmos_sd")]
    assert len(rows) == 168
    assert np.transpose(ours) == pytest.approx(np.array([row[-4:] for row in rows]), abs=1e-9)


def test_hd6_needs_one_more_subject_until_it_is_topped_up(screen):
    result = screen(HDTV[5], "--method acr-hr")
    assert result["quota"] == {"required": 24, "valid": 23, "needed": 1, "to_book": 1}
    assert result["subjects"][1]["reason"] == "r1 = 0.743 is below 0.75"
    assert result["subjects"][1]["r2"] == pytest.approx(0.9428, abs=5e-5)
    assert screen(TOPPED_UP, "--method acr-hr")["quota"]["needed"] == 0


def test_lpcc_removes_in_the_expected_order(reference_data, expected):
    file = InputFile("votes.csv", (reference_data / NETFLIX).read_bytes())
    votes = read_votes([file], Settings(), ReadOptions()).votes
    removals = analyse(votes, Settings()).parts[0].verdicts.removals
    order = [votes.subjects[gone.subject].id for gone in removals]
    assert order == expected[NETFLIX]["rejected"]["lpcc"]


@pytest.mark.parametrize("name", FRTV)
def test_lpcc_on_frtv_warns_that_its_threshold_does_not_suit(screen, expected, name):
    result = screen(name, "--method dscqs --rule lpcc")
    assert len(with_status(result)) == expected[name]["count_rejected_by_lpcc"]
    assert "many-rejected" in codes(result)


def test_the_subject_model_gives_its_published_output(screen, reference_data):
    published = json.loads((reference_data / "public/p910_sample_published.json").read_text())
    result = screen("public/p910_sample.csv", "--rule none --estimator subject-model")
    ours = {
        "mos_j": column(result, "mos"),
        "sos_j": np.array(column(result, "mos_ci95")) / 1.96,
        "bias_i": column(result, "bias", "subjects"),
        "inconsistency_i": column(result, "inconsistency", "subjects"),
    }
    for name, values in ours.items():
        assert values == pytest.approx(published[name], abs=1e-6)


def test_strengths_are_the_expected_ones(screen, expected):
    name = "public/bright_display_experiment_data.csv"
    result = screen(name, "--method 2afc")
    assert result["votes"] == 12_898
    bistro = {row["hrc"]: row for row in result["stimuli"] if row["src"] == "Bistro"}
    assert bistro.keys() == expected[name]["Bistro"].keys()
    for hrc, wanted in expected[name]["Bistro"].items():
        assert {key: bistro[hrc][key] for key in wanted} == pytest.approx(wanted, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "method", "score"),
    [
        ("public/DSIS_naives_video.json", "dcr", "dmos"),
        ("public/SAMVIQ_experts_video_subset.json", "samviq", "mos"),
    ],
)
def test_the_dsis_and_samviq_files_are_scored(screen, reference_data, name, method, score):
    given = [clip["os"] for clip in json.loads((reference_data / name).read_text())["dis_videos"]]
    means = [np.nanmean(list(os.values()) if isinstance(os, dict) else os) for os in given]
    assert column(screen(name, f"--method {method} --rule none"), score) == pytest.approx(means)
    assert None not in column(screen(name, f"--method {method}"), score)


def test_the_comparison_file_is_scored(screen, reference_data):
    import pandas as pd

    name = "public/hd_uhd_comparison.csv"
    given = pd.read_csv(reference_data / name).query("rating_type == 7")
    result = screen(name, "--method ccr --where rating_type=7 --rule none")
    ours = {(row["src"], row["hrc"]): abs(row[result["score"]]) for row in result["stimuli"]}
    means = given.groupby(["src", given["condition"].astype(str)])["rating"].mean()
    assert len(result["subjects"]) == 30
    assert ours == pytest.approx(means.abs().to_dict())


def test_training_is_left_out_and_repeats_count_once(screen):
    result = screen("public/agh_ntia_results.csv", "--rule none")
    assert (result["votes"], len(result["stimuli"]), len(result["subjects"])) == (6960, 110, 29)
    assert max(column(result, "n")) <= 29


@pytest.mark.parametrize("name", HDTV)
def test_a_sound_real_test_draws_no_warning_and_its_faults_do(reference_data, name):
    settings = Settings("acr-hr")
    file = InputFile(name, (reference_data / name).read_bytes())
    votes = read_votes([file], settings, ReadOptions()).votes
    table = table_of(votes)

    def warnings(changed):
        found = analyse(replace(votes_of(changed), stimuli=votes.stimuli), settings).findings
        return {one.code for one in found if one.severity == "warning"}

    assert warnings(table) == set()
    assert warnings(with_retouched_copies(table, 12)) == {"near-copies"}
    for faulty in (6 - table, np.roll(table, 1, axis=0), np.roll(table, -1, axis=0)):
        assert "reference-not-best" in warnings(faulty)


def test_the_relative_rule_spares_real_panels_that_a_fixed_threshold_does_not(reference_data):
    paths = sorted((reference_data / "panels").glob("*.csv"))
    shares = np.array([rejections(read_panel(path)).mean(axis=1) for path in paths])
    worst = dict(zip(COMPARED_RULES, shares.max(axis=0), strict=True))
    assert worst["relative"] < 0.15 and worst["lpcc"] > 0.5


def test_a_scene_of_hdr_vdc_gets_its_published_jod(screen):
    options = "--method 2afc --estimator jod --resamples 0"
    rows = screen("conclusions/bistro_with_reference.csv", options)["stimuli"]
    published = {"ref": 10, "H_1280x720_bright_far": 9.68896, "L_1280x720_bright_near": 4.386}
    found = {row["pvs"]: row["jod"] for row in rows if row["pvs"] in published}
    assert found == pytest.approx(published, abs=0.005)
