"""Models are ranked on the same clips, and the summary hides none of them."""

import numpy as np
import pytest

from screening.evaluation.judging import evaluate_model
from screening.evaluation.ranking import rank, summary
from screening.evaluation.same_clips import unshared_clips, without_clips
from tests.screening.labs.simulated import source

SCORED = source("A", srcs=(1, 2, 3, 4)).stimuli
REFERENCES = (0, 6, 12, 18)
ERRORS = np.random.default_rng(0).normal(0, 1, len(SCORED))


def judged(name, noise=0.1, skip=()):
    outputs = [
        {"pvs": row["pvs"], "output": row["mos"] + noise * ERRORS[at]}
        for at, row in enumerate(SCORED)
        if at not in skip
    ]
    return evaluate_model(name, outputs, SCORED, "mos").to_result()


def ranked(*results):
    unshared = unshared_clips(results)
    return rank([without_clips(result, unshared, SCORED, "mos") for result in results])


def figures(result):
    return [result[name] for name in ("n", "rmse", "pearson", "outlier_ratio", "rmse_star")]


def test_references_count_only_where_every_model_scores_them():
    processed_only = judged("b", 0.3, REFERENCES)
    with_references, without = ranked(judged("a", 0.3), processed_only)
    assert figures(with_references) == figures(without) == pytest.approx(figures(processed_only))
    assert (len(with_references["left_out"]), without["left_out"]) == (4, [])
    assert [each["n"] for each in ranked(judged("a"), judged("b"))] == [24, 24]


def test_models_that_miss_different_clips_are_ranked_without_either():
    first, second = ranked(judged("a", skip=[1]), judged("b", skip=[2]))
    assert figures(first) == figures(second) == pytest.approx(figures(judged("c", skip=[1, 2])))


def test_an_unranked_model_takes_no_clip_from_the_others_and_is_in_the_summary():
    good, poor = results = ranked(judged("good", skip=[1]), judged("poor", 0.6))
    assert (good["rank"], poor["rank"], poor["n"]) == (None, 1, 24)
    assert summary(results).endswith(
        f"good has an RMSE of {good['rmse']:.3f} on 23 clips, which is lower, but no rank: it has "
        "no output for 1 clip."
    )


def test_models_with_no_clips_in_common_keep_their_figures_and_get_no_rank():
    results = ranked(judged("a", skip=range(12)), judged("b", skip=range(12, 24)))
    assert [(each["n"], each["rank"]) for each in results] == [(12, None), (12, None)]
    assert summary(results).count("shares too few clips") == 2


def test_a_model_that_cannot_be_evaluated_is_named_and_changes_nothing():
    results = ranked(judged("whole"), judged("broken", skip=range(22)))
    assert results[0]["n"] == 24
    assert summary(results).endswith("Not evaluated: broken.")
