"""The tables of subjects and of scores, which several pages show."""

from django.http import HttpRequest
from django.urls import reverse

from experiments.charts.scores import SCORE_TITLES
from experiments.common.views.tables import Column, Row, Table, stated
from experiments.models import Experiment

GROUPINGS = {"stimuli": "PVS", "hrcs": "HRC", "srcs": "SRC"}


_SCORE_COLUMNS = (
    Column("pvs", "PVS"),
    Column("against", "Compared with"),
    Column("src", "SRC"),
    Column("hrc", "HRC"),
    Column("dimension", "Dimension"),
    Column("n", "n", "number"),
    *(
        Column(f"{score}{part}", title.format(SCORE_TITLES[score]), "number", 2)
        for score in ("mos", "dmos")
        for part, title in (("", "{}"), ("_sd", "{} SD"), ("_ci95", "{} ± 95%"))
    ),
    Column("strength", "Strength", "number", 3),
    Column("strength_se", "Standard error", "number", 3),
)


_SUBJECT_COLUMNS = (
    Column("id", "Subject", link="url"),
    Column("lab", "Lab"),
    Column("dimension", "Dimension"),
    Column("status", "Status", "status"),
    Column("votes", "Votes", "number"),
    Column("r1", "r1", "number", 3),
    Column("r2", "r2", "number", 3),
    Column("reason", "Reason"),
)


def subject_table(request: HttpRequest, screening: Row, linked_in: Experiment | None) -> Table:
    """Those who do not count come first."""
    rows = sorted(
        screening["subjects"], key=lambda row: row["status"] == "valid" and not row["kept"]
    )
    address = reverse("subject", args=[linked_in.pk, 0]).removesuffix("0/") if linked_in else ""

    def dressed(row: Row) -> Row:
        status = "kept" if row["kept"] else row["status"]
        return {**row, "status": status, "url": address and f"{address}{row['number']}/"}

    several_labs = len({row["lab"] for row in rows}) > 1
    columns = [c for c in stated(_SUBJECT_COLUMNS, rows) if several_labs or c.key != "lab"]
    return Table(request, "subjects", "Subjects", columns, rows, dressed, "No subjects yet.")


def score_table(
    request: HttpRequest, result: Row, of: str = "stimuli", per_page: int = 30
) -> Table:
    caption, columns = f"Scores per {GROUPINGS[of]}", stated(_SCORE_COLUMNS, result[of])
    return Table(request, "scores", caption, columns, result[of], per_page=per_page)
