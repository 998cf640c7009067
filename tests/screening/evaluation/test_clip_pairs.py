"""Krasula's and Pinson's figures, against their definitions taken pair by pair."""

import json
from dataclasses import asdict
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from screening.evaluation import clip_pairs
from screening.evaluation.clip_pairs import pair_figures
from screening.evaluation.judging import evaluate_model
from screening.evaluation.pair_notes import pair_findings, trust_sentence
from screening.methods import QUALITY, Scale
from tests.screening.helpers import run_json

RANDOM = np.random.default_rng(3)
TOTALS = RANDOM.integers(24, 121, 50)
SCORES = TOTALS / 24
OUTPUTS = np.round(20 * SCORES + RANDOM.normal(0, 11, 50))
SDS = RANDOM.uniform(0.4, 0.9, 50)
ERRORS = SDS / np.sqrt(24)
PAIRS = list(combinations(range(50), 2))


def judged(outputs=OUTPUTS, scores=SCORES, sds=SDS, scale=QUALITY):
    scored = [
        {"pvs": f"c{at}", "mos": score, "mos_sd": sd, "n": 24}
        for at, (score, sd) in enumerate(zip(scores.tolist(), sds, strict=False))
    ]
    given = [{"pvs": f"c{at}", "output": x} for at, x in enumerate(outputs.tolist())]
    result = evaluate_model("M", given, scored, "mos", scale=scale).to_result()
    json.dumps(result, allow_nan=False)
    return result


def auc(high, low):
    return stats.mannwhitneyu(high, low).statistic / (len(high) * len(low))


@pytest.mark.parametrize("sign", [1, -1])
def test_kendall_and_krasulas_figures_whichever_way_the_model_runs(sign):
    different, similar = [], []
    for i, j in PAIRS:
        gap = SCORES[i] - SCORES[j]
        significant = abs(gap) / np.sqrt((SDS[i] ** 2 + SDS[j] ** 2) / 24) >= 1.959964
        (different if significant else similar).append(
            (OUTPUTS[i] - OUTPUTS[j]) * (np.sign(gap) or 1)
        )
    b, found = np.array(different), judged(sign * OUTPUTS)
    assert [found[name] for name in ("auc_different", "auc_better", "correct")] == pytest.approx(
        [auc(np.abs(b), np.abs(similar)), auc(b, -b), np.mean(b > 0)]
    )
    x, y = (np.sign([each[i] - each[j] for i, j in PAIRS]) for each in (OUTPUTS, SCORES))
    assert found["kendall"] == pytest.approx(x @ y / np.sqrt((x @ x) * (y @ y)))


def test_pinsons_figures_and_their_sentence():
    gaps = np.array([TOTALS[i] - TOTALS[j] for i, j in PAIRS])
    leads = np.array([OUTPUTS[i] - OUTPUTS[j] for i, j in PAIRS])
    differ, wrong = np.abs(gaps) > 12, leads * gaps < 0
    assert (np.abs(gaps) == 12).any()
    rates = {
        t: (np.mean(differ & wrong & apart), np.mean(~differ & apart))
        for t in (float(Fraction(int(np.ptp(OUTPUTS)) * k, 100)) for k in range(1, 101))
        for apart in [np.abs(leads) >= t]
    }
    ideal = next(t for t, (ranks, splits) in rates.items() if ranks < 0.01 and splits < 0.1)
    practical = next(t for t, both in rates.items() if sum(both) < 0.165)
    false_rankings = np.mean(differ & wrong)
    limits = zip((3.25, 3.95, 5.6, 7.65, 9.95, 12.85), (12, 9, 6, 3, 2, 1), strict=True)
    people = next(n for most, n in limits if 100 * false_rankings <= most)
    found = judged()
    assert [found["ideal_ci"], found["practical_ci"]] == pytest.approx([ideal, practical])
    assert (found["people"], found["pair_notes"]) == (people, ())
    assert trust_sentence(found) == (
        f"A difference of {practical:.2g} in M can be trusted; it ranks like {people} people."
    )


