import numpy as np
import pytest

from tests.screening.helpers import codes, column, screened, simulated_table, votes_of


def modelled(votes, **settings):
    return screened(votes, **{"rule": "none", "estimator": "subject-model"} | settings)


def plain_subject_model(table):
    score = np.nanmean(table, axis=1, keepdims=True)
    bias = np.nanmean(table - score, axis=0)
    for _ in range(300):
        v = np.nanstd(table - score - bias, axis=0)
        weight = ~np.isnan(table) / (v**2 + 1e-8)
        score = (np.nansum((table - bias) * weight, axis=1) / weight.sum(axis=1))[:, None]
        bias = np.nanmean(table - score, axis=0)
    error = np.nanstd(table - score - bias, axis=1) / np.sqrt((~np.isnan(table)).sum(axis=1))
    return score.ravel() + bias.mean(), bias - bias.mean(), v, error


def test_bias_is_subtracted_once_without_clipping():
    table = simulated_table(votes_per_pvs=5, bias=0.8)
    bias = np.nanmean(table - np.nanmean(table, axis=1, keepdims=True), axis=0)
    assert np.nanmax(table - bias) > 5
    result = screened(table, rule="none", estimator="bias-removed")
    assert column(result, "bias", "subjects") == pytest.approx(bias)
    assert column(result, "mos") == pytest.approx(np.nanmean(table - bias, axis=1))
    assert column(result, "mos_sd") == pytest.approx(np.nanstd(table - bias, axis=1, ddof=1))


@pytest.mark.parametrize("votes_per_pvs", [None, 18])
def test_a_sound_panel_gets_the_plain_subject_model(votes_per_pvs):
    table = simulated_table(srcs=12, random_voters=3, votes_per_pvs=votes_per_pvs)
    score, bias, inconsistency, error = plain_subject_model(table)
    result = modelled(table)
    assert column(result, "mos") == pytest.approx(score, abs=1e-7)
    assert column(result, "mos_ci95") == pytest.approx(1.96 * error, abs=1e-7)
    assert column(result, "bias", "subjects") == pytest.approx(bias, abs=1e-7)
    assert column(result, "inconsistency", "subjects") == pytest.approx(inconsistency, abs=1e-7)
    assert codes(result) == ["subject-unlike-panel"] * 3 and result["quota"]["valid"] == 24


def test_on_six_subjects_the_guarded_model_is_no_worse_than_plain_mos():
    random = np.random.default_rng(0)
    errors, collapsed = [], 0
    for _ in range(150):
        quality = random.uniform(1, 5, (40, 1))
        seen = random.normal(quality + random.normal(0, 0.3, 6), random.uniform(0.3, 1.0, 6))
        table = np.clip(np.rint(seen), 1, 5)
        result = modelled(table)
        collapsed += "subject-model-collapsed" in codes(result)
        scores = (column(result, "mos"), table.mean(axis=1), plain_subject_model(table)[0])
        errors.append([np.sqrt(np.mean((score - quality.ravel()) ** 2)) for score in scores])
    guarded, mos, unguarded = np.mean(errors, axis=0)
    assert 50 < collapsed < 150
    assert guarded <= mos < unguarded


def test_the_collapse_is_judged_in_steps_of_the_scale():
    table = simulated_table(subjects=3)
    five, hundred = modelled(table), modelled((table - 1) * 25, method="samviq")
    assert codes(five) == codes(hundred) == ["subject-model-collapsed"]
    assert min(column(five, "inconsistency", "subjects")) > 0.2
    assert np.array(column(hundred, "mos")) / 25 + 1 == pytest.approx(column(five, "mos"), abs=1e-5)


def test_a_rejected_subject_has_a_bias_and_an_inconsistency_but_no_weight():
    table = simulated_table(random_voters=1)
    result, score = modelled(table, rule="lpcc"), plain_subject_model(table[:, :23])[0]
    assert column(result, "mos") == pytest.approx(score, abs=1e-7)
    assert result["subjects"][23]["bias"] == pytest.approx(np.mean(table[:, 23] - score))
    assert result["subjects"][23]["inconsistency"] == pytest.approx(np.std(table[:, 23] - score))


def test_under_the_model_dmos_is_still_the_distance_from_the_reference():
    table = simulated_table(random_voters=2)
    score = plain_subject_model(table)[0].reshape(6, 8)
    result = modelled(votes_of(table, 8), method="acr-hr")
    assert column(result, "dmos") == pytest.approx((score - score[:, :1] + 5).ravel(), abs=1e-7)
