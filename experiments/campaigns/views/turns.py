"""Whose turn it is, and the quota across labs, on a campaign's page and the ILG's dashboard."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db.models import F, QuerySet
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.html import format_html, format_html_join

from accounts.guards import UserRequest
from accounts.models import Organisation
from experiments.charts.quota import Progress, quota_across_labs
from experiments.charts.theme import MOST_NAMED_ROWS
from experiments.common.views.tables import Column, Row, Table
from experiments.models import Experiment
from experiments.models.experiments import GIVEN_UP
from experiments.workflow.services import due_dates
from experiments.workflow.services.turn_steps import under_way
from experiments.workflow.services.turns import Turn, turns_of
from screening.remarks import count
from screening.slots import NOT_SCREENED

DUE_FIRST = F("due_on").asc(nulls_last=True)


def turns_context(
    request: UserRequest, workspaces: QuerySet[Experiment], *, with_campaign: bool = False
) -> dict[str, Any]:
    """The variables of `campaigns/parts/turns.html`.

    Args:
        request: That of the page.
        workspaces: The experiments to show, all of which the viewer works on.
        with_campaign: Whether to name each one's campaign.
    """
    workspaces = workspaces.prefetch_related("rule_requests")
    return {
        "turns": _turn_table(request, under_way(workspaces), with_campaign),
        "late_count": due_dates.late(workspaces).count(),
        **_quota_context(request, workspaces.exclude(state__in=GIVEN_UP), with_campaign),
    }


def _turn_table(request: UserRequest, waiting: QuerySet[Experiment], with_campaign: bool) -> Table:
    columns = [
        Column("code", "Code", link="url", field="code"),
        Column("waits", "Waiting for"),
        Column("due", "Due"),
    ]
    if with_campaign:
        columns.append(Column("campaign", "Campaign", field="campaign__title"))
    ordered = waiting.order_by(DUE_FIRST, "updated_at", "pk")
    table = Table(request, "turns", "Whose turn", columns, ordered, per_page=15)
    turns = turns_of(table.page, request.user)
    table.as_row = lambda experiment: _turn_row(experiment, turns[experiment.pk])
    return table


def _turn_row(experiment: Experiment, turns: Sequence[Turn]) -> Row:
    waits = format_html_join(
        "",
        '<span class="place"><strong>{}</strong> to {}</span><span class="hint place">{}</span>',
        ((turn.who, turn.task, _since(turn.since)) for turn in turns),
    )
    lateness = {"days": experiment.days_late, "began_late": any(t.began_late for t in turns)}
    due = format_html(
        '<span class="place unbroken">{}</span>{}',
        format_date(experiment.due_on, "j M Y") if experiment.due_on else "",
        render_to_string("workflow/parts/lateness.html", lateness),
    )
    return {
        "code": experiment.code,
        "url": experiment.get_absolute_url(),
        "campaign": experiment.campaign.title,
        "waits": waits or "An ILG: the campaign has none",
        "due": due,
    }


def _since(moment: datetime) -> str:
    days = (timezone.localdate() - moment.date()).days
    return f"Since {format_date(moment, 'j M Y')}: {count(days, 'day')}" if days else "Since today"


def _quota_context(
    request: UserRequest, experiments: QuerySet[Experiment], with_campaign: bool
) -> dict[str, Any]:
    """The chart and its table. There is neither until some experiment has a valid subject."""
    order = ("-current_analysis__needed", "code", "pk")
    total, drawn = experiments.count(), list(experiments.order_by(*order)[:MOST_NAMED_ROWS])
    slugs = {slug for one in drawn for slug in one.analysis.valid_by_lab or {}}
    names = dict(Organisation.objects.filter(slug__in=slugs).values_list("slug", "name"))
    if not slugs and total <= len(drawn):
        return {}
    bars = [_progress(experiment, names, with_campaign) for experiment in drawn]
    note = f"Of {total:,} experiments, the {len(drawn)} that lack the most are shown."
    columns = [
        Column("code", "Code"),
        Column("tally", "Towards the quota"),
        Column("to_book", "Still to run", "number"),
        Column("valid", "Valid subjects", "number"),
        Column("labs", "Sent by"),
        *([Column("campaign", "Campaign")] if with_campaign else []),
    ]
    return {
        "quota_chart": quota_across_labs(bars, note if total > len(drawn) else ""),
        "quotas": Table(
            request, "quotas", "The quota across labs", columns, bars, _bar_row, per_page=len(bars)
        ),
    }


def _progress(experiment: Experiment, names: dict[str, str], with_campaign: bool) -> Progress:
    analysis = experiment.analysis
    by_lab: dict[str, int] = {}
    for slug, valid in (analysis.valid_by_lab or {}).items():
        has_namesake = list(names.values()).count(names.get(slug, "")) != 1
        by_lab[slug if has_namesake else names[slug]] = valid
    caveat = "pilot" if experiment.pilot else ""
    if analysis.doubt and analysis.doubt.code == NOT_SCREENED:
        caveat = "slots"
    elif experiment.in_doubt:
        caveat = "in doubt"
    group = experiment.campaign.title if with_campaign else ""
    return Progress(experiment.code, group, analysis.quota, by_lab, caveat)


def _bar_row(bar: Progress) -> Row:
    return {
        "code": bar.code,
        "tally": bar.tally,
        "to_book": None if bar.caveat == "in doubt" else bar.quota.to_book,
        "valid": bar.quota.valid,
        "labs": ", ".join(f"{lab}: {valid:,}" for lab, valid in sorted(bar.valid_by_lab.items())),
        "campaign": bar.group,
    }
