from itertools import product

import numpy as np
import pytest
from scipy import stats

from screening.conclusions.pair_tests import holm
from screening.votes import Stimulus
from tests.screening.conclusions.studies import codec_clips, codec_table, codes, compared


def grid(srcs=4, hrcs=3):
    return [Stimulus(f"{s}_{h}", str(s + 1), str(h)) for s, h in product(range(srcs), range(hrcs))]


def noise(clips, subjects=12, seed=0):
    return np.random.default_rng(seed).integers(1, 6, (len(clips), subjects)).astype(float)


def test_holm_steps_down_and_passes_over_what_was_not_tested():
    adjusted = holm(np.array([0.04, 0.01, np.nan, 0.03, 0.005, 0.9]))
    np.testing.assert_allclose(adjusted, [0.09, 0.04, np.nan, 0.09, 0.025, 0.9])


def test_pairs_are_scipys_paired_tests_over_subjects_and_over_sources():
    table = noise(grid())
    cube = table.reshape(4, 3, -1)
    pair = compared(grid(), table).pairs[1]
    by_subjects = stats.ttest_rel(cube[:, 0].mean(0), cube[:, 2].mean(0))
    by_sources = stats.ttest_rel(cube[:, 0].mean(1), cube[:, 2].mean(1))
    assert (pair["a"], pair["b"], pair["test"]) == ("0", "2", "paired")
    assert (pair["p"], pair["p_sources"]) == pytest.approx((by_subjects.pvalue, by_sources.pvalue))
    interval = pair["difference"] - pair["ci95"], pair["difference"] + pair["ci95"]
    assert interval == pytest.approx(tuple(by_subjects.confidence_interval()))


def test_a_clip_without_a_match_and_a_vote_without_a_partner_enter_no_difference():
    clips, table = grid(hrcs=2)[:-1], np.tile([[4.0], [3], [2], [1], [3], [2], [5]], 6)
    table[0, 0] = np.nan
    (pair,) = compared(clips, table).pairs
    assert (pair["difference"], pair["matches"], pair["n"]) == (1, 3, 6)


def test_subjects_who_saw_one_level_get_welchs_test():
    clips = grid(hrcs=2)
    table = noise(clips)
    table[::2, :5] = table[1::2, 5:] = np.nan
    expected = stats.ttest_ind(table[::2, 5:].mean(0), table[1::2, :5].mean(0), equal_var=False)
    for estimator in ("mean", "bias-removed"):
        result = compared(clips, table, {"estimator": estimator})
        assert result.pairs[0]["p"] == pytest.approx(expected.pvalue)
        assert "welch-test" in codes(result)


def test_subjects_who_saw_each_source_once_are_paired_without_the_sources_quality():
    clips = grid(hrcs=2)
    table = np.tile([[5.0], [4], [2], [1], [4], [3], [2], [1]], 8)
    table[[0, 3, 4, 7], ::2] = table[[1, 2, 5, 6], 1::2] = np.nan
    (pair,) = compared(clips, table).pairs
    assert (pair["test"], pair["difference"], pair["ci95"]) == ("paired", 1, 0)


def test_equal_votes_give_a_p_of_one():
    table = np.repeat(noise(grid(hrcs=1)), 2, axis=0)
    (pair,) = compared(grid(hrcs=2), table).pairs
    assert (pair["p"], pair["p_holm_sources"]) == (1, 1)


def test_the_common_set_is_left_out():
    table = noise(grid())
    expected = compared(grid(srcs=3), table[:9])
    result = compared(grid(), table, {"common_src": ("SRC04",)})
    assert (result.pairs, result.levels) == (expected.pairs, expected.levels)


def test_acr_hr_compares_differences_from_the_reference():
    table = noise(grid())
    cube = table.reshape(4, 3, -1)
    result = compared(grid(), table, {"method": "acr-hr"})
    assert result.levels[1]["score"] == pytest.approx((cube[:, 1] - cube[:, 0]).mean() + 5)


def test_a_difference_that_one_source_makes_holds_for_these_sources_only():
    clips = grid(hrcs=2)
    table = np.clip(noise(clips, 24), 2, 4)
    table[0], table[1] = 5, 1
    result = compared(clips, table)
    assert result.conclusion.startswith("HRC 0 is rated ")
    assert "not shown for sources in general" in result.scope


def test_a_measured_size_does_not_keep_clips_from_matching():
    clips = codec_clips()
    table = codec_table(clips)
    plain = compared(clips, table, by="codec")
    for at, clip in enumerate(clips):
        clip.factors["size"] = 1000 + at
    assert compared(clips, table, by="codec").pairs == plain.pairs


def test_rates_that_differ_a_little_match_and_others_do_not():
    clips = codec_clips()
    table = codec_table(clips)
    plain = compared(clips, table, by="codec")
    for factor, code in ((1.02, "near-rates"), (1.3, "no-shared-clips")):
        for clip in clips:
            clip.factors["bitrate"] *= factor if clip.factors["codec"] == "new" else 1
        result = compared(clips, table, by="codec")
        assert codes(result) == {code}
        assert result.pairs[0]["p"] == (plain.pairs[0]["p"] if code == "near-rates" else None)


def test_equal_conditions_raise_a_false_alarm_in_at_most_6_percent_of_families():
    random, clips, alarms, trials = np.random.default_rng(1), grid(6, 5), np.zeros(2), 500
    for _ in range(trials):
        quality = np.repeat(random.uniform(2, 4, 6), 5)[:, None] + random.normal(0, 0.3, 24)
        table = np.clip(np.round(quality + random.normal(0, 0.7, quality.shape)), 1, 5)
        pairs = compared(clips, table).pairs
        alarms += [min(pair[key] for pair in pairs) < 0.05 for key in ("p_holm", "p_holm_sources")]
    assert 0.01 <= alarms.min() / trials <= alarms.max() / trials <= 0.06


def test_codecs_that_meet_at_one_quantiser_by_chance_say_so():
    clips = [
        Stimulus(f"{src}{codec}{qp}", src, factors={"codec": codec, "qp": qp})
        for src in "ab"
        for codec, qps in (("av1", (30, 45, 60)), ("vvc", (22, 30, 37)))
        for qp in qps
    ]
    result = compared(clips, noise(clips))
    assert codes(result) == {"few-shared-clips", "equal-quantiser"}
    assert "on the 2 clips that can be matched" in result.conclusion
