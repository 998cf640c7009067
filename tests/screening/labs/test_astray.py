"""A common clip far off its experiment's line is named, with the experiment."""

from dataclasses import replace

import numpy as np
import pytest

from screening.labs.recipe import LeftOut, Recipe
from screening.labs.superset import build_superset
from screening.labs.tables import superset_sentence
from screening.methods import Scale
from tests.screening.labs.simulated import source

RECIPE = Recipe("mos", ("11", "12", "13", "14"))


def experiments(names, error, gain=1):
    """Experiment B scores SRC 12 HRC 3 too high by `error`."""
    made = [source(name, gain, srcs=(1, 11, 12, 13, 14)) for name in names]
    made[1].stimuli[15]["mos"] += error
    return made


def astray(sources, recipe=RECIPE):
    findings = build_superset(sources, recipe).findings
    return [finding.message for finding in findings if finding.code == "common-clip-astray"]


def test_the_clip_and_its_experiment_are_named_with_the_distance():
    sources = experiments("ABCD", 1.9)
    scores = [[row["mos"] for row in each.stimuli[6:] if row["hrc"] != "0"] for each in sources]
    means = np.mean(scores, axis=0)
    distance = np.abs(np.polyval(np.polyfit(scores[1], means, 1), scores[1]) - means).max()
    (message,) = astray(sources)
    assert f"SRC 12 HRC 3 lies {distance:.2f} off the line of B," in message
    assert "1 common clip astray" in superset_sentence(build_superset(sources, RECIPE).to_json())


def test_sound_experiments_that_the_mean_drags_off_their_lines_are_not_blamed():
    assert "Probably B played" in astray(experiments("ABC", 2.9))[0]


def test_of_two_experiments_either_may_be_at_fault():
    assert "Probably A or B played" in astray(experiments("AB", 2.5))[0]


@pytest.mark.parametrize(("error", "warnings"), [(15, 0), (45, 1)])
@pytest.mark.parametrize("scale", [Scale(0, 100), None])
def test_the_limit_follows_the_scale(error, warnings, scale):
    sources = [replace(each, scale=scale) for each in experiments("ABCD", error, gain=20)]
    assert len(astray(sources)) == warnings


def test_leaving_the_clip_out_ends_the_warning():
    recipe = replace(RECIPE, leave_out=(LeftOut("B", "12", "3"),))
    assert astray(experiments("ABCD", 1.9), recipe) == []
