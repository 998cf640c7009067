import csv
import io
from dataclasses import replace

import numpy as np
import pytest

from experiments.charts.files import to_file, to_svg
from experiments.charts.results import KINDS, Results, Screened
from screening.analysis import analyse
from screening.conclusions.comparing import compare
from screening.conclusions.options import ComparisonOptions
from screening.formats.name_factors import with_all_factors
from screening.methods import METHODS
from screening.planning.simulated import simulated_votes
from screening.planning.simulated_codecs import simulated_codec_study
from screening.plans import PLANS
from screening.votes import Stimulus
from tests.experiments.charts.drawings import dots, labels, marks, x_of
from tests.markup import MARKUP


def results_of(votes, method="acr", common_src=(), **options):
    settings = replace(PLANS["p913"].settings(method), common_src=common_src)
    analysis = analyse(replace(votes, stimuli=with_all_factors(votes.stimuli)), settings)
    comparison = compare(analysis, ComparisonOptions(**options)).to_json()
    screened = Screened(analysis.to_json(), analysis.settings, analysis.votes)
    return Results(screened, comparison, comparison["dimension"])


def numbers(chart):
    return list(csv.DictReader(io.StringIO(to_file(chart, "csv").decode("utf-8-sig"))))


def shown(symbols):
    """The dots of the panels, without the invisible ones that a legend is made from."""
    return [dot for dot in symbols if dot.get("d") != "M0,0" and dot.get("opacity") == "1"]


@pytest.fixture(scope="module")
def codecs():
    return results_of(simulated_codec_study())


def test_the_first_chart_fits_the_design(codecs):
    unnamed = simulated_votes()
    unnamed = replace(unnamed, stimuli=tuple(Stimulus(f"c{at}") for at in range(48)))
    assert codecs.kinds[0] == "curves"
    assert results_of(simulated_votes()).kinds[0] == "levels"
    assert results_of(simulated_votes("2afc"), "2afc").kinds[0] == "scores"
    assert results_of(unnamed).kinds == ["scores", "votes"]


@pytest.mark.parametrize("method", METHODS)
def test_each_chart_that_is_offered_can_be_drawn(method):
    results = results_of(simulated_votes(method, srcs=2, hrcs=3), method)
    assert {"levels", "heat-map", "scores"} <= set(results.kinds)
    for kind in results.kinds:
        chart = results.chart(kind)
        assert "NaN" not in to_svg(chart)
        assert len(numbers(chart)) >= 3


def test_curves_have_a_panel_per_source_and_a_colour_and_shape_per_codec(codecs):
    chart = codecs.chart("curves")
    expected = {"harbour", "meadow", "crowd", "lecture", "h264 (anchor)", "av1", "Bitrate (kbit/s)"}
    assert expected <= set(labels(chart))
    points = shown(dots(chart))
    assert len(points) == len(marks(chart, "rule")) == 40
    assert len({(dot.get("fill"), dot.get("d")) for dot in points}) == 2
    assert len({dot.get("fill") for dot in points}) == len({dot.get("d") for dot in points}) == 2


def test_rates_lie_on_a_logarithmic_axis():
    results = results_of(simulated_codec_study(["park"], rates=(100, 1000, 10000)))
    low, middle, high = sorted({x_of(dot) for dot in shown(dots(results.chart("curves")))})
    assert middle - low == pytest.approx(high - middle)


def test_the_curves_numbers_are_the_clips_mean_votes(codecs):
    votes = simulated_codec_study()
    means = dict(
        zip((c.pvs for c in votes.stimuli), votes.value.reshape(40, 24).mean(1), strict=True)
    )
    found = {row["pvs"]: float(row["score"]) for row in numbers(codecs.chart("curves"))}
    assert found == pytest.approx(means)


def test_a_saving_stands_left_of_no_change(codecs):
    chart = codecs.chart("savings")
    no_change, *_ = marks(chart, "rule")
    assert len(dots(chart)) == 5
    assert max(map(x_of, dots(chart))) < x_of(no_change)


def test_conditions_that_are_equal_share_a_letter():
    votes = simulated_votes(srcs=4, hrcs=3, quality=np.tile([2.0, 4, 4], 4))
    results = results_of(votes)
    letters = {row["label"]: row["differs"] for row in numbers(results.chart("levels"))}
    assert letters == {"HRC 0": "b", "HRC 1": "a", "HRC 2": "a"}
    verdicts = {(row["a"], row["b"]): row["verdict"] for row in numbers(results.chart("pairs"))}
    assert verdicts["1", "2"] == "No clear difference"
    assert verdicts["0", "1"] == "Differ for sources in general"


