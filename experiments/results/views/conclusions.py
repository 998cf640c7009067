"""What an experiment's and a dataset's page say of the results: conclusion, chart and tables."""

from typing import Any

from django.http import HttpRequest

from experiments.charts.results import KINDS
from experiments.common.views.tables import Column, Table
from experiments.models import Analysis
from experiments.results.services import conclusions, figures
from screening.conclusions.options import ComparisonOptions
from screening.conclusions.tables import P_VALUES, ComparisonTable, comparison_tables, factor_title

_DIGITS = {"clips": 0, "n": 0, "rate_percent": 1, "low": 1, "high": 1}
_TEXTS = ("test", "src", "label", "a", "b", "verdict")


def conclusion_context(request: HttpRequest, analysis: Analysis, code: str) -> dict[str, Any]:
    """What `results/parts/conclusion.html` needs as `found`.

    Args:
        request: Its query may hold `chart`, and the options `by`, `rate`, `anchor` and `dimension`.
        analysis: One that has votes, and that the viewer may see.
        code: The experiment's code, with which the charts' files begin.
    """
    asked = _asked(request)
    outcome = conclusions.of_analysis(analysis, asked)
    if outcome.job and outcome.job.pending:
        return {"job": outcome.job}
    results = figures.results_of(analysis, outcome)
    comparison = outcome.result if outcome.result and outcome.result["levels"] else None
    findings = _findings(outcome.result)
    found: dict[str, Any] = {
        "job": outcome.job,
        "comparison": comparison,
        "findings": findings,
        "warnings": len({one["code"] for one in findings if one["severity"] == "warning"}),
        "form": _form(outcome.choices, comparison or {}, results.dimension),
        "is_changed": asked != ComparisonOptions(),
        "kinds": {kind: KINDS[kind].title for kind in results.kinds},
        "tables": [
            (shown, _table(request, f"compared-{name}", shown))
            for name, shown in (comparison_tables(comparison) if comparison else {}).items()
        ],
    }
    if results.kinds:
        kind = (
            request.GET["chart"] if request.GET.get("chart") in results.kinds else results.kinds[0]
        )
        found |= {
            "kind": kind,
            "chart": figures.labelled(results.chart(kind), analysis.experiment.campaign),
            "shows": KINDS[kind].shows,
            "file_name": f"{code} {results.dimension or ''} {kind}",
        }
    return found


def _asked(request: HttpRequest) -> ComparisonOptions:
    """The options in the query, without those that the form sent for another factor or no rate."""
    by, rate, anchor, dimension, shown_by = (
        request.GET.get(name, "").replace("\0", "")[:255] or None
        for name in ("by", "rate", "anchor", "dimension", "shown_by")
    )
    if shown_by and shown_by != by:
        rate = anchor = None
    return ComparisonOptions(by, rate, anchor if rate or not shown_by else None, dimension)


def _findings(comparison: dict[str, Any] | None) -> list[dict[str, Any]]:
    """The comparison's findings. That there is nothing to compare is no fault, but a note."""
    if comparison is None:
        return []
    errors = figures.errors_in_options(comparison)
    return [
        finding
        if finding in errors or finding["severity"] != "error"
        else finding | {"severity": "info"}
        for finding in comparison["findings"]
    ]


def _form(
    choices: dict[str, Any], comparison: dict[str, Any], dimension: str | None
) -> list[dict[str, Any]]:
    """The lists from which to choose another comparison, each with the `chosen` value."""
    by, rate = comparison.get("by"), comparison.get("rate")
    rates = {name: name for name in choices["rate"] if name != by}
    levels = {str(row["level"]): row["label"] for row in comparison.get("levels", ())}
    lists = [
        ("dimension", "Dimension", {name: name for name in choices["dimension"]}, dimension),
        ("by", "Compare by", {name: factor_title(name) for name in choices["by"]}, by),
        ("rate", "Rate", {"": "none", **rates} if rates else {}, rate or ""),
        ("anchor", "Anchor", levels if rate else {}, str(comparison.get("anchor"))),
    ]
    if all(len(options) < 2 for _, _, options, _ in lists):
        return []
    return [
        {"name": name, "label": label, "options": list(options.items()), "chosen": chosen}
        for name, label, options, chosen in lists
        if options
    ]


def _table(request: HttpRequest, name: str, shown: ComparisonTable) -> Table:
    def column(key: str, title: str) -> Column:
        if key in _TEXTS:
            return Column(key, title)
        return Column(key, title, "p" if key in P_VALUES else "number", _DIGITS.get(key, 2))

    columns = [column(key, title) for key, title in shown.columns.items()]
    return Table(request, name, shown.caption, columns, shown.rows, per_page=20)
