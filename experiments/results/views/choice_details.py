"""A 2AFC test's details, for the scores page: JOD, position bias, fits and each pair's test."""

from typing import Any

from accounts.guards import UserRequest
from experiments.common.lab_names import lab_names
from experiments.common.views.tables import Column, Table
from experiments.models import Experiment
from experiments.results.views import opinion_tables
from experiments.results.views.jod import jod_context
from screening.scores.pair_tests import SIGNIFICANT

Row = dict[str, Any]


_P_VALUE_COLUMN = Column("p", "p", "number", 4)
_CLIP_COLUMNS = [Column("a", "Clip A"), Column("b", "Clip B")]
_FIT_COLUMNS = [
    Column("src", "SRC"),
    Column("group", "Group", "number"),
    Column("items", "Items", "number"),
    Column("deviance", "Deviance", "number", 1),
    Column("df", "df", "number"),
    _P_VALUE_COLUMN,
    Column("note", "Note"),
]
_PAIR_COLUMNS = [
    *_CLIP_COLUMNS,
    Column("a_wins", "A won", "number"),
    Column("b_wins", "B won", "number"),
    Column("ties", "Ties", "number"),
    _P_VALUE_COLUMN,
]
_LAB_COLUMNS = [
    *_CLIP_COLUMNS,
    Column("first", "One lab, A to B"),
    Column("second", "The other"),
    _P_VALUE_COLUMN,
]


def choice_details(request: UserRequest, experiment: Experiment) -> Row | None:
    """The tables of a 2AFC experiment's tests. None for other methods, or with no pairs yet."""
    if experiment.method != "2afc":
        return None
    details = experiment.analysis.result["pair_comparison"]
    if not details or not details["pairs"]:
        return None

    def table(name: str, caption: str, columns: list[Column], rows: list[Row]) -> Table:
        columns = [*opinion_tables.dimension_column(rows), *columns]
        return Table(request, name, caption, columns, rows, per_page=10)

    names = lab_names(experiment.analysis.roster)
    labs = [_lab_row(row, names) for row in details["between_labs"]]
    labs.sort(key=lambda row: row["p"])
    return {
        "jod": jod_context(request.user, experiment),
        "positions": [row | {"biased": _significant(row)} for row in details["positions"]],
        "fits": table("fits", "Fit per SRC", _FIT_COLUMNS, list(map(_fit_row, details["fits"]))),
        "pairs": table("pairs", "Each pair", _PAIR_COLUMNS, details["pairs"]),
        "labs": table("labs", "Each pair between labs", _LAB_COLUMNS, labs),
        "labs_differ": sum(map(_significant, labs)),
    }


def _significant(row: Row) -> bool:
    return row["p"] is not None and row["p"] < SIGNIFICANT


def _fit_row(fit: Row) -> Row:
    notes = []
    if _significant(fit):
        notes.append("poor fit")
    if fit["prior"]:
        notes.append("weak prior")
    return fit | {"note": ", ".join(notes)}


def _lab_row(row: Row, names: dict[str, str]) -> Row:
    labs = [names.get(lab, lab) for lab in row["labs"]]
    first, second = map("{}: {} to {}".format, labs, row["a_wins"], row["b_wins"])
    return row | {"first": first, "second": second}