def test_a_model_that_guesses_ranks_worse_than_one_person():
    assert trust_sentence(judged(np.arange(50.0) % 7 + np.arange(50) / 50)).endswith(
        "worse than 1 person."
    )


def test_another_scale_gives_the_same_figures_once_it_is_stated():
    marks, sds = 25 * (SCORES - 1), 25 * SDS
    unstated, stated = judged(scores=marks, sds=sds), judged(OUTPUTS, marks, sds, Scale(0, 100))
    assert (unstated["people"], unstated["pair_notes"]) == (None, ("scale-unknown",))
    assert unstated["auc_better"] == judged()["auc_better"]
    assert all(stated[name] == judged()[name] for name in ("ideal_ci", "practical_ci", "people"))
    assert [one.code for one in pair_findings([stated])] == ["scale-not-1-to-5"]


@pytest.mark.parametrize(
    ("given", "code"),
    [
        ({"outputs": np.exp(5 * SCORES)}, "outputs-bunched"),
        ({"outputs": np.digitize(OUTPUTS, [45, 80]) * 1.0}, "outputs-tied"),
        ({"scores": 3 + SCORES / 6}, "scores-too-close"),
    ],
)
def test_figures_that_would_flatter_a_model_give_a_warning_and_no_sentence(given, code):
    found = judged(**given)
    assert code in found["pair_notes"] and trust_sentence(found) is None


def test_without_pairs_of_a_kind_or_without_sds_krasulas_figures_are_null():
    steps = np.linspace(1, 5, 6)
    exact = pair_figures(steps, steps, np.zeros(6), QUALITY)
    assert (exact.auc_different, exact.correct, exact.pair_notes) == (
        None,
        1,
        ("no-similar-pairs",),
    )
    vague = pair_figures(steps, steps, np.full(6, 9.0), QUALITY)
    assert (vague.correct, vague.pair_notes) == (None, ("no-different-pairs",))
    assert judged(sds=[None] * 50)["auc_better"] is None


def test_a_constant_model_has_no_figures_and_no_sentence():
    found = judged(np.ones(50))
    assert (found["kendall"], found["people"], trust_sentence(found)) == (None, None, None)
    assert found["findings"][0]["code"] == "model-not-evaluated" and not pair_findings([found])


def test_past_the_limit_a_seeded_sample_of_pairs_gives_nearly_the_same(monkeypatch):
    columns = (np.tile(OUTPUTS, 8), np.tile(SCORES, 8), np.tile(ERRORS, 8), QUALITY)
    whole = asdict(pair_figures(*columns))
    monkeypatch.setattr(clip_pairs, "MOST_PAIRS", 30_000)
    sampled = pair_figures(*columns)
    assert (sampled.pairs, sampled.pair_notes) == (30_000, ("pairs-sampled",))
    assert sampled == pair_figures(*columns)
    for name in ("auc_different", "auc_better", "correct"):
        assert getattr(sampled, name) == pytest.approx(whole[name], abs=0.01)


def test_hdtvs_models_get_the_figures_of_the_authors_programs(reference_data):
    files = (reference_data / "hdtv" / name for name in ("superset_scores.csv", "model_scores.csv"))
    models = {model["name"]: model for model in run_json("evaluate", *files)["models"]}
    for name, figures in {
        "Swissqual": {"auc_different": 0.783203, "auc_better": 0.969104, "correct": 0.906763},
        "Tektronix": {"auc_different": 0.738761, "auc_better": 0.94802, "kendall": 0.617953},
        "PSNR": {"ideal_ci": 7.464681, "practical_ci": 3.910071, "people": 1},
    }.items():
        assert {key: models[name][key] for key in figures} == pytest.approx(figures, abs=1e-5)
