import json

import pytest

from experiments.charts import (
    scores_with_intervals,
    subject_correlations,
    votes_against_mos,
)
from experiments.charts.theme import REJECTED
from screening.analysis import analyse
from screening.methods import METHODS
from screening.planning.simulated import simulated_votes
from screening.plans import PLANS
from tests.experiments.charts.drawings import dots, labels, marks, x_of
from tests.markup import MARKUP


def result_of(method="acr", **shape):
    return analyse(simulated_votes(method, **shape), PLANS["p913"].settings(method)).to_json()


@pytest.mark.parametrize("method", METHODS)
def test_each_pvs_is_a_dot_and_the_axis_says_which_way_is_better(method):
    spec = scores_with_intervals(result_of(method))
    assert len(dots(spec)) == 48
    way = "lower" if method in ("ccr", "dscqs") else "higher"
    assert any(label.endswith(f"({way} is better)") for label in labels(spec))


def test_an_interval_spans_the_score_plus_and_minus_its_ci():
    row = {"pvs": "a", "mos": 3.0, "mos_ci95": 0.25}
    spec = scores_with_intervals({"score": "mos", "higher_is_better": True, "stimuli": [row]})
    (point,) = spec.panels[0]["data"]["values"]
    assert (point["low"], point["score"], point["high"]) == (2.75, 3.0, 3.25)


def test_only_the_rejected_subject_stands_left_of_the_threshold():
    spec = subject_correlations(result_of(random_voters=1))
    (line,) = marks(spec, "rule")
    assert [dot.get("fill") for dot in dots(spec) if x_of(dot) < x_of(line)] == [REJECTED]
    assert {"threshold 0.75", "rejected", "valid", "24"} <= set(labels(spec))


def test_each_dimension_has_a_chart_of_its_own():
    result = result_of(dimensions=("quality", "comfort"))
    assert {"quality", "comfort"} <= set(labels(subject_correlations(result)))
    assert len(dots(scores_with_intervals(result))) == 96
    assert len(dots(scores_with_intervals(result, "comfort"))) == 48


def test_a_crowds_charts_stay_light_say_so_and_keep_the_rejected():
    result = result_of(srcs=100, subjects=600, random_voters=2, votes_per_pvs=30)
    rejected = sum(row["status"] == "rejected" for row in result["subjects"])
    subjects, scores = subject_correlations(result), scores_with_intervals(result)
    assert sum(dot.get("fill") == REJECTED for dot in dots(subjects)) == rejected > 0
    assert "800 PVS, lowest first (400 shown)" in labels(scores)
    assert len(json.dumps(scores.panels)) < 60_000


def test_nothing_to_draw_gives_no_chart():
    assert subject_correlations(result_of("2afc")) is None
    assert votes_against_mos([{"pvs": "a", "vote": 3, "mos": None}], 1, 5) is None


def test_a_subjects_votes_are_drawn_against_the_mos():
    points = [{"pvs": "a", "vote": 1, "mos": 1.0}, {"pvs": "b", "vote": 2, "mos": 5.0}]
    left, right = map(x_of, dots(votes_against_mos(points, 1, 5)))
    assert (left, right) == pytest.approx((10, 610), abs=1)


@pytest.mark.parametrize(
    "name", [MARKUP[:14], "a\x00\x0bb", "a\uffffb", "a\\b", "constructor", "\U0001f600" * 80]
)
def test_any_name_gives_well_formed_svg(name):
    rows = [{"pvs": name, "mos": 3.0, "dimension": name}]
    spec = scores_with_intervals({"score": "mos", "higher_is_better": True, "stimuli": rows})
    assert len(dots(spec)) == 1
    assert (
        not (name.isascii() and name.isprintable())
        or [t.strip() for t in labels(spec)].count(name) == 2
    )


def test_a_pair_comparison_has_a_panel_for_each_scene_with_its_items_named():
    chart = scores_with_intervals(result_of("2afc", srcs=3, hrcs=4))
    texts = labels(chart)
    assert [text for text in texts if text.startswith("SRC")] == ["SRC 1", "SRC 2", "SRC 3"]
    assert [texts.count(f"HRC {hrc}") for hrc in range(4)] == [3, 3, 3, 3]


def test_strengths_are_ranked_only_among_clips_that_were_compared():
    strengths = {"a-good": (1, 2.0), "b-good": (2, 0.5), "a-bad": (1, -2.0), "b-bad": (2, -0.5)}
    rows = [{"pvs": pvs, "group": at, "strength": value} for pvs, (at, value) in strengths.items()]
    chart = scores_with_intervals({"score": "strength", "higher_is_better": True, "stimuli": rows})
    panels = [[dot["name"] for dot in panel["data"]["values"]] for panel in chart.panels]
    assert panels == [["a-good", "a-bad"], ["b-good", "b-bad"]]
