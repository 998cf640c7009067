"""The comparisons' tables, and their parts of other pages."""

from typing import Any

from django import template
from django.db.models import Q

from experiments import access
from experiments.access import comparison as visible
from experiments.charts.comparison import against_others
from experiments.models import Experiment, Phase, Role
from experiments.models.comparison import SupersetState
from experiments.services.comparison.agreement import experiment_agreement
from screening.evaluation.tables import marks, with_interval
from screening.labs import tables
from screening.labs.agreement import VERDICTS
from screening.labs.clips import comma_list

register = template.Library()
register.filter(marks)
register.filter(with_interval)
register.filter("rate", tables.rate)

_TONES = {"agree": "good", "look": "warn", "differ": "bad", "undecided": ""}


@register.inclusion_tag("comparison/parts/table.html")
def plain_table(table: tables.Table, digits: int = 3) -> dict[str, Any]:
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
    return f"{cell:,}" if isinstance(cell, int) else "–" if cell is None else cell


@register.inclusion_tag("comparison/parts/matrix.html")
def agreement_matrix(matrix: dict[str, Any]) -> dict[str, Any]:
    return {
        "matrix": matrix,
        "grids": tables.matrix_rows(matrix),
        "counts": tables.counts_table(matrix["pairs"]),
        "lines": tables.lines_table(matrix["pairs"]),
    }


@register.filter
def verdict(pair: dict[str, Any]) -> str:
    return VERDICTS[pair["verdict"]]


@register.filter
def tone(pair: dict[str, Any]) -> str:
    return _TONES[pair["verdict"]]


@register.inclusion_tag("comparison/parts/against_others.html", takes_context=True)
def against_other_labs(context: template.Context, experiment: Experiment) -> dict[str, Any]:
    request = context["request"]
    common_src = request.GET.get("common_src", "")
    found = experiment_agreement(request.user, experiment, comma_list(common_src))
    return {
        "experiment": experiment,
        "agreement": found,
        "common_src": common_src,
        "standings": [_standing(experiment.code, each) for each in found["standing"]],
        "precision": tables.precision_table(found["precision"]),
    }


def _standing(code: str, standing: dict[str, Any]) -> dict[str, Any]:
    points = [[clip["clip"], clip["here"], clip["others"]] for clip in standing["clips"]]
    titles = f"Mean vote in {code}", "Mean of the others"
    return standing | {
        "plot": against_others(points, standing["line"], *titles),
        "counts": tables.counts_table(standing["pairs"]),
        "points": tables.Table("The common clips", ["Clip", *titles], points),
    }


@register.simple_tag
def supersets_waiting(viewer: access.Viewer) -> Any:
    """Those that this person could approve or publish."""
    refereed = access.campaigns_as(viewer, Role.ILG).exclude(phase=Phase.CLOSED)
    to_approve = Q(state=SupersetState.PROPOSED) & ~Q(proposed_by=viewer.pk)
    waiting = to_approve | Q(state=SupersetState.APPROVED)
    return visible.supersets(viewer).filter(waiting, campaign__in=refereed)
