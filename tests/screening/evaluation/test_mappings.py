import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.special import expit

from screening.evaluation.logistic import fit_logistic
from screening.evaluation.mappings import fit_from_json, fit_to_json
from screening.evaluation.ranking import mapping_findings, rank
from tests.screening.helpers import run, run_json

X = np.linspace(20, 50, 60)
NOISE = np.random.default_rng(0).normal(0, 1, 60)


def logistic(x, a, b, c, d):
    return a + (b - a) * expit(c * (x - d))


@pytest.mark.parametrize("truth", [(1, 5, 0.4, 33), (4.5, 1.2, 0.3, 40), (1, 5, 3, 23)], ids=str)
@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
def test_the_fit_equals_a_search_that_starts_at_the_truth(truth, unit):
    scores = logistic(X, *truth) + 0.1 * NOISE
    best, _ = curve_fit(logistic, X, scores, truth)
    fit = fit_from_json(fit_to_json(fit_logistic(unit * X, scores)))
    assert fit(unit * X) == pytest.approx(logistic(X, *best), abs=1e-3)
    assert fit.rising == (truth[1] > truth[0])


@pytest.mark.parametrize("scores", [X / 10, np.exp(X / 8) / 100, 5 - np.exp(-X / 4) * 500, X > 31])
def test_a_line_an_exponential_and_a_step_are_fitted_as_limits(scores):
    assert fit_logistic(X, 1.0 * scores)(X) == pytest.approx(1.0 * scores, abs=2e-3)


def found_for(**rmses):
    results = [
        {"name": name, "n": 200, "missing": [], "rmse": cubic}
        | {"rmse_by_mapping": {"cubic": cubic, "logistic": other}}
        for name, (cubic, other) in rmses.items()
    ]
    return [finding.severity for finding in mapping_findings(rank(results))]


def test_a_change_of_places_is_a_warning_only_where_it_matters():
    assert found_for(a=(0.4, 0.3), b=(0.5, 0.5)) == []
    assert found_for(a=(0.3, 0.3), b=(0.5, 0.51), c=(0.51, 0.5)) == ["info"]
    assert found_for(a=(0.3, 0.3), b=(0.5, 0.5), c=(0.7, 0.49)) == ["warning"]
    assert found_for(a=(0.5, 0.51), b=(0.51, 0.5)) == ["warning"]


def test_the_command_ranks_by_the_mapping_asked_for_and_says_that_it_matters(tmp_path):
    mos = logistic(X, 1, 5, 0.9, 35)
    columns = enumerate(zip(mos, X, mos + 0.15 * NOISE, strict=True))
    rows = [(f"c{at},{y},0.6,24\n", f"c{at},{x},{noisy}\n") for at, (y, x, noisy) in columns]
    files = (tmp_path / "scores.csv", tmp_path / "models.csv")
    for at, header in enumerate(("pvs,mos,mos_sd,n\n", "pvs,curved,noisy\n")):
        files[at].write_text(header + "".join(row[at] for row in rows))
    by_cubic, by_logistic = (
        run_json("evaluate", *files, *flags) for flags in ((), ("--mapping", "logistic"))
    )
    assert [model["rank"] for model in by_cubic["models"]] == [2, 1]
    assert [model["rank"] for model in by_logistic["models"]] == [1, 2]
    assert by_logistic["models"][0]["rmse"] == pytest.approx(0, abs=1e-6)
    (finding,) = by_cubic["findings"]
    assert "curved ranks 2 under the cubic and 1 under the logistic" in finding["message"]
    assert by_logistic["findings"][0]["code"] == finding["code"] == "ranking-depends-on-mapping"
    assert run("evaluate", *files).stdout.startswith(by_cubic["models"][1]["trust"])
