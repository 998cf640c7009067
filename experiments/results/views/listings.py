"""The tables of subjects and of scores, which several pages show."""

from django.http import HttpRequest
from django.urls import reverse

from experiments.charts.scores import SCORE_TITLES
from experiments.common.views.tables import Column, Row, Table, columns_with_values
from experiments.models import Experiment
from screening.captions import with_common_in_words
from screening.factors import with_factor_columns

GROUPINGS = {"stimuli": "PVS", "hrcs": "HRC", "srcs": "SRC"}


_SCORE_COLUMNS = (
    Column("pvs", "PVS"),
    Column("against", "Compared with"),
    Column("src", "SRC"),
    Column("hrc", "HRC"),
    Column("description", "Description"),
    Column("common", "Common set"),
    Column("dimension", "Dimension"),
    Column("n", "n", "number"),
    *(
        Column(f"{score}{part}", title.format(SCORE_TITLES[score]), "number", 2)
        for score in ("mos", "dmos")
        for part, title in (("", "{}"), ("_sd", "{} SD"), ("_ci95", "{} ± 95%"))
    ),
    Column("jod", "JOD", "number", 2),
    Column("jod_low", "95% from", "number", 2),
    Column("jod_high", "95% to", "number", 2),
    Column("strength", "Strength", "number", 3),
    Column("strength_se", "Standard error", "number", 3),
)


_SUBJECT_COLUMNS = (
    Column("id", "Subject", link="url"),
    Column("lab_name", "Lab"),
    Column("dimension", "Dimension"),
    Column("status", "Status", "status"),
    Column("votes", "Votes", "number"),
    Column("r1", "r1", "number", 3),
    Column("r2", "r2", "number", 3),
    Column("reason", "Reason"),
)


def subject_table(request: HttpRequest, screening: Row, linked_in: Experiment | None) -> Table:
    """The table of a screening's subjects, with those who are not valid, or are kept, first.

    Each links to their page in the experiment `linked_in`. With None there are no links, as suits
    an earlier analysis, whose numbers may mean other subjects now.
    """
    rows = sorted(
        screening["subjects"], key=lambda row: row["status"] == "valid" and not row["kept"]
    )
    address = reverse("subject", args=[linked_in.pk, 0]).removesuffix("0/") if linked_in else ""

    def as_row(row: Row) -> Row:
        status = "kept" if row["kept"] else row["status"]
        url = f"{address}{row['number']}/" if address else ""
        return {**row, "status": status, "url": url}

    several_labs = len({row["lab"] for row in rows}) > 1
    columns = [
        c
        for c in columns_with_values(_SUBJECT_COLUMNS, rows)
        if several_labs or c.key != "lab_name"
    ]
    return Table(request, "subjects", "Subjects", columns, rows, as_row, "No subjects yet.")


def score_table(
    request: HttpRequest, result: Row, of: str = "stimuli", per_page: int = 30
) -> Table:
    """The table of a screening's scores per PVS, HRC or SRC. `of` is a key of `GROUPINGS`."""
    rows = result[of]
    columns = columns_with_values(_SCORE_COLUMNS, rows)
    if any(row.get("factors") for row in rows):
        own, rows = set(rows[0]), with_factor_columns(rows)
        first_figure = next(at for at, column in enumerate(columns) if column.kind == "number")
        columns[first_figure:first_figure] = [Column(key, key) for key in rows[0] if key not in own]
    caption = f"Scores per {GROUPINGS[of]}"
    return Table(request, "scores", caption, columns, rows, with_common_in_words, per_page=per_page)
