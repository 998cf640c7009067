import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.optimize import isotonic_regression

from screening.analysis import analyse
from screening.conclusions.bjontegaard import Curves
from screening.conclusions.comparing import compare_scores, quick_conclusion
from screening.conclusions.options import ComparisonOptions, fitting_options
from screening.conclusions.scored import ScoredClips
from screening.frames import read_frame
from screening.settings import Settings
from screening.votes import Stimulus
from tests.screening.conclusions.studies import (
    SOURCES,
    analysed,
    codec_clips,
    codec_table,
    codes,
    compared,
    true_quality,
)


def of_scores(clips, scores, **options):
    scored = ScoredClips(clips, np.array(scores, float), np.full(len(clips), np.nan))
    result = compare_scores(scored, ComparisonOptions(**options))
    json.dumps(result.to_json(), allow_nan=False)
    return result


def exact(clips, needs=0.6):
    return [
        true_quality(clip.factors["bitrate"] or 1, needs if clip.factors["codec"] == "new" else 1)
        for clip in clips
    ]


@pytest.mark.parametrize("points", [2, 3, 4, 9])
def test_curves_are_pooled_and_integrated_as_scipy_does_it(points):
    random = np.random.default_rng(points)
    x = np.sort(random.uniform(0, 5, points))
    rows = x + random.normal(0, 0.8, (60, points))
    curves = Curves.rising(x, rows)
    low, high = curves.span
    low, high = low + 0.1 * (high - low), high - 0.3 * (high - low)
    for at, mean in enumerate(curves.mean_between(low, high)):
        fit = isotonic_regression(rows[at])
        xs = [block.mean() for block in np.split(x, fit.blocks[1:-1])]
        if len(xs) == 1:
            assert np.isnan(mean)
            continue
        area = PchipInterpolator(xs, fit.x[fit.blocks[:-1]]).integrate(low[at], high[at])
        assert mean == pytest.approx(area / (high[at] - low[at]))


def test_a_curve_shifted_to_60_percent_of_the_rate_saves_40_percent():
    result = of_scores(codec_clips(), exact(codec_clips()))
    assert result.conclusion == "new needs 40% less bitrate than old for the same quality."
    assert [row["src"] for row in result.bd] == ["park", "crowd", "text", None]
    for row in result.bd:
        assert (row["rate_percent"], row["quality"]) == pytest.approx((-40, -0.6 * np.log2(0.6)))
        assert row["low"] is None


def test_scores_where_lower_is_better_are_negated():
    clips = codec_clips()
    table = codec_table(clips)
    worse = compared(clips, 5 - table, {"method": "dscqs"})
    for row, expected in zip(worse.bd, compared(clips, table).bd, strict=True):
        assert row == pytest.approx(expected)
    assert worse.curves[0]["line"][0]["score"] > worse.curves[0]["line"][-1]["score"]


@pytest.mark.parametrize("off", [1, 1.01])
def test_of_two_resolutions_at_one_rate_the_best_counts(off):
    clips = codec_clips()
    small = [
        replace(clip, factors={**clip.factors, "bitrate": off * clip.factors["bitrate"], "res": 1})
        for clip in clips[::2]
    ]
    result = of_scores(clips + small, exact(clips) + [1.0] * len(small))
    assert result.bd[-1]["rate_percent"] == pytest.approx(-40)
    assert "curve-not-rising" not in codes(result)
    assert [point["best"] for point in result.curves[0]["points"]].count(True) == 5


@pytest.mark.parametrize(
    ("rates", "scores", "code", "has_figure"),
    [
        ((1, 2, 4, 8), [1, 2, 4, 3.9, 1, 2, 3, 4], "curve-not-rising", True),
        ((1, 2, 4, 8), [1, 1.2, 1.4, 1.6, 3, 3.2, 3.4, 3.6], "no-overlap", False),
        ((1, 2, 4, 8), [1, 2, 3, 4, 3, 4, 4.5, 5], "little-overlap", True),
        ((1, 2, 4, 8), [3] * 8, "too-few-points", False),
        ((1,), [2, 3], "too-few-points", False),
        ((1, 2), [2, 3, 2, 3.1], "too-few-points", True),
        ((0, 2, 4, 8, 16), [1, 2, 3, 4, 5] * 2, "rate-not-positive", True),
    ],
)
def test_an_awkward_curve_gives_a_finding(rates, scores, code, has_figure):
    result = of_scores(codec_clips(["park"], rates=rates), scores, by="codec", rate="bitrate")
    assert code in codes(result)
    assert (result.bd[-1]["rate_percent"] is not None) == has_figure


def test_the_sentence_says_when_a_source_gives_no_figure():
    clips = codec_clips()
    scores = np.array(exact(clips))
    scores[5:10] += 10
    assert "on the 2 of 3 sources" in of_scores(clips, scores).conclusion


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"by": "colour"}, "factor-unknown"),
        ({"by": "codec", "rate": "speed"}, "factor-unknown"),
        ({"by": "hrc"}, "one-level"),
        ({"anchor": "older"}, "anchor-unknown"),
        ({"by": "bitrate", "rate": "codec"}, "rate-unusable"),
        ({"by": "bitrate", "rate": "bitrate"}, "rate-unusable"),
        ({"dimension": "depth"}, "dimension-unknown"),
    ],
)
def test_options_that_do_not_fit_give_an_error(options, code):
    result = compared(codec_clips(), codec_table(codec_clips()), **options)
    assert [(one.code, one.severity) for one in result.findings] == [(code, "error")]


