"""A dataset's results as one Excel file. It is made on request, and is no part of the release."""

from collections.abc import Iterator
from typing import Any

from experiments.common import guards
from experiments.models import Analysis, Dataset
from experiments.releases.citation import citation_text, labelled_title
from experiments.releases.packaging import archive_name
from experiments.results.services import conclusions, exports
from screening.conclusions.options import ComparisonOptions
from screening.conclusions.tables import comparison_tables
from screening.formats import writers
from screening.labs import tables

Line = tuple[str, Any]


def results_workbook(dataset: Dataset) -> exports.Export:
    """Make the workbook: a summary, the comparison that fits the design, and all scores.

    Raises:
        Gone: The dataset is withdrawn.
    """
    guards.require_not_withdrawn(dataset)
    lines, sheets = (
        _of_experiment(dataset.review.analysis, dataset.code)
        if dataset.review
        else _of_superset(dataset)
    )
    summary = [
        ("Dataset", f"{dataset}: {labelled_title(dataset.facts)}"),
        *lines,
        ("Cite it as", citation_text(dataset.facts)),
        ("SHA-256 of the release", dataset.sha256),
    ]
    content = writers.table_xlsx({"Summary": (["About these results", ""], summary), **sheets})
    name = archive_name(dataset.code, dataset.version).removesuffix(".zip")
    return exports.Export(f"{name}_results.xlsx", content, exports.MEDIA_TYPES["xlsx"])


def _of_experiment(analysis: Analysis, code: str) -> tuple[list[Line], exports.Sheets]:
    lines: list[Line] = []
    rows: dict[str, list[dict[str, Any]]] = {}
    for dimension, comparison in _comparisons(analysis):
        lead = f"Conclusion on {dimension}" if dimension else "Conclusion"
        if comparison is None:
            lines.append((lead, "The comparison is not ready. Fetch this file again later."))
        elif comparison["levels"]:
            lines.append((lead, comparison["summary"]))
            lines += [(one["severity"].title(), one["message"]) for one in comparison["findings"]]
            named = {"Dimension": dimension} if dimension else {}
            for name, table in comparison_tables(comparison).items():
                lines.append((name.title(), f"{table.caption}. {table.explanation}"))
                rows.setdefault(name.title(), []).extend(
                    named | {heading: row[key] for key, heading in table.columns.items()}
                    for row in table.rows
                )
    if doubt := analysis.doubt:
        lines.insert(0, ("Warning", doubt.statement))
    sheets: exports.Sheets = {}
    for title, own in rows.items():
        header = list(dict.fromkeys(heading for row in own for heading in row))
        sheets[title] = header, [list(map(row.get, header)) for row in own]
    lines.append(("Scores", analysis.result["meaning"]))
    return lines, sheets | exports.score_sheets(code, analysis.with_hrcs_described(analysis.result))


def _comparisons(analysis: Analysis) -> Iterator[tuple[str | None, dict[str, Any] | None]]:
    for name in [dimension["name"] for dimension in analysis.result["dimensions"]] or [None]:
        yield name, conclusions.of_analysis(analysis, ComparisonOptions(dimension=name)).result


def _of_superset(dataset: Dataset) -> tuple[list[Line], exports.Sheets]:
    result = dataset.superset.result
    direction = tables.direction(result["score"], dataset.facts["method"])
    shown = {"Per PVS": tables.scores_table(result), "Fits": tables.fits_table(result)}
    sheets: exports.Sheets = {title: (one.header, one.rows) for title, one in shown.items()}
    return [("Scores", f"{tables.superset_sentence(result)} {direction}")], sheets
