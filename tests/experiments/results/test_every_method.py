"""Each method, rule and estimator goes from an upload to a release that verifies."""

import csv
import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from experiments.releases.verification import verify
from experiments.workflow.services import experiments
from screening.formats import InputFile
from screening.formats.writers import table_csv
from screening.planning.simulated import simulated_votes
from tests.screening.helpers import table_of


@pytest.fixture(autouse=True)
def reports_without_charts(monkeypatch):
    monkeypatch.setattr("experiments.releases.rendering.to_svg", lambda spec, width: "")


@pytest.fixture
def released(stage, sandbox, users, api, web):
    """Gives the release's screening and its scores, once the release verifies."""

    def release(method, votes, override=None, **voting):
        experiment = stage.register(sandbox, "SIM", method=method, **voting)
        if override:
            actor = users["ilg-a"]
            experiments.override(actor=actor, experiment=experiment, reason="A trial", **override)
        for lab, own in votes.items() if isinstance(votes, dict) else [("lab", votes)]:
            upload = stage.upload(experiment, own, by=lab)
            assert upload.status == "accepted", upload.reading["findings"]
        dataset = stage.release(experiment)
        content = api("proponent-b").get(f"/api/v1/datasets/{dataset.pk}/download/").getvalue()
        outcome = verify(content)
        assert outcome.verified, outcome.findings
        files = zipfile.ZipFile(io.BytesIO(content))
        result = json.loads(files.read("screening.json"))
        direction = f"igher is {'better' if result['higher_is_better'] else 'worse'}"
        assert direction in files.read("report.html").decode()
        assert direction in web("lab").get(f"/experiments/{experiment.pk}/scores/").text
        for tab in ("review", "second-opinion"):
            assert web("ilg-a").get(f"/experiments/{experiment.pk}/{tab}/").status_code == 200
        rows = csv.DictReader(io.StringIO(files.read("scores.csv").decode("utf-8-sig")))
        rows = sorted(rows, key=lambda row: (row.get("dimension"), row["pvs"]))
        return result, [float(row[result["score"]]) for row in rows]

    return release


def panel(method, **options):
    """24 sound subjects and a random voter."""
    return simulated_votes(method, subjects=25, random_voters=1, noise=0.35, **options)


def valid_mean(result, table):
    return table[:, [row["status"] == "valid" for row in result["subjects"]]].mean(axis=1)


@pytest.mark.parametrize(
    ("method", "rule"), [("acr", "lpcc"), ("dcr", "lpcc"), ("samviq", "bt1788"), ("dscqs", "bt500")]
)
def test_a_mean_of_votes_is_released(released, method, rule):
    result, scores = released(method, panel(method))
    assert result["rule"] == rule
    assert scores == pytest.approx(valid_mean(result, table_of(panel(method))))


def test_ccr_is_released_with_its_order_removed(released):
    votes = panel("ccr")
    result, scores = released("ccr", votes)
    impairment = table_of(replace(votes, value=-votes.value * votes.order))
    assert scores == pytest.approx(impairment[:, :24].mean(axis=1))
    assert result["higher_is_better"] is False


def test_ccr_without_references_is_released_as_preferences(released):
    votes = simulated_votes("ccr")
    votes = replace(
        votes, stimuli=tuple(replace(one, against="other.avi") for one in votes.stimuli)
    )
    result, scores = released("ccr", votes)
    assert (result["rule"], result["score"]) == ("none", "mos")
    assert scores == pytest.approx(
        table_of(replace(votes, value=votes.value * votes.order)).mean(axis=1)
    )


@pytest.mark.parametrize("crush", [False, True])
def test_acr_hr_is_released_crushed_or_not(released, crush):
    cube = table_of(panel("acr-hr"))[:, :24].reshape(6, 8, 24)
    dv = cube - cube[:, :1] + 5
    assert dv.max() > 5
    dv = np.where(dv > 5, 7 * dv / (2 + dv), dv) if crush else dv
    assert released("acr-hr", panel("acr-hr"), crush=crush)[1] == pytest.approx(
        dv.mean(axis=2).ravel()
    )


def test_a_scale_of_nine_levels_is_released(released):
    votes = replace(panel("acr"), value=2 * panel("acr").value - 1)
    _, scores = released("acr", votes, scale={"low": 1, "high": 9})
    assert scores == pytest.approx(table_of(votes)[:, :24].mean(axis=1))


def file_of(table, headings, cells):
    """A row per vote, which `cells` turns into what the lab wrote."""
    rows = [(who + 1, f"clip{at:02}", *cells(vote)) for (at, who), vote in np.ndenumerate(table)]
    return InputFile("votes.csv", table_csv(("subject", "pvs", *headings), rows))


def test_votes_in_the_experiments_own_words_are_released(released):
    words, table = ["nul", "faible", "moyen", "bien", "superbe"], table_of(panel("acr"))
    file = file_of(table, ["vote"], lambda vote: [words[int(vote) - 1]])
    _, scores = released("acr", file, scale={"labels": words})
    assert scores == pytest.approx(table[:, :24].mean(axis=1))


def test_dscqs_given_as_two_marks_is_released_as_their_difference(released):
    marks = table_of(panel("samviq"))
    file = file_of(marks, ["reference mark", "test mark"], lambda mark: [90, int(mark)])
    result, scores = released("dscqs", file)
    assert scores == pytest.approx(valid_mean(result, 90 - marks))


def test_each_dimension_of_a_3d_test_is_released(released):
    names = ["image quality", "visual comfort"]
    votes = panel("acr", dimensions=names)
    result, scores = released("acr", votes, dimensions=names)
    tables = [table_of(votes.take(votes.dimension == code))[:, :24] for code in (0, 1)]
    assert scores == pytest.approx(np.vstack(tables).mean(axis=1))
    assert [row["name"] for row in result["dimensions"]] == names


@pytest.mark.parametrize("estimator", ["bias-removed", "subject-model"])
def test_an_estimators_scores_are_released(released, estimator):
    votes = simulated_votes(subjects=30, votes_per_pvs=27, bias=0.4)
    result, scores = released("acr", votes, {"estimator": estimator, "rule": "bt1788"})
    assert (result["estimator"], result["rule"]) == (estimator, "bt1788")
    assert 0.01 < np.abs(scores - np.nanmean(table_of(votes), axis=1)).max() < 0.2


def test_two_labs_choices_are_released_as_strengths(released):
    halves = {
        lab: simulated_votes(
            "2afc", srcs=3, hrcs=2, subjects=12, first_subject=first, quality=np.tile([1.0, 0], 3)
        )
        for lab, first in (("lab", 1), ("lab-b", 13))
    }
    result, scores = released("2afc", halves, labs=("lab", "lab-b"))
    winners = [np.where(half.value == 1, half.stimulus, half.second) for half in halves.values()]
    wins = np.bincount(np.concatenate(winners))
    assert scores == pytest.approx(np.log(wins / (24 - wins)) / 2)
    assert len(result["pair_comparison"]["between_labs"]) == 3
