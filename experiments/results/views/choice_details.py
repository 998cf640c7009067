"""The details of a 2AFC test, for the scores page: position bias, fits and each pair's test."""

from typing import Any

from django.http import HttpRequest

from experiments.common.views.tables import Column, Table
from experiments.models import Experiment
from experiments.results.views import opinion_tables
from screening.scores.pair_tests import SIGNIFICANT

Row = dict[str, Any]


_P = Column("p", "p", "number", 4)
_PAIR = [Column("a", "Clip A"), Column("b", "Clip B")]
_FITS = [
    Column("src", "SRC"),
    Column("group", "Group", "number"),
    Column("items", "Items", "number"),
    Column("deviance", "Deviance", "number", 1),
    Column("df", "df", "number"),
    _P,
    Column("note", "Note"),
]
_PAIRS = [
    *_PAIR,
    Column("a_wins", "A won", "number"),
    Column("b_wins", "B won", "number"),
    Column("ties", "Ties", "number"),
    _P,
]
_LABS = [*_PAIR, Column("first", "One lab, A to B"), Column("second", "The other"), _P]


def choice_details(request: HttpRequest, experiment: Experiment) -> Row | None:
    details = experiment.method == "2afc" and experiment.analysis.result["pair_comparison"]
    if not details or not details["pairs"]:
        return None

    def table(name: str, caption: str, columns: list[Column], rows: list[Row]) -> Table:
        columns = [*opinion_tables.dimension_column(rows), *columns]
        return Table(request, name, caption, columns, rows, per_page=10)

    labs = sorted(map(_lab_row, details["between_labs"]), key=lambda row: row["p"])
    return {
        "positions": [row | {"biased": _significant(row)} for row in details["positions"]],
        "fits": table("fits", "Fit per SRC", _FITS, list(map(_fit_row, details["fits"]))),
        "pairs": table("pairs", "Each pair", _PAIRS, details["pairs"]),
        "labs": table("labs", "Each pair between labs", _LABS, labs),
        "labs_differ": sum(map(_significant, labs)),
    }


def _significant(row: Row) -> bool:
    return row["p"] is not None and row["p"] < SIGNIFICANT


def _fit_row(fit: Row) -> Row:
    notes = ["poor fit"] * _significant(fit) + ["weak prior"] * fit["prior"]
    return fit | {"note": ", ".join(notes)}


def _lab_row(row: Row) -> Row:
    first, second = map("{}: {} to {}".format, row["labs"], row["a_wins"], row["b_wins"])
    return row | {"first": first, "second": second}
