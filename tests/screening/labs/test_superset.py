from dataclasses import replace

import pytest

from screening.findings import InputError
from screening.labs.recipe import LeftOut, Recipe, SupersetSource
from screening.labs.superset import build_superset
from tests.screening.labs.simulated import source, true_quality

RECIPE = Recipe("mos", common_src=("11", "12"))
KIND, HARSH = source("A", 0.8, 1.0), source("B", 1.2, -1.0)


def changed(original, **by_clip):
    rows = [row | by_clip.get(f"c{row['src']}_{row['hrc']}", {}) for row in original.stimuli]
    return SupersetSource(original.id, rows)


def owners(superset, src):
    return [row["experiment"] for row in superset.stimuli if row["src"] == src]


def test_two_distorted_scales_map_back_onto_the_true_one_and_spreads_follow_the_gain():
    superset = build_superset([KIND, HARSH], RECIPE)
    assert (superset.lines["A"].gain, superset.lines["A"].offset) == pytest.approx((1.25, -1.25))
    assert [row["mos"] for row in superset.stimuli] == pytest.approx(
        [true_quality(int(row["src"]), int(row["hrc"])) for row in superset.stimuli]
    )
    first = superset.stimuli[0]
    assert (first["mos_sd"], first["mos_ci95"]) == pytest.approx((0.625, 0.25))
    assert len(superset.stimuli) == 20


def test_references_neither_bend_the_line_nor_appear():
    superset = build_superset([changed(KIND, c11_0={"mos": 1.0}), HARSH], RECIPE)
    assert superset.lines["A"].gain == pytest.approx(1.25)
    assert "0" not in {row["hrc"] for row in superset.stimuli}


def test_the_best_fitting_experiment_keeps_the_common_clips_unless_another_is_named():
    sources = [changed(KIND, c11_2={"mos": 3.0}), HARSH, source("C")]
    assert set(owners(build_superset(sources, RECIPE), "11")) == {"B"}
    assert owners(build_superset(sources, replace(RECIPE, keep="A")), "11") == ["A"] * 5


def test_a_clip_left_out_goes_from_its_own_experiment_only():
    recipe = replace(RECIPE, leave_out=(LeftOut("A", "01", "2"),))
    assert owners(build_superset([KIND, HARSH], recipe), "1") == ["A"] * 4 + ["B"] * 5


def test_a_common_clip_left_out_leaves_every_fit():
    recipe = replace(RECIPE, leave_out=(LeftOut("A", "11", "2"),))
    superset = build_superset([changed(KIND, c11_2={"mos": 1.0}), HARSH], recipe)
    assert superset.lines["A"].gain == pytest.approx(1.25)
    assert len(owners(superset, "11")) == 4


def test_a_common_clip_that_the_kept_experiment_lacks_comes_from_another():
    superset = build_superset(
        [changed(KIND, c11_2={"mos": None}), HARSH], replace(RECIPE, keep="A")
    )
    assert sorted(owners(superset, "11")) == ["A", "A", "A", "A", "B"]
    assert "SRC 11 HRC 2" in superset.findings[0].message


def test_the_common_set_may_be_a_list_of_clips():
    clips = (("11", "1"), ("11", "3"), ("12", "5"))
    superset = build_superset([KIND, HARSH], Recipe("mos", common_clips=clips))
    assert (len(superset.common), len(superset.stimuli)) == (3, 27)


def test_one_dimension_is_mapped_at_a_time():
    def in_3d(plain):
        rows = [row | {"dimension": name} for name in ("depth", "comfort") for row in plain.stimuli]
        return SupersetSource(plain.id, rows)

    sources = [in_3d(KIND), in_3d(HARSH)]
    with pytest.raises(InputError, match="holds one dimension, and A rates depth, comfort"):
        build_superset(sources, RECIPE)
    superset = build_superset(sources, replace(RECIPE, dimension="comfort"))
    assert [row["dimension"] for row in superset.stimuli] == ["comfort"] * 20


@pytest.mark.parametrize(
    ("sources", "changes", "cause"),
    [
        ([KIND], {}, "at least two experiments"),
        ([KIND, KIND], {}, "A is given 2 times"),
        ([KIND, source("B", srcs=(1, 2))], {}, "Too few common clips.*A has 10, B has 0"),
        ([KIND, HARSH], {"keep": "Z"}, "no experiment Z"),
        ([KIND, HARSH], {"common_src": ("11", "21")}, "common SRC 21"),
        ([KIND, HARSH], {"leave_out": (LeftOut("A", "1", "9"),)}, "no A SRC 1 HRC 9"),
        ([KIND, HARSH], {"score": "dmos"}, "A has no DMOS"),
        ([HARSH, source("C", -0.5, 5)], {}, "C cannot .* fall where"),
        ([HARSH, source("C", 0, 3)], {}, "C cannot .* do not vary"),
        ([changed(KIND, c11_2={"hrc": "1"}), HARSH], {}, "several PVSs .* SRC 11 HRC 1"),
    ],
)
def test_what_cannot_be_pooled_is_refused_with_the_cause(sources, changes, cause):
    with pytest.raises(InputError, match=cause):
        build_superset(sources, replace(RECIPE, **changes))
