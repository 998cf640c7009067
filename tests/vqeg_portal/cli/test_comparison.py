import csv
import json

import numpy as np
import pytest
from click.testing import CliRunner

from tests.screening.labs import reference
from tests.screening.labs.simulated import HRCS, ratings, tab_file, true_quality
from tests.sheets import findings_of
from vqeg_portal.cli import main

PUBLISHED_RECIPE = ("--common-src", "11,12,13,14", "--method", "acr-hr", "--rule", "none")


def run(*arguments, exits=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == exits, result.output
    return result


def answer(*arguments, exits=0):
    return json.loads(run(*arguments, "--json", exits=exits).stdout)


def written(folder, name, content):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.fixture
def two_files(tmp_path):
    return [
        written(tmp_path, "b.tab", tab_file("B", seed=1, gain=0.8, offset=0.9)),
        written(tmp_path, "a.tab", tab_file("A", seed=2)),
    ]


@pytest.fixture
def scores(tmp_path):
    rows = [f"{s},{h},24,{true_quality(s, h)},0.7\n" for s in (1, 2, 3) for h in range(1, HRCS)]
    return written(tmp_path, "scores.csv", "src,hrc,n,mos,mos_sd\n" + "".join(rows))


def test_the_hdtv_files_give_vqegs_superset_and_the_expected_models(
    reference_data, expected, tmp_path
):
    files = sorted((reference_data / "hdtv").glob("HD?_SubjectiveData.tab"))
    left_out = [f"--leave-out={':'.join(clip)}" for clip in reference.LEFT_OUT]
    target = tmp_path / "scores.csv"

    built = answer(
        "superset", *files, *PUBLISHED_RECIPE, "--keep=HD5", *left_out, "--output", target
    )
    judged = answer("evaluate", target, reference_data / "hdtv" / "model_scores.csv")

    reference.assert_published_lines(built["experiments"], expected)
    reference.assert_published_scores(built["stimuli"], reference_data)
    reference.assert_expected_models(judged["models"], expected)


def test_the_public_workbook_gives_the_same_as_the_manual_says(reference_data, expected, tmp_path):
    workbook = reference_data / "public" / "VQEG_HDTV_Final_Report_Data.xls"
    sheets = ",".join(f"vqeghd{number}_raw" for number in range(1, 7))
    choices = ("--keep", "5", "--leave-out", "1:2:15", "--leave-out", "3:6:7")
    target = tmp_path / "superset.csv"

    run("superset", workbook, "--sheets", sheets, *PUBLISHED_RECIPE, *choices, "--output", target)
    judged = answer(
        "evaluate", target, workbook, "--sheet=Superset_DMOS", "--ignore=SupersetDMOS,SupersetDSTD"
    )

    with target.open() as file:
        rows = [row | {"experiment": f"HD{row['experiment']}"} for row in csv.DictReader(file)]
    reference.assert_published_scores(rows, reference_data)
    reference.assert_expected_models(judged["models"], expected)


@pytest.mark.parametrize("name", ["public/frtv_525_low.csv", "public/frtv_625_low.csv"])
def test_the_frtv_labs_agree_as_expected(reference_data, expected, name):
    found = answer("agreement", reference_data / name, "--method=dscqs", "--rule=none")
    reference.assert_expected_counts(found["pairs"], expected[name]["agreement_unscreened"])


def test_the_hdtv_experiments_have_the_expected_precision_and_sos_parameter(reference_data):
    files = sorted((reference_data / "hdtv").glob("HD?_SubjectiveData.tab"))
    found = answer("agreement", *files, *PUBLISHED_RECIPE)
    assert {pair["clip_pairs"] for pair in found["pairs"]} == {276}
    assert {panel["precision"] for panel in found["precision"]} == {0.5, 0.6}
    sos = [round(panel["sos"], 2) for panel in found["precision"]]
    assert (min(sos), max(sos)) == (0.14, 0.23)


def test_a_superset_lists_experiments_in_argument_order_under_their_own_ids(two_files):
    built = answer("superset", *two_files, "--common-src", "11,12")
    first, second = built["experiments"]
    assert (first["id"], second["id"], built["score"]) == ("B", "A", "mos")
    assert first["gain"] > 1 > second["gain"]
    assert "30 clips of 2 experiments" in run("superset", *two_files, "--common-src=11,12").stdout


def test_a_fault_in_one_file_names_that_file(two_files, tmp_path):
    faulty = written(tmp_path, "c.tab", tab_file("C").replace(b".avi\t5", b".avi\t55", 1))
    found = answer("superset", *two_files, faulty, "--common-src=11,12", exits=1)["findings"]
    assert {each["file"] for each in found if each["severity"] == "error"} == {"c.tab"}


@pytest.mark.parametrize(
    "wrong", [["--leave-out", "A:1"], ["--method", "2afc"], ["--common-src", ","]]
)
def test_wrong_usage_exits_with_2(two_files, wrong):
    run("superset", *two_files, "--common-src=11,12", *wrong, exits=2)


def test_the_output_never_overwrites_the_votes(two_files):
    run("superset", *two_files, "--common-src=11,12", "--output", two_files[0], exits=2)
    assert two_files[0].read_bytes().startswith(b"Experiment ID")


def test_different_experiments_are_compared_only_on_a_named_common_set(two_files):
    (refusal,) = answer("agreement", *two_files, exits=1)["findings"]
    assert refusal["code"] == "common-set-unnamed"
    (pair,) = answer("agreement", *two_files, "--common-src=11,12")["pairs"]
    assert (pair["labs"], pair["clips"]) == (["B", "A"], 12)
    assert answer("agreement", *two_files, "--common-src=all")["pairs"][0]["clips"] == 24


def test_two_files_of_one_experiment_are_two_labs(tmp_path):
    files = [written(tmp_path, f"{n}.tab", tab_file("X", seed=len(n))) for n in ("north", "east")]
    assert "north and east" in run("agreement", *files).stdout
    assert answer("agreement", files[0], exits=1)["findings"][0]["code"] == "one-lab"


def test_every_other_column_is_a_model_and_gaps_are_named(scores, tmp_path):
    rows = [
        f"{s};{h};{-true_quality(s, h):.4f};{'' if (s, h) == (2, 3) else h}\n".replace(".", ",")
        for s in (1, 2, 3)
        for h in range(1, HRCS)
    ]
    models = written(tmp_path, "m.csv", "SRC ID;HRC ID;falling;gappy\n" + "".join(rows))
    falling, gappy = answer("evaluate", scores, models)["models"]
    assert (falling["name"], falling["rank"]) == ("falling", 1)
    assert falling["pearson"] == pytest.approx(1)
    assert (gappy["missing"], gappy["rank"]) == (["SRC 2 HRC 3"], None)
    assert "1 clip missing" in run("evaluate", scores, models).stdout


@pytest.mark.parametrize(
    ("content", "code", "place"),
    [
        ("src,hrc,m\n1,1,2\n1,2,oops\n", "not-a-number", (3, 3)),
        ("src,hrc,m\n1,1,2\n1,1,3\n", "ambiguous-clip", (3, None)),
        ("src,hrc,m,m\n1,1,2,2\n", "model-unnamed", (None, 4)),
        ("a,b\n1,2\n", "no-id-columns", (None, None)),
        ("src,hrc\n1,2\n", "no-model-column", (None, None)),
        ("pvs,m\nx.avi,2\n", "no-shared-ids", (None, None)),
        ("src,hrc,m\n8,1,2\n", "nothing-evaluated", (None, None)),
    ],
)
def test_a_faulty_table_of_outputs_gets_its_cause_and_place(scores, tmp_path, content, code, place):
    found = answer("evaluate", scores, written(tmp_path, "m.csv", content), exits=1)["findings"][0]
    assert (found["code"], (found["row"], found["column"])) == (code, place)


def outputs_with(tmp_path, header, row):
    rows = [f"{row(s, h)}\n" for s in (1, 2, 3) for h in range(1, HRCS)]
    return written(tmp_path, "m.csv", f"{header}\n" + "".join(rows))


def test_a_model_may_be_named_like_a_column_of_ids(scores, tmp_path):
    models = outputs_with(tmp_path, "src,hrc,test,b", lambda s, h: f"{s},{h},{s / 9 - h},{h}")
    assert [each["name"] for each in answer("evaluate", scores, models)["models"]] == ["test", "b"]


def test_an_output_named_as_one_clip_and_numbered_as_another_is_not_used(tmp_path):
    def table(last, rows):
        return f"experiment,src,hrc,pvs,{last}\n" + "".join(f"A,1,{h},{n},{h}\n" for h, n in rows)

    scores = written(tmp_path, "s.csv", table("mos", enumerate("abcdefg", 1)))
    for names, used in (("tuvwxyz", 7), ("bacdefg", 5)):
        models = written(tmp_path, "m.csv", table("m", enumerate(names, 1)))
        (model,) = answer("evaluate", scores, models)["models"]
        assert (model["n"], len(model["missing"])) == (used, 7 - used)


def test_figures_that_the_scores_cannot_give_are_explained(tmp_path):
    models = outputs_with(tmp_path, "src,hrc,m", lambda s, h: f"{s},{h},{h}").read_text()
    bare = written(tmp_path, "s.csv", models.replace(",m", ",mos"))
    found = answer("evaluate", bare, tmp_path / "m.csv")
    assert (found["models"][0]["rmse_star"], found["findings"][0]["code"]) == (None, "no-intervals")
    flat = outputs_with(tmp_path, "src,hrc,mos", lambda s, h: f"{s},{h},3")
    assert "all have the same score" in run("evaluate", flat, bare, exits=1).stdout


@pytest.mark.parametrize(("method", "better"), [("acr-hr", True), ("dscqs", False)])
def test_a_superset_says_which_way_is_better(two_files, method, better):
    arguments = ("superset", *two_files, "--common-src=11,12", "--method", method)
    assert answer(*arguments)["higher_is_better"] is better
    assert f"Higher is {'better' if better else 'worse'}." in run(*arguments).stdout


def test_a_superset_warns_of_an_experiment_short_of_its_quota(two_files, tmp_path):
    small = written(tmp_path, "c.tab", tab_file("C", subjects=20))
    (warning,) = findings_of(answer("superset", *two_files, small, "--common-src=11,12"))
    assert warning["message"].startswith("C is 4 valid subjects short")


def test_a_lab_is_not_compared_with_itself(two_files):
    run("agreement", two_files[0], two_files[0], exits=2)


def test_a_lab_that_screening_leaves_empty_is_explained(tmp_path):
    rows = [f"{lab},{lab}1,c{n},{n if lab == 'a' else 3}\n" for lab in "ab" for n in range(1, 6)]
    votes = written(tmp_path, "v.csv", "lab,subject,pvs,vote\n" + "".join(rows))
    assert "subject b1 (rejected)" in run("agreement", votes, exits=1).stdout


def test_a_lab_whose_file_is_one_row_off_leads_the_summary(tmp_path):
    quality = np.random.default_rng(0).uniform(1, 5, 30)
    labs = {"north": quality, "south": quality, "west": np.roll(quality, 1)}
    rows = [
        f"{lab},{lab}{subject},c{clip},{vote:.0f}\n"
        for seed, (lab, seen) in enumerate(labs.items())
        for (clip, subject), vote in np.ndenumerate(ratings(seen, 8, seed, spread=0.4))
    ]
    votes = written(tmp_path, "v.csv", "lab,subject,pvs,vote\n" + "".join(rows))
    found = answer("agreement", votes)
    assert [pair["verdict"] for pair in found["pairs"]] == ["agree", "differ", "differ"]
    assert found["findings"][0]["code"] == "lab-screened-alone"
    assert "subjects-left-out" not in [finding["code"] for finding in found["findings"]]
    assert run("agreement", votes).stdout.startswith("west loses over half its subjects")


def test_an_implausible_output_is_read_as_none_by_the_option_that_its_fix_names(scores, tmp_path):
    models = outputs_with(
        tmp_path, "src,hrc,m", lambda s, h: f"{s},{h},{-999.0 if h == s else true_quality(s, h)}"
    )
    doubted = answer("evaluate", scores, models)
    (finding,) = doubted["findings"]
    assert doubted["summary"].endswith("In doubt, for an implausible output: m.")
    assert finding["fix"].endswith("--missing=-999.")
    (model,) = answer("evaluate", scores, models, "--missing=-999")["models"]
    assert (model["n"], model["pearson"]) == (12, pytest.approx(1))
    run("evaluate", scores, models, "--missing=none", exits=2)


def test_rescaled_scores_draw_one_warning_however_many_models(tmp_path):
    table = outputs_with(tmp_path, "src,hrc,n,mos,mos_sd", lambda s, h: f"{s},{h},24,{18 * h},0.7")
    scores = table.rename(tmp_path / "s.csv")
    models = outputs_with(tmp_path, "src,hrc,a,b", lambda s, h: f"{s},{h},{h},{h + s}")
    (finding,) = answer("evaluate", scores, models)["findings"]
    assert (finding["code"], finding["file"]) == ("sd-implausible", "s.csv")


def test_a_model_gains_nothing_by_scoring_the_references(tmp_path):
    clips = [(s, h, true_quality(s, h)) for s in (1, 2, 3) for h in range(HRCS)]
    scores = "src,hrc,mos\n" + "".join(f"{s},{h},{mos}\n" for s, h, mos in clips)
    models = "src,hrc,a,b\n" + "".join(f"{s},{h},{h},{h or ''}\n" for s, h, _ in clips)
    files = written(tmp_path, "s.csv", scores), written(tmp_path, "m.csv", models)
    a, b = answer("evaluate", *files)["models"]
    assert (a["n"], a["rmse"]) == (15, b["rmse"])
