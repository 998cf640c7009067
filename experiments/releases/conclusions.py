"""The part of a report that says what the test found."""

from collections.abc import Mapping
from typing import Any

from experiments.charts.results import KINDS, Results, Screened
from experiments.releases.rendering import figure, table
from screening.analysis import Analysis
from screening.conclusions.comparing import compare
from screening.conclusions.options import ComparisonOptions
from screening.conclusions.tables import P_VALUES, ComparisonTable, comparison_tables
from screening.labs.tables import ReportTable

Row = Mapping[str, Any]

MOST_ROWS = 2000


def fitting_results(
    analysis: Analysis, result: Row, hrc_descriptions: Mapping[str, str] | None = None
) -> list[Results]:
    """Make the comparison that fits the design, for each dimension that has votes.

    Args:
        analysis: The screened experiment.
        result: Its JSON, with whatever has been added to it, such as JOD's intervals.
        hrc_descriptions: What a design says of its HRCs, by id.
    """
    screened = Screened(result, analysis.settings, analysis.votes, hrc_descriptions or {})
    found = []
    for name in (part.dimension.name for part in analysis.parts if len(part.dimension.votes)):
        options = ComparisonOptions(dimension=name)
        comparison = compare(analysis, options, hrc_descriptions=hrc_descriptions)
        found.append(Results(screened, comparison.to_json(), name))
    return found


def conclusion_section(results: Results, *, brief: bool) -> dict[str, Any]:
    """The values for conclusion.html. A `brief` one has only the first chart and table."""
    comparison = results.comparison or {}
    tables = list(comparison_tables(comparison).values())[: 1 if brief else None]
    kinds = results.kinds[: 1 if brief else None]
    findings = comparison["findings"] if comparison["levels"] or not brief else ()
    of_screening = results.screened.result["findings"] if results.screened else ()
    return {
        "dimension": results.dimension,
        "comparison": comparison,
        # The screening's own findings, which `compare` repeats, stand with the screening.
        "findings": [one for one in findings if one not in of_screening],
        "figures": [figure(results.chart(kind), f"{KINDS[kind].shows}.") for kind in kinds],
        "tables": [(table(_for_reading(each)), _explanation(each)) for each in tables],
    }


def _for_reading(shown: ComparisonTable) -> ReportTable:
    def cell(row: Row, key: str) -> Any:
        is_tiny = key in P_VALUES and row[key] is not None and row[key] < 0.001
        return "<0.001" if is_tiny else row[key]

    rows = [[cell(row, key) for key in shown.columns] for row in shown.rows[:MOST_ROWS]]
    return ReportTable(shown.caption, list(shown.columns.values()), rows)


def _explanation(shown: ComparisonTable) -> str:
    if len(shown.rows) <= MOST_ROWS:
        return shown.explanation
    return f"{shown.explanation} These are the first {MOST_ROWS:,} of {len(shown.rows):,} rows."
