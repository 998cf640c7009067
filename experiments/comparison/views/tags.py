"""Template tags and filters for the comparisons' tables."""

from typing import Any

from django import template

from experiments.charts.comparison import lab_scatters
from screening.evaluation.tables import marks, with_interval
from screening.labs import tables
from screening.labs.agreement import VERDICTS, tally

register = template.Library()
register.filter(marks)
register.filter(with_interval)
register.filter("rate", tables.rate)

_TONES = {"agree": "good", "look": "warn", "differ": "bad", "undecided": ""}


@register.inclusion_tag("comparison/parts/table.html")
def plain_table(table: tables.ReportTable, digits: int = 3) -> dict[str, Any]:
    """Show a report's table on a page, with floats to `digits` decimals."""
    kinds = [
        "number" if any(isinstance(cell, int | float) for cell in column) else "text"
        for column in zip(*table.rows, strict=True)
    ]
    return {
        "caption": table.caption,
        "header": list(zip(kinds, table.header, strict=False)),
        "rows": [
            [(kind, _text(cell, digits)) for kind, cell in zip(kinds, row, strict=True)]
            for row in table.rows
        ],
    }


def _text(cell: object, digits: int) -> object:
    if isinstance(cell, float):
        return f"{cell:z.{digits}f}"
    if isinstance(cell, int):
        return f"{cell:,}"
    return "–" if cell is None else cell


@register.inclusion_tag("comparison/parts/matrix.html")
def agreement_matrix(matrix: dict[str, Any]) -> dict[str, Any]:
    """Show the labs' agreement: counts, lines and, for more than one pair, a lab-by-lab grid."""
    return {
        "matrix": matrix,
        "tally": tally([pair["verdict"] for pair in matrix["pairs"]], not matrix["findings"]),
        "grids": tables.matrix_rows(matrix) if len(matrix["pairs"]) > 1 else [],
        "scatters": lab_scatters(matrix),
        "alone": tables.screened_alone_table(matrix["screened_alone"]),
        "counts": tables.counts_table(matrix["pairs"]),
        "lines": tables.lines_table(matrix["pairs"]),
    }


@register.filter
def verdict(pair: dict[str, Any]) -> str:
    """The verdict on a pair of labs, in words."""
    return VERDICTS[pair["verdict"]]


@register.filter
def tone(pair: dict[str, Any]) -> str:
    """The tone, or colour, of the badge that shows the verdict on a pair of labs."""
    return _TONES[pair["verdict"]]