def test_many_conditions_with_long_names_are_each_named_to_their_end():
    votes = simulated_votes(srcs=2, hrcs=60, subjects=8, quality=np.tile(np.linspace(1, 5, 60), 2))
    stem = "x264_veryslow_two_pass_closed_gop_lanczos_scaled_variant"
    clips = tuple(replace(clip, hrc=f"{stem}_v{clip.hrc}") for clip in votes.stimuli)
    chart = results_of(replace(votes, stimuli=clips)).chart("levels")
    assert len(chart.panels) == 2
    assert {f"…v{hrc}" for hrc in range(60)} <= set(labels(chart))


def test_a_labs_clips_are_each_named():
    votes = simulated_votes(srcs=7, subjects=8)
    assert {clip.pvs for clip in votes.stimuli} <= set(labels(results_of(votes).chart("scores")))


def test_the_heat_map_holds_each_clips_score_and_leaves_the_common_set_out():
    votes = simulated_votes(srcs=3, hrcs=4)
    chart = results_of(votes, common_src=("3",)).chart("heat-map")
    means = votes.value.reshape(3, 4, 24).mean(axis=2)
    rows = {row.pop("condition"): row for row in numbers(chart)}
    for hrc in range(4):
        found = {src: float(score) for src, score in rows[f"HRC {hrc}"].items()}
        assert found == pytest.approx({"SRC 1": means[0, hrc], "SRC 2": means[1, hrc]})
    assert len(marks(chart, "rect")) == 8


def test_without_hrcs_the_factors_name_the_heat_maps_rows(codecs):
    rows = [row["condition"] for row in numbers(codecs.chart("heat-map"))]
    assert rows[:2] == ["av1, bitrate 400", "av1, bitrate 1000"]


def test_a_chart_gives_the_same_file_each_time(codecs):
    assert to_svg(codecs.chart("heat-map")) == to_svg(codecs.chart("heat-map"))


def test_the_distribution_counts_only_the_valid_subjects_votes():
    votes = simulated_votes(subjects=25, random_voters=1)
    rows = {row.pop("votes_on"): row for row in numbers(results_of(votes).chart("votes"))}
    honest = votes.subject < 24
    for name, own in (("All clips", honest), ("HRC 3", honest & (votes.stimulus % 8 == 3))):
        expected = [int((votes.value[own] == vote).sum()) for vote in range(1, 6)]
        assert list(map(int, rows[name].values())) == expected


def test_the_distribution_of_comparisons_takes_their_order_out():
    votes = simulated_votes("ccr", srcs=2, hrcs=3, quality=np.tile([5.0, 4, 1], 2), noise=0.1)
    rows = {row["votes_on"]: row for row in numbers(results_of(votes, "ccr").chart("votes"))}
    assert rows["HRC 2"]["−3 Much worse"] == "48"


def test_each_dimension_is_charted_by_itself():
    votes = simulated_votes(dimensions=("quality", "comfort"))
    chart = results_of(votes, dimension="comfort").chart("votes")
    expected = [int((votes.value[votes.dimension == 1] == vote).sum()) for vote in range(1, 6)]
    assert list(chart.numbers.rows[0][1:]) == expected


@pytest.mark.parametrize("name", [MARKUP[:14], "constructor", "__proto__", "a\\'\"b.c[0]"])
def test_any_name_stays_text_in_every_chart(name):
    votes = simulated_codec_study([name, "park"], {name: 1, "b": 0.6, "c": 0.5}, (500, 2000, 8000))
    clips = [
        Stimulus(f"clip {source}{at}", source, factors={name: codec, "bitrate": rate})
        for source in (name, "park")
        for at, (codec, rate) in enumerate((c, r) for c in (name, "b", "c") for r in (5, 20, 80))
    ]
    results = results_of(replace(votes, stimuli=tuple(clips)))
    assert {*results.kinds, "jod"} == set(KINDS)
    for kind in results.kinds:
        assert any(name in label for label in labels(results.chart(kind))), kind


def test_sources_with_ladders_of_their_own_share_the_heat_maps_rows_by_step():
    votes = simulated_codec_study(["a", "b"], rates=(500, 2000, 8000))
    names = [
        clip.pvs.replace("00k", "50k") if clip.pvs[0] == "b" else clip.pvs for clip in votes.stimuli
    ]
    chart = results_of(replace(votes, stimuli=tuple(map(Stimulus, names)))).chart("heat-map")
    rows = numbers(chart)
    assert [row["condition"] for row in rows[:3]] == [f"av1, bitrate step {n}" for n in (1, 2, 3)]
    assert all(row["a"] and row["b"] for row in rows)
