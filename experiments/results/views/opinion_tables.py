"""The second opinion's tables, and the sentences that sum them up."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from experiments.common.views.tables import Column, Table
from experiments.models import Experiment
from screening.quota import Quota
from screening.remarks import count, listing

Row = dict[str, Any]


def dimension_column(rows: Sequence[Row]) -> list[Column]:
    """A list of the Dimension column if the rows have dimensions, and otherwise an empty one."""
    return [Column("dimension", "Dimension")] if rows and "dimension" in rows[0] else []


def agreement_sentence(opinion: Row) -> str:
    """A sentence on whom the rules disagree about, or else on whom they all reject."""
    if disputed := _distinct_names([row for row in opinion["subjects"] if is_disputed(row)]):
        return f"The rules disagree about {_describe_subjects(disputed)}."
    rejected = _distinct_names([row for row in opinion["subjects"] if _rejection_count(row)])
    return f"All rules agree: they reject {_describe_subjects(rejected) if rejected else 'nobody'}."


def verdicts_table(request: HttpRequest, experiment: Experiment, opinion: Row) -> Table:
    """The table of every rule's verdict on each subject. Those whom most rules reject lead."""

    def as_row(row: Row) -> Row:
        statuses = {rule: verdict["status"] for rule, verdict in row["verdicts"].items()}
        if row["kept"] and not _rejection_count(row):
            statuses = dict.fromkeys(statuses, "kept")
        return row | statuses | {"page": reverse("subject", args=[experiment.pk, row["number"]])}

    def rule_column(rule: Row) -> Column:
        title = f"{rule['name']} (applied)" if rule["applied"] else rule["name"]
        return Column(rule["name"], title, "status")

    columns = [
        Column("name", "Subject", link="page"),
        *dimension_column(opinion["subjects"]),
        *map(rule_column, opinion["rules"]),
        Column("r1", "r1", "number", 3),
        Column("bias", "Bias", "number", 2),
        Column("inconsistency", "Inconsistency", "number", 2),
    ]
    rows = sorted(opinion["subjects"], key=_rejection_count, reverse=True)
    return Table(request, "verdicts", "Every rule's verdict", columns, rows, as_row)


def threshold_sentence(trial: Row) -> str:
    """A sentence on who would be rejected at the trial's threshold, and on the quota then."""
    rejected = _distinct_names([row for row in trial["subjects"] if row["status"] == "rejected"])
    quota = trial["quota"]
    outlook = f"{quota['to_book']} more needed" if quota["needed"] else "the quota is met"
    sentence = (
        f"At {trial['r1']:g}, {_describe_subjects(rejected) if rejected else 'nobody'} would fall: "
        f"{quota['valid']} of {quota['required']} valid, {outlook}."
    )
    return " ".join(filter(None, (sentence, Quota(**quota).explanation())))


def threshold_table(request: HttpRequest, trial: Row) -> Table:
    """The table of those rejected now or at the trial's threshold, with changed verdicts first."""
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
    """The table of scores without and with the rejected subjects, the largest differences first."""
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
    """A sentence on how far the rejected subjects would move the scores. None if there are none."""
    if not any(row["status"] == "rejected" for row in opinion["subjects"]):
        return None
    compared = [row for row in opinion["scores"] if row["difference"] is not None]
    if not compared:
        return "Only rejected subjects gave votes, so there is nothing to compare."
    largest = max(abs(row["difference"]) for row in compared)
    outside = sum(
        abs(row["difference"]) > row["ci95"] + 1e-9 for row in compared if row["ci95"] is not None
    )
    return (
        f"With the rejected subjects, scores move by at most {largest:.2f}; {outside:,} of "
        f"{len(compared):,} leave their 95% interval."
    )


def _rejection_count(row: Row) -> int:
    return sum(verdict["status"] == "rejected" for verdict in row["verdicts"].values())


def is_disputed(row: Row) -> bool:
    """Whether some rules reject this subject and others do not."""
    return 0 < _rejection_count(row) < len(row["verdicts"])


def _distinct_names(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(row["name"] for row in rows))


def _describe_subjects(names: list[str]) -> str:
    if len(names) > 3:
        return count(len(names), "subject")
    noun = "subjects" if len(names) > 1 else "subject"
    return f"{noun} {listing(names)}"
