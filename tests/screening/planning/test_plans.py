import json

import pytest
from scipy.stats import ttest_rel

from screening.planning.fields import BadValues, specs
from screening.planning.pretest import Rating, pretest
from screening.plans import PLANS, Plan
from screening.rules import RULES
from screening.scores import ESTIMATORS


@pytest.mark.parametrize("plan", PLANS.values(), ids=PLANS)
def test_a_plan_survives_storage_and_an_edit_that_changes_nothing(plan):
    assert Plan.from_json(json.loads(json.dumps(plan.to_json()))) == plan
    assert plan.edited(json.loads(json.dumps(plan.values()))) == plan


def test_a_plan_can_name_every_rule_and_estimator():
    assert set(specs(Plan)["rule"].choices) == set(RULES)
    assert set(specs(Plan)["estimator"].choices) == set(ESTIMATORS)


def test_an_edit_reaches_the_screening():
    settings = PLANS["avhd"].edited({"required": "12", "r1": "0,6"}).settings()
    assert (settings.required, settings.r1, settings.exactly) == (12, 0.6, True)


def test_every_bad_value_is_named_at_once():
    bad = {"required": 1, "r1": "nan%", "fps": "60 to 23", "rule": "x", "what": 1, "scans": [[]]}
    with pytest.raises(BadValues) as refused:
        PLANS["avhd"].edited(bad)
    assert refused.value.by_field.keys() == bad.keys()


FLAT, UP, DOWN = [3, 4, 3, 4, 3, 3], [4, 5, 5, 5, 4, 3], [2, 2, 2, 3, 1, 3]
ABOUT_THE_SAME = [3, 3, 3, 4, 4, 2]


@pytest.mark.parametrize(
    ("comfort", "experience", "keep"),
    [(ABOUT_THE_SAME, UP, True), (DOWN, UP, False), (UP, ABOUT_THE_SAME, False), (UP, DOWN, False)],
)
def test_a_reference_is_kept_when_3d_is_as_comfortable_and_better(comfort, experience, keep):
    result = pretest(list(map(Rating, comfort, FLAT, experience, FLAT)))
    assert result.keep is keep
    assert result.comfort_p == pytest.approx(ttest_rel(comfort, FLAT).pvalue)
    assert result.experience_p == pytest.approx(ttest_rel(experience, FLAT).pvalue)


def test_a_unanimous_pretest_has_an_answer():
    assert pretest([Rating(4, 4, 5, 3)] * 3).keep
