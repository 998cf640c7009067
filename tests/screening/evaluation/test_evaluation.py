import numpy as np
import pytest
from scipy import stats

from screening.evaluation.judging import evaluate_model
from screening.evaluation.metrics import measure, rmses_differ, student_interval
from screening.evaluation.ranking import rank, summary
from screening.findings import InputError
from tests.screening.labs.simulated import source

SCORED = source("A").stimuli


def outputs_for(rows, *columns):
    return [{name: row[name] for name in columns} | {"output": 10 * row["mos"]} for row in rows]


def result(name, rmse, n=104, missing=()):
    return {"name": name, "rmse": rmse, "n": n, "missing": missing}


def test_metrics_and_intervals_match_scipy():
    random = np.random.default_rng(1)
    outputs = random.integers(20, 45, 80).astype(float)
    scores = 7 - outputs / 8 + random.normal(0, 0.3, 80)
    half = stats.t.ppf(0.975, 23) * 0.7 / np.sqrt(24)
    predicted = np.polyval(np.polyfit(outputs, scores, 3), outputs)
    errors = np.abs(scores - predicted)
    rmse, outliers = np.sqrt(np.sum(errors**2) / 76), np.mean(errors > half)
    pearson = stats.pearsonr(predicted, scores)

    found = measure(outputs, scores, student_interval(np.full(80, 0.7), np.full(80, 24.0)))

    assert found.pearson == pytest.approx(pearson.statistic)
    assert found.pearson_ci95 == pytest.approx(tuple(pearson.confidence_interval()), abs=1e-5)
    assert found.spearman == pytest.approx(-stats.spearmanr(outputs, scores).statistic)
    assert found.rmse == pytest.approx(rmse)
    assert found.rmse_ci95 == pytest.approx(rmse * np.sqrt(76 / stats.chi2.ppf([0.975, 0.025], 76)))
    assert found.outlier_ratio == outliers
    assert found.outlier_ratio_ci95 == pytest.approx(
        stats.norm.interval(0.95, outliers, np.sqrt(outliers * (1 - outliers) / 80)), abs=1e-5
    )
    assert found.rmse_star == pytest.approx(np.sqrt(np.sum((errors - half).clip(0) ** 2) / 76))


def test_models_differ_exactly_beyond_the_tabled_f():
    # F(0.95; 100, 100) = 1.392
    assert not rmses_differ((1, 104), (1.39**0.5, 104))
    assert rmses_differ((1.395**0.5, 104), (1, 104))


def test_the_ranking_marks_the_group_equivalent_to_the_best():
    ranked = rank([result("far", 0.65), result("best", 0.5), result("near", 0.58)])
    assert [(each["rank"], each["equivalent_to_best"]) for each in ranked] == [
        (3, False),
        (1, True),
        (2, True),
    ]
    assert ranked[2]["equivalent_to"] == ["far", "best"]
    assert summary(ranked).endswith("Statistically equivalent to it: near.")


def test_a_model_cannot_win_by_skipping_clips():
    picky = result("picky", 0.1, n=103, missing=["SRC 1 HRC 1"])
    ranked = rank([picky, result("whole", 0.5), result("broken", None, None)])
    assert [each["rank"] for each in ranked] == [None, 1, None]


def test_a_model_without_outputs_for_the_references_keeps_its_place():
    processed = [row for row in SCORED if row["hrc"] != "0"]
    judged = [
        evaluate_model("m", outputs_for(r, "pvs"), SCORED, "mos") for r in (SCORED, processed)
    ]
    ranked = rank([each.to_json() for each in judged])
    assert [(each["n"], each["rank"]) for each in ranked] == [(18, 1), (15, 1)]


def test_missing_and_unknown_clips_are_named():
    outputs = [*outputs_for(SCORED[2:], "src", "hrc"), {"src": "9", "hrc": "9", "output": 1.0}]
    found = evaluate_model("m", outputs, SCORED, "mos")
    assert (found.missing, found.unknown) == (["SRC 1 HRC 1 (A_1_1.avi)"], ["SRC 9 HRC 9"])
    assert found.metrics.n == 16


def test_clips_are_joined_whatever_their_order_folder_suffix_or_padding():
    by_name = [
        row | {"pvs": "D:\\clips\\" + row["pvs"].upper().replace(".AVI", ".yuv")}
        for row in outputs_for(SCORED[::-1], "pvs")
    ]
    by_number = [row | {"hrc": f"hrc0{row['hrc']}"} for row in outputs_for(SCORED, "src", "hrc")]
    for outputs in (by_name, by_number):
        metrics = evaluate_model("m", outputs, SCORED, "mos").metrics
        assert (metrics.n, metrics.rmse) == (18, pytest.approx(0, abs=1e-9))


def test_hidden_references_do_not_flatter_a_model_under_dmos():
    scored = [row | {"dmos": row["mos"]} for row in SCORED]
    found = evaluate_model("m", outputs_for(SCORED, "pvs"), scored, "dmos")
    assert (found.metrics.n, found.unknown, found.metrics.outlier_ratio) == (15, [], None)


def test_src_and_hrc_alone_cannot_join_several_experiments():
    scored = [row | {"experiment": name} for name in "AB" for row in SCORED]
    with pytest.raises(InputError, match="hold one clip twice: A SRC 1 HRC 0"):
        evaluate_model("m", outputs_for(SCORED, "src", "hrc"), scored, "mos")


def test_a_constant_model_is_reported_and_not_fitted():
    found = evaluate_model("m", [{"pvs": row["pvs"], "output": 3} for row in SCORED], SCORED, "mos")
    assert found.to_json()["rmse"] is None
    assert "the same output" in found.findings[0].message
