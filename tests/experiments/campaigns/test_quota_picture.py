"""The picture of the quota across labs, and its numbers."""

from importlib import import_module

import pytest
from django.apps import apps

from experiments.charts import to_svg
from experiments.charts.quota import Progress, quota_across_labs
from experiments.models import Analysis
from screening.planning.simulated import simulated_votes
from screening.quota import Quota
from tests.sheets import sheet


@pytest.fixture
def two_labs(owner, as_):
    """Lab has 10 valid subjects and a random voter; Lab-B has 8."""
    owner.patch(labs=["lab", "lab-b"])
    as_("lab").upload(sheet(range(1, 12), random_voters=[3]))
    as_("lab-b").upload(sheet(range(21, 29)))


def picture(web, name="ilg-a"):
    return web(name).get("/campaigns/sandbox/").context["quota_chart"]


def bars(chart):
    parts = chart.panels[0]["layer"][1]["data"]["values"]
    return [(part["lab"], part["from"], part["to"]) for part in parts]


def test_labs_that_feed_one_experiment_share_one_bar(two_labs, web, lab):
    assert bars(picture(web)) == [("Lab", 0, round(10 / 24, 4)), ("Lab-B", round(10 / 24, 4), 0.75)]
    assert picture(web).numbers.rows == [["SIM", "", 24, 18, 18, 6, "", 10, 8]]
    assert "Lab: 10, Lab-B: 8" in web("lab").get("/campaigns/sandbox/").text
    assert lab.get().json()["valid_by_lab"] == {"lab": 10, "lab-b": 8}


def test_where_subjects_rate_some_pvss_the_least_rated_counts(web, lab):
    halves = sheet(range(1, 31)).astype(object)
    for subject in range(1, 31):
        halves.loc[halves["SRC Num"] % 2 == subject % 2, str(subject)] = None
    lab.upload(halves)
    assert lab.get().json()["quota"]["valid"] == 30
    assert bars(picture(web)) == [("Lab", 0, 15 / 24)]
    assert "15 of 24 per PVS" in to_svg(picture(web), 600)
    assert "15 of 24 per PVS" in web("lab").get("/").text


def test_with_several_dimensions_the_labs_add_up_to_the_lowest_count(stage, sandbox):
    experiment = stage.register(sandbox, "3D", dimensions=["quality", "comfort"])
    votes = simulated_votes(subjects=12, dimensions=["quality", "comfort"])
    stage.upload(experiment, votes.take((votes.subject > 1) | (votes.dimension == 0)))
    assert experiment.analysis.valid_by_lab == {"lab": 10}


def test_who_only_gets_the_dataset_sees_no_labs_counts(stage, complete, as_, web):
    stage.release(complete)
    assert as_("observer").get().json()["valid_by_lab"] is None
    assert "quota_chart" not in web("observer").get("/campaigns/sandbox/").context


def test_the_upgrade_counts_the_labs_of_earlier_analyses(two_labs, lab):
    Analysis.objects.update(valid_by_lab=None)
    import_module("experiments.migrations.0009_due_dates").count_valid_by_lab(apps, None)
    assert lab.get().json()["valid_by_lab"] == {"lab": 10, "lab-b": 8}


def test_more_labs_than_colours_keep_their_numbers():
    by_lab = {f"Lab {number}": 2 for number in range(9)}
    chart = quota_across_labs([Progress("E", "", Quota(24, 18, 6, 6), by_lab)])
    assert [lab for lab, _, _ in bars(chart)].count("Other labs") == 3
    assert chart.numbers.rows[0][-9:] == [2] * 9
