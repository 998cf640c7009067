"""The table of experiments, which the dashboard and a campaign's page show."""

from collections.abc import Mapping

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html

from experiments.common.views.tables import Column, Row, Table
from experiments.common.views.tags import badge
from experiments.models import Experiment, State
from screening.slots import NOT_SCREENED


def in_workflow_order(counts: Mapping[str, int]) -> list[tuple[str, int]]:
    """Turn counts by state into (state, count) pairs, in the order of `State`."""
    return [(state, counts[state]) for state in State.values if state in counts]


def experiment_table(
    request: HttpRequest, experiments: QuerySet[Experiment], *, with_campaign: bool = False
) -> Table:
    """Build the table of `experiments`; `with_campaign` adds a column for their campaign."""
    columns = [
        Column("code", "Code", link="url", field="code"),
        Column("state", "State", "status", field="state"),
        Column("quota", "Valid subjects"),
        Column("needed", "Still to run", "number", field="current_analysis__to_book"),
        Column("title", "Title", field="title"),
        Column("method", "Method", field="method"),
        Column("owner", "Owner", field="owner__name"),
    ]
    if with_campaign:
        columns.append(Column("campaign", "Campaign", field="campaign__title"))
    empty = "None is open to you yet. The ILG or a proponent registers an experiment, and names "
    empty += "the labs that run it. Everyone else sees it once it is published, and while it is "
    empty += "being corrected, under Datasets."
    experiments = experiments.prefetch_related("rule_requests")
    return Table(request, "experiments", "Experiments", columns, experiments, _row, empty)


def _row(experiment: Experiment) -> Row:
    analysis = experiment.analysis
    slots = analysis.doubt is not None and analysis.doubt.code == NOT_SCREENED
    per_pvs = bool(analysis.needed) and analysis.reached < analysis.valid and not slots
    quota = format_html(
        '<span class="unbroken"><progress class="{}" value="{}" max="{}" aria-hidden="true">'
        "</progress>{} of {}{}</span> {}",
        "" if analysis.needed else "good",
        analysis.reached,
        analysis.required,
        analysis.reached if slots or per_pvs else analysis.valid,
        analysis.required,
        " per PVS" if per_pvs else "",
        badge("slots" if slots else "in doubt", tone="warn")
        if slots or experiment.in_doubt
        else "",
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
        "needed": None if experiment.in_doubt else analysis.to_book or None,
    }
