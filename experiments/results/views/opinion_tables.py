"""The second opinion's tables, and the sentences that sum them up."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from experiments.common.views.tables import Column, Table
from experiments.models import Experiment
from screening.remarks import count, listing

Row = dict[str, Any]


def dimension_column(rows: Sequence[Row]) -> list[Column]:
    return [Column("dimension", "Dimension")] if rows and "dimension" in rows[0] else []


def agreement_sentence(opinion: Row) -> str:
    if disputed := _names([row for row in opinion["subjects"] if is_disputed(row)]):
        return f"The rules disagree about {_subjects(disputed)}."
    falling = _names([row for row in opinion["subjects"] if _rejections(row)])
    return f"All rules agree: they reject {_subjects(falling) if falling else 'nobody'}."


def verdicts_table(request: HttpRequest, experiment: Experiment, opinion: Row) -> Table:
    """Subjects whom any rule rejects come first."""

    def as_row(row: Row) -> Row:
        said = {rule: verdict["status"] for rule, verdict in row["verdicts"].items()}
        shown = dict.fromkeys(said, "kept") if row["kept"] and not _rejections(row) else said
        return row | shown | {"page": reverse("subject", args=[experiment.pk, row["number"]])}

    columns = [
        Column("name", "Subject", link="page"),
        *dimension_column(opinion["subjects"]),
        *(
            Column(rule["name"], rule["name"] + " (applied)" * rule["applied"], "status")
            for rule in opinion["rules"]
        ),
        Column("r1", "r1", "number", 3),
        Column("bias", "Bias", "number", 2),
        Column("inconsistency", "Inconsistency", "number", 2),
    ]
    rows = sorted(opinion["subjects"], key=_rejections, reverse=True)
    return Table(request, "verdicts", "Every rule's verdict", columns, rows, as_row)


def threshold_sentence(trial: Row) -> str:
    falling = _names([row for row in trial["subjects"] if row["status"] == "rejected"])
    quota = trial["quota"]
    outlook = f"{quota['needed']} more needed" if quota["needed"] else "the quota is met"
    return (
        f"At {trial['r1']:g}, {_subjects(falling) if falling else 'nobody'} would fall: "
        f"{quota['valid']} of {quota['required']} valid, {outlook}."
    )


def threshold_table(request: HttpRequest, trial: Row) -> Table:
    """Subjects whose verdict would change come first."""
    rows = sorted(trial["subjects"], key=lambda row: row["status"] == row["status_now"])
    columns = [
        Column("name", "Subject"),
        *dimension_column(trial["subjects"]),
        Column("status_now", "Now", "status"),
        Column("status", "Then", "status"),
        Column("reason", "Why"),
    ]
    return Table(request, "falling", "Who would fall", columns, rows, per_page=10)


def scores_table(request: HttpRequest, opinion: Row) -> Table:
    """The largest differences come first."""
    rows = sorted(opinion["scores"], key=lambda row: -abs(row["difference"] or 0))
    columns = [
        Column("pvs", "PVS"),
        *([Column("against", "Against")] if rows and "against" in rows[0] else []),
        *dimension_column(rows),
        Column("without_rejected", "Without the rejected", "number", 2),
        Column("ci95", "± 95%", "number", 2),
        Column("with_rejected", "With them", "number", 2),
        Column("difference", "Difference", "number", 3),
    ]
    return Table(
        request, "scores", "Scores without and with the rejected", columns, rows, per_page=10
    )


def scores_sentence(opinion: Row) -> str | None:
    """None when nobody is rejected."""
    if not any(row["status"] == "rejected" for row in opinion["subjects"]):
        return None
    moved = [row for row in opinion["scores"] if row["difference"] is not None]
    if not moved:
        return "Only rejected subjects gave votes, so there is nothing to compare."
    largest = max(abs(row["difference"]) for row in moved)
    outside = sum(
        abs(row["difference"]) > row["ci95"] + 1e-9 for row in moved if row["ci95"] is not None
    )
    return (
        f"With the rejected subjects, scores move by at most {largest:.2f}; {outside:,} of "
        f"{len(moved):,} leave their 95% interval."
    )


def _rejections(row: Row) -> int:
    return sum(verdict["status"] == "rejected" for verdict in row["verdicts"].values())


def is_disputed(row: Row) -> bool:
    return 0 < _rejections(row) < len(row["verdicts"])


def _names(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(row["name"] for row in rows))


def _subjects(names: list[str]) -> str:
    if len(names) > 3:
        return count(len(names), "subject")
    return f"subject{'s' * (len(names) > 1)} {listing(names)}"
