"""What stands beside a ranking: the figures over pairs, the other mapping and the breakdown."""

import pytest

from experiments.models.comparison import Evaluation
from screening.formats import InputFile
from tests.markup import text_of
from tests.screening.helpers import run_json
from tests.screening.labs.simulated import outputs_csv, tab_file

PAGE = "/campaigns/sandbox/rankings/"
API = f"/api/v1{PAGE}"
FIGURES = ("rmse", "kendall", "auc_different", "auc_better", "correct", "practical_ci", "people")
AS_FIRST_STORED = {
    "name",
    "missing",
    "unknown",
    "findings",
    "n",
    "fit",
    "spearman",
    "rmse_star",
} | {f"{name}{part}" for name in ("pearson", "rmse", "outlier_ratio") for part in ("", "_ci95")}


@pytest.fixture
def dataset(publish, send):
    send("Alpha", outputs_csv(noise=0.3))
    send("Beta", outputs_csv(noise=0.8))
    return publish("A")


def test_the_portal_gives_the_commands_figures_under_either_mapping(api, dataset, tmp_path):
    scores = api("ilg-a").get(f"/api/v1/experiments/{dataset.experiment_id}/exports/scores.csv")
    (tmp_path / "scores.csv").write_bytes(scores.getvalue())
    (tmp_path / "models.csv").write_text(outputs_csv("A", noise=0.3, heading="Alpha"))
    files = (tmp_path / "scores.csv", tmp_path / "models.csv")
    for mapping in ("cubic", "logistic"):
        offline = run_json("evaluate", *files, "--mapping", mapping, "--by", "src")
        (ranking,) = api("ilg-a").get(API, {"mapping": mapping, "by": "src"}).json()["rankings"]
        ours, (theirs,) = ranking["models"][0], offline["models"]
        assert [ours[key] for key in FIGURES] == pytest.approx([theirs[key] for key in FIGURES])
        assert (ours["trust"], ours["fit"]["mapping"]) == (theirs["trust"], mapping)
        query = {"mapping": mapping, "by": "src"}
        alone = api("ilg-a").get(f"/api/v1/evaluations/{ours['id']}/", query).json()
        for breakdown in (ranking["breakdown"], alone["breakdown"]):
            assert [level["models"][0]["bias"] for level in breakdown["levels"]] == pytest.approx(
                [level["models"][0]["bias"] for level in offline["breakdown"]["levels"]]
            )


def test_an_evaluation_stored_without_the_newer_figures_gets_them(api, web, dataset):
    expected = api("ilg-a").get(API).json()
    for evaluation in Evaluation.objects.all():
        evaluation.result = {key: evaluation.result[key] for key in AS_FIRST_STORED}
        del evaluation.result["fit"]["mapping"]
        evaluation.save()
    assert api("ilg-a").get(API).json() == expected
    assert expected["rankings"][0]["models"][0]["trust"] in text_of(web("ilg-a").get(PAGE).content)


def test_a_page_measures_nothing_that_the_worker_has_stored(web, dataset, monkeypatch):
    monkeypatch.setattr("screening.evaluation.same_clips.figures_of", None)
    assert web("ilg-a").get(PAGE, {"by": "hrc"}).status_code == 200


def test_a_proponent_reads_its_own_sentence_and_no_rivals_breakdown(api, web, dataset):
    (ranking,) = api("proponent-b").get(API, {"by": "src"}).json()["rankings"]
    (own,) = ranking["models"]
    found = {
        (m["name"], m["rank"]) for one in ranking["breakdown"]["levels"] for m in one["models"]
    }
    assert found == {("Beta", None)}
    for path in (PAGE, f"/evaluations/{own['id']}/"):
        text = text_of(web("proponent-b").get(path, {"by": "src", "mapping": "logistic"}).content)
        assert own["trust"] in text and "Bias" in text and "Alpha" not in text


def test_a_superset_is_broken_down_by_experiment_and_an_unknown_factor_is_refused(
    api, web, dataset, publish, pool
):
    pool([dataset, publish("B")])
    pooled, *single = api("ilg-a").get(API, {"by": "experiment"}).json()["rankings"]
    assert {level["level"] for level in pooled["breakdown"]["levels"]} == {"A", "B"}
    assert [each["breakdown"] for each in single] == [None, None]
    assert "src, hrc" in api("ilg-a").get(API, {"by": "colour"}).json()["fields"]["by"][0]
    assert api("ilg-a").get(API, {"mapping": "linear"}).status_code == 400
    assert "cannot be broken down" in web("ilg-a").get(PAGE, {"by": "colour"}).text


def test_a_ranking_is_broken_down_by_a_factor_of_the_votes_on_a_superset_too(
    api, stage, sandbox, send, pool
):
    datasets = []
    for code in "AB":
        header, *rows = (line.split("\t") for line in tab_file(code, 30).decode().splitlines())
        lines = [["codec", *header], *([("old", "new")[int(row[2]) % 2], *row] for row in rows)]
        experiment = stage.register(sandbox, code, by="ilg-a")
        stage.upload(experiment, InputFile("v.tab", "\n".join(map("\t".join, lines)).encode()))
        datasets.append(stage.release(experiment))
    pool(datasets)
    send("Alpha", outputs_csv())
    # The superset is of DMOS, so its six references, which are "old", do not count.
    found = api("ilg-a").get(API, {"by": "codec"}).json()["rankings"]
    assert {
        each["code"]: {one["level"]: one["models"][0]["n"] for one in each["breakdown"]["levels"]}
        for each in found
    } == {"ALL": {"old": 12, "new": 18}, "A": {"old": 12, "new": 12}, "B": {"old": 12, "new": 12}}
