"""The page that `screen` and `compare` write with `--report`. It needs no portal or database."""

from collections.abc import Sequence
from typing import Any

from experiments.charts import subject_correlations
from experiments.charts.results import Results
from experiments.releases.conclusions import conclusion_section
from experiments.releases.rendering import figure, render, table
from experiments.releases.report_tables import result_tables
from screening.headline import explanation_of
from screening.methods import METHODS


def results_report(file_names: Sequence[str], results: Sequence[Results]) -> bytes:
    """Render one self-contained page: the conclusions with their charts, then the screening.

    Args:
        file_names: Those of the files that were read.
        results: One for each dimension to show, all of the same analysis. At least one.
    """
    values: dict[str, Any] = {
        "files": file_names,
        "sections": [conclusion_section(each, brief=False) for each in results],
    }
    if screened := results[0].screened:
        result = screened.result
        correlations = subject_correlations(result)
        values |= {
            "result": result,
            "why_to_run": explanation_of(result),
            "method": METHODS[result["method"]].title,
            "correlations": figure(correlations, "How well each subject follows the panel."),
            "tables": {name: table(each) for name, each in result_tables(result, None, {}).items()},
        }
    return render("results_report.html", values)
