"""Outputs and SDs that cannot be right draw a warning, and honest ones draw none."""

import numpy as np
import pytest

from screening.analysis import analyse
from screening.evaluation.far_outputs import implausible_values
from screening.evaluation.judging import evaluate_model
from screening.evaluation.spreads import implausible_sds
from screening.planning.simulated import simulated_votes, true_quality
from screening.settings import Settings

RANDOM = np.random.default_rng(0)
UNIT = RANDOM.random(60)
PSNR = 24 + 22 * UNIT
MSE = RANDOM.lognormal(4, 1.5, 60)


def rows_of(outputs, hrc="1"):
    return [{"pvs": f"c{at}", "hrc": hrc, "output": float(x)} for at, x in enumerate(outputs)]


@pytest.mark.parametrize(
    ("honest", "planted"),
    [
        (PSNR, [-999]),
        (PSNR, [9999] * 100),
        (PSNR, [-999, -99, 9999]),
        (PSNR, [0]),
        (PSNR, [3412.5]),
        (UNIT, [-1] * 5),
        (100 * UNIT, [-1]),
        (np.rint(1 + 4 * UNIT), [-1]),
        (UNIT - 0.5, [-999]),
        (MSE, [-999]),
        (MSE, [1e30]),
    ],
)
def test_a_value_absurdly_far_from_the_others_is_found(honest, planted):
    assert implausible_values(rows_of([*honest, *planted])) == sorted(set(planted))


@pytest.mark.parametrize(
    "outputs",
    [
        255**2 / 10 ** (PSNR / 10),
        [0, *MSE],
        RANDOM.lognormal(7, 2, 200),
        [200, 500, 1000, 2000, 4000, 50_000] * 8,
        np.clip(3 * UNIT - 1.5, -1, 1),
        [-1, 0, 1, 2, 3],
        [0, 1] * 10,
        [3.0] * 10,
        [],
    ],
)
def test_honest_outputs_are_left_alone(outputs):
    assert implausible_values(rows_of(outputs)) == []


def test_a_reference_may_lie_apart_unless_it_holds_a_code():
    def with_reference(output):
        return implausible_values([*rows_of(PSNR), *rows_of([output], hrc="0")])

    assert (with_reference(0), with_reference(1.5e6), with_reference(-999)) == ([], [], [-999])


def test_the_warning_names_the_model_and_the_clip_and_offers_a_way_out():
    scored = [{"pvs": f"c{at}", "mos": 1 + 4 * x, "mos_ci95": 0.2} for at, x in enumerate(UNIT)]
    (finding,) = evaluate_model("PSNR", rows_of([-999, *PSNR[1:]]), scored, "mos").findings
    assert finding.code == "output-implausible"
    assert finding.message.startswith("PSNR gives -999 for 1 clip (c0)")
    assert [choice.options for choice in finding.choices] == [{"missing": ["-999"]}]


def scores(method="acr", **options):
    votes = simulated_votes(method, noise=0.7, **options)
    result = analyse(votes, Settings(method, rule="none")).to_json()
    return result["stimuli"], result["score"]


def rescaled(rows, columns, gain, offset=0):
    return [row | {name: gain * row[name] + offset for name in columns} for row in rows]


@pytest.mark.parametrize(
    ("method", "column", "gain", "offset", "size"),
    [
        ("acr", "mos", 25, -25, "small"),
        ("acr", "mos", 2.5, -2.5, "small"),
        ("acr", "mos", 0.25, -0.25, "large"),
        ("samviq", "mos", 0.04, 1, "large"),
        ("samviq", "mos", 0.01, 0, "large"),
        ("acr", "mos_sd", 25, 0, "large"),
        ("samviq", "mos_sd", 0.04, 0, "small"),
    ],
)
def test_sds_on_another_scale_than_the_scores_draw_a_warning(method, column, gain, offset, size):
    rows, score = scores(method)
    (finding,) = implausible_sds(rescaled(rows, [column], gain, offset), score)
    assert finding.code == "sd-implausible"
    assert f"too {size}" in finding.message


@pytest.mark.parametrize("method", ["acr", "acr-hr", "dcr", "ccr", "samviq", "dscqs"])
@pytest.mark.parametrize("spread", [1, 0.2, 0])
def test_true_sds_draw_none_however_close_the_clips(method, spread):
    rows, score = scores(method, quality=4 + spread * (true_quality(6, 8) - 4))
    assert implausible_sds(rows, score) == []


@pytest.mark.parametrize("gain", [25, 0.2])
def test_scores_and_sds_that_were_rescaled_together_draw_none(gain):
    rows, score = scores()
    assert implausible_sds(rescaled(rows, ["mos", "mos_sd"], gain), score) == []


def test_a_table_without_sds_is_judged_by_its_intervals():
    rows = [row | {"mos_sd": None} for row in scores()[0]]
    assert [len(implausible_sds(rescaled(rows, ["mos"], gain), "mos")) for gain in (1, 20)] == [
        0,
        1,
    ]


def test_the_one_experiment_whose_sds_are_off_is_named():
    rows, score = scores()
    table = [row | {"experiment": "A"} for row in rescaled(rows, ["mos", "mos_sd"], 20)]
    table += [row | {"experiment": "B"} for row in rescaled(rows, ["mos"], 20)]
    (finding,) = implausible_sds(table, score)
    assert finding.message.startswith("The SDs of B,")
