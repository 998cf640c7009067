"""The results with which a dataset's page leads."""

from typing import Any

from django.http import HttpRequest

from experiments.charts.scores import superset_scores
from experiments.models import Dataset
from experiments.results.services import figures
from experiments.results.views.conclusions import conclusion_context
from screening.labs import tables


def results_context(request: HttpRequest, dataset: Dataset) -> dict[str, Any]:
    """The `lead` sentence, and `found` for `results/parts/conclusion.html`. Empty if withdrawn."""
    if dataset.withdrawn_at:
        return {}
    if dataset.review:
        analysis = dataset.review.analysis
        found = conclusion_context(request, analysis, f"{dataset.code} v{dataset.version}")
        comparison = found.get("comparison") or {}
        return {"lead": comparison.get("conclusion"), "doubt": analysis.doubt, "found": found}
    result = dataset.superset.result
    chart = superset_scores(
        result, tables.higher_is_better(result["score"], dataset.facts["method"])
    )
    found = {
        "chart": chart and figures.labelled(chart, dataset.campaign),
        "shows": "Each clip's score on the common scale, with its 95% interval",
        "file_name": f"{dataset.code} v{dataset.version} scores",
    }
    return {"lead": tables.superset_sentence(result), "found": found}