def test_clips_of_which_nothing_is_known_cannot_be_compared():
    assert codes(of_scores([Stimulus("a"), Stimulus("b")], [1, 2])) == {"nothing-to-compare"}


@pytest.mark.parametrize(
    ("codecs", "anchor"),
    [(("new", "old"), "old"), (("av1", "HEVC", "H.264"), "H.264"), (("b", "a"), "b")],
)
def test_the_anchor_is_the_one_so_named_or_the_oldest_or_the_first(codecs, anchor):
    expected = ComparisonOptions("codec", "bitrate", anchor)
    assert fitting_options(codec_clips(codecs=codecs)) == expected


def test_the_resolutions_of_one_ladder_are_no_rival_curves():
    ladder = [(360, 200), (360, 500), (720, 500), (720, 1000), (1080, 1000), (1080, 4000)]
    clips = [
        Stimulus(f"{size}_{rate}", "park", factors={"resolution": size, "bitrate": rate})
        for size, rate in ladder
    ]
    assert fitting_options(clips) == ComparisonOptions("resolution")


def test_equal_codecs_show_no_clear_difference_and_the_quick_sentence_is_the_same():
    clips = codec_clips()
    table = codec_table(clips, needs=1)
    conclusion = compared(clips, table).conclusion
    assert conclusion.endswith("more), which is no clear difference.")
    assert quick_conclusion(analysed(clips, table)) == conclusion


@pytest.mark.parametrize(("sources", "subjects", "trials"), [(3, 24, 200), (10, 24, 150)])
def test_the_interval_covers_the_true_saving_in_90_to_98_percent_of_tests(
    sources, subjects, trials
):
    clips = codec_clips(sources=[f"scene{n}" for n in range(sources)])
    means = (
        compared(clips, codec_table(clips, subjects=subjects, seed=seed)).bd[-1]
        for seed in range(trials)
    )
    assert 0.90 <= sum(row["low"] <= -40 <= row["high"] for row in means) / trials <= 0.98


def test_a_mean_does_not_hide_that_the_sources_disagree():
    clips = codec_clips(sources=("park", "text"))
    scores = [exact([clip], 0.5 if clip.src == "park" else 1.6)[0] for clip in clips]
    assert "depends on the source: from 50% less to 60% more" in of_scores(clips, scores).conclusion
    assert "depends" not in of_scores(clips, exact(clips)).conclusion


def test_levels_that_were_tested_on_other_clips_are_told_of():
    clips = [
        replace(one, factors={**one.factors, "resolution": one.factors["bitrate"] // 4})
        for one in codec_clips(rates=(500, 1000, 2000, 4000, 8000, 16000))
    ]
    assert not {"unequal-clips", "formats-differ"} & codes(of_scores(clips, exact(clips, 0.9)))
    old_only_high = [c for c in clips if c.factors["codec"] == "new" or c.factors["bitrate"] > 2000]
    result = of_scores(old_only_high, exact(old_only_high, 0.9), by="codec", anchor="old")
    assert {"unequal-clips", "formats-differ"} <= codes(result)


def test_what_no_factor_states_is_matched_by_name():
    scores = {"H_720": 5, "M_720": 3, "L_720": 1, "M_1080": 3.5, "L_1080": 1.5}
    clips = [Stimulus(name, "a", factors={"resolution": int(name[2:])}) for name in scores]
    result = of_scores(clips, list(scores.values()), by="resolution")
    assert result.conclusion.startswith("1080p is rated 0.50 better than 720p on the 2 clips")


def test_the_conclusion_leaves_the_reference_aside():
    clips = [Stimulus(f"a{hrc}", "a", hrc) for hrc in "012"]
    conclusion = of_scores(clips, [5, 4, 2], by="hrc").conclusion
    assert conclusion.startswith(
        "The reference is left aside. HRC 1 is rated 2.00 better than HRC 2"
    )


def test_a_gap_that_is_not_that_of_the_levels_means_names_its_clips():
    scores = {("a", "1"): 4, ("b", "1"): 4, ("c", "1"): 1, ("a", "2"): 2, ("b", "2"): 2}
    clips = [Stimulus(src + hrc, src, hrc) for src, hrc in scores]
    conclusion = of_scores(clips, list(scores.values()), by="hrc").conclusion
    assert "HRC 1 is rated 2.00 better than HRC 2 on the 2 clips that can be matched" in conclusion


def test_a_hidden_reference_is_found_by_the_clips_names():
    clips = codec_clips()
    table = codec_table(clips)
    rows = [(clip.pvs, *votes) for clip, votes in zip(clips, table, strict=True)]
    rows += [(f"{src}_ref.mp4", *[4] * 24) for src in SOURCES]
    frame = pd.DataFrame(rows, columns=["video", *(f"user{n}" for n in range(24))])
    settings = Settings(method="acr-hr", rule="none")
    result = analyse(read_frame(frame, settings).votes, settings).to_json()
    assert [row["dmos"] for row in result["stimuli"][:-3]] == pytest.approx(table.mean(axis=1) + 1)


def test_a_preset_that_only_one_level_has_is_left_out():
    fast = [replace(one, factors={**one.factors, "preset": "fast"}) for one in codec_clips()]
    slow = [
        replace(one, pvs=f"slow_{one.pvs}", factors={**one.factors, "preset": "slow"})
        for one in codec_clips(codecs=["old"])
    ]
    scores = exact(fast) + [score + 0.5 for score in exact(slow)]
    result = of_scores(fast + slow, scores, by="codec", anchor="old")
    assert result.bd[-1]["rate_percent"] == pytest.approx(-40)
    assert "unshared-settings" in codes(result)
