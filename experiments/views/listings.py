"""The tables that several pages show."""

from collections.abc import Mapping

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from experiments.charts.scores import SCORE_TITLES
from experiments.models import AuditEvent, Experiment, State
from experiments.templatetags.portal import badge
from experiments.views.tables import Column, Row, Table, stated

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


def in_workflow_order(counts: Mapping[str, int]) -> list[tuple[str, int]]:
    return [(state, counts[state]) for state in State.values if state in counts]


def experiment_table(
    request: HttpRequest, experiments: QuerySet[Experiment], *, with_campaign: bool = False
) -> Table:
    place = Column("campaign", "Campaign", field="campaign__title")
    columns = [
        Column("code", "Code", link="url", field="code"),
        Column("state", "State", "status", field="state"),
        Column("quota", "Valid subjects"),
        Column("needed", "Still to run", "number", field="current_analysis__needed"),
        Column("title", "Title", field="title"),
        Column("method", "Method", field="method"),
        Column("owner", "Owner", field="owner__name"),
        *([place] if with_campaign else []),
    ]
    empty = "None is open to you yet. The ILG or a proponent registers an experiment, and names "
    empty += "the labs that run it. Everyone else sees it once it is published."
    return Table(request, "experiments", "Experiments", columns, experiments, _experiment, empty)


def _experiment(experiment: Experiment) -> Row:
    analysis = experiment.analysis
    quota = format_html(
        '<span class="unbroken"><progress class="{}" value="{}" max="{}" aria-hidden="true">'
        "</progress>{} of {}</span>",
        "" if analysis.needed else "good",
        analysis.reached,
        analysis.required,
        analysis.valid,
        analysis.required,
    )
    return {
        "code": experiment.code,
        "url": experiment.get_absolute_url(),
        "title": format_html("{} {}", experiment.title, badge("pilot") if experiment.pilot else ""),
        "campaign": experiment.campaign.title,
        "method": experiment.method_title,
        "owner": experiment.owner.name,
        "state": experiment.state,
        "quota": quota,
        "needed": analysis.needed or None,
    }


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


def history_table(request: HttpRequest, events: QuerySet[AuditEvent], per_page: int = 30) -> Table:
    columns = [
        Column("at", "When (UTC)", "date", field="at"),
        Column("actor", "Who", field="actor__username"),
        Column("summary", "What", field="summary"),
        Column("reason", "Why", field="reason"),
    ]

    def row(event: AuditEvent) -> Row:
        return {**vars(event), "actor": str(event.actor or "The portal")}

    return Table(request, "history", "History", columns, events, row, per_page=per_page)
