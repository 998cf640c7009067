"""The pages of a source pool."""

from dataclasses import asdict
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from accounts.throttles import UploadThrottle, throttled
from experiments.common import guards, people
from experiments.common.access import is_ilg
from experiments.common.downloads import download
from experiments.common.lookups import campaign_of
from experiments.common.sent_files import input_file
from experiments.common.views.forms import bound, carried_out, form_page
from experiments.common.views.tables import Column, Table
from experiments.models import Campaign, Role
from experiments.models.planning import PoolStatus, Purchase, Source, SourcePool
from experiments.planning import access as visible
from experiments.planning.lookups import campaign_row
from experiments.planning.services import pools, sources
from experiments.planning.services.roles import require_role
from experiments.planning.views.campaigns import planning_url, reason_page
from experiments.planning.views.forms import RecordForm, SheetForm, comment_form, show_findings
from experiments.workflow.access import visible_experiments
from screening.formats.writers import table_csv
from screening.planning import records
from screening.planning.checks import source_deviations
from screening.planning.fields import Spec, described_values, specs
from screening.plans import Plan

_TABLE_FIELDS = ("content", "resolution", "fps", "seconds", "rating")


def _source_specs(campaign: Campaign) -> dict[str, Spec]:
    """The fields of a source to ask for. The 3D ones are left out unless the plan is about 3D."""
    rules = campaign.plan.requirements
    in_3d = rules.stereoscopic or rules.vertical_shift is not None
    return {
        name: spec
        for name, spec in specs(records.SourceRecord).items()
        if in_3d or spec.group != "3D"
    }


def _row(source: Source, plan: Plan) -> dict[str, str]:
    record, known = source.record, specs(records.SourceRecord)
    values = {name: known[name].show(getattr(record, name)) for name in _TABLE_FIELDS}
    deviations = source_deviations(plan, record, source.passed_pretest)
    return values | {
        "name": source.name,
        "link": reverse("source", args=[source.pk]),
        "faults": "; ".join(f"{item.rule}: {item.found}" for item in deviations),
    }


@login_required
def pool(request: UserRequest, pk: int) -> HttpResponse:
    """Show a pool's sources, those that deviate from the plan first; on POST, add a comment."""
    shown, user = campaign_row(request.user, SourcePool, pk), request.user
    campaign, known = shown.campaign, specs(records.SourceRecord)
    form = comment_form(request, campaign)
    if form and carried_out(form, partial(pools.comment, actor=user, on=shown)):
        return redirect(f"{shown.get_absolute_url()}#comments")
    plan = campaign.plan
    rows = [_row(source, plan) for source in visible.sources(user, campaign).filter(pool=shown)]
    rows.sort(key=lambda row: not row["faults"])
    columns = [
        Column("name", "Source", link="link"),
        *(Column(name, known[name].caption) for name in _TABLE_FIELDS),
        Column("faults", "Against the plan"),
    ]
    columns = [column for column in columns if any(row[column.key] for row in rows)]
    can_change = not guards.refusal(pools.check_change, user, shown)
    context = {
        "campaign": campaign,
        "current_tab": "campaign-planning",
        "pool": shown,
        "table": Table(request, "sources", "Sources", columns, rows, empty="No source to show."),
        "count": len(rows),
        "faulty": sum(bool(row["faults"]) for row in rows),
        "secret": visible.is_secret(shown),
        "by_ilg": shown.of_ilg,
        "can_change": can_change,
        "can_add": can_change and shown.owner == user.organisation,
        "referees": not guards.refusal(require_role, user, campaign, Role.ILG),
        "purchases": visible.purchases(user, campaign).filter(owner=shown.owner),
        "comments": shown.comments.select_related("author", "organisation"),
        "form": form,
    }
    return render(request, "planning/pool.html", context)


@login_required
def new_source(request: UserRequest, slug: str) -> HttpResponse:
    """Let the ILG or a proponent add one source to its pool."""
    campaign = campaign_of(request, slug)
    require_role(request.user, campaign, *pools.OWNER_ROLES)
    return form_page(
        request,
        RecordForm(_source_specs(campaign), {}, folded=("Purchase",), **bound(request)),
        lambda **given: (
            sources.add_source(actor=request.user, campaign=campaign, values=given).pool
        ),
        about=campaign,
        title="Add a source",
        lead="Only the name is needed now. Separate parts of one film are separate sources.",
        button="Add the source",
        done="The source is added.",
    )


@login_required
@throttled(UploadThrottle)
def source_sheet(request: UserRequest, slug: str) -> HttpResponse:
    """Let the ILG or a proponent add sources to its pool from a spreadsheet."""
    campaign, user = campaign_of(request, slug), request.user
    require_role(user, campaign, *pools.OWNER_ROLES)

    def save(file: Any) -> SourcePool:
        _, findings = sources.import_sources(actor=user, campaign=campaign, file=input_file(file))
        show_findings(request, findings)
        return campaign.pools.get(owner=user.organisation, of_ilg=is_ilg(user, campaign))

    return form_page(
        request,
        SheetForm(**bound(request)),
        save,
        about=campaign,
        title="Add sources from a spreadsheet",
        lead="A row per source. A row with a known name restates that source.",
        button="Add the sources",
        done="The sources are in your pool.",
        template="planning/sheet_form.html",
        headings=_source_specs(campaign).values(),
        blank_sheet=reverse("source-template", args=[slug]),
    )


@login_required
def source_template(request: UserRequest, slug: str) -> HttpResponse:
    """Download a blank sheet of sources."""
    header = [spec.caption for spec in _source_specs(campaign_of(request, slug)).values()]
    return download("sources.csv", table_csv(header, []), "text/csv; charset=utf-8")


@login_required
def source(request: UserRequest, pk: int) -> HttpResponse:
    """Show a source's values, its deviations from the plan, and the experiments that use it."""
    shown = campaign_row(request.user, Source, pk)
    campaign = shown.campaign
    context = {
        "campaign": campaign,
        "current_tab": "campaign-planning",
        "source": shown,
        "facts": described_values(shown.record)[1:],
        "deviations": source_deviations(campaign.plan, shown.record, shown.passed_pretest),
        "users": visible_experiments(request.user).filter(sourceuses__source=shown).distinct(),
        "can_change": not guards.refusal(pools.check_change, request.user, shown.pool),
    }
    return render(request, "planning/source.html", context)


@login_required
def edit_source(request: UserRequest, pk: int) -> HttpResponse:
    """Let the pool's owner or the ILG edit a source."""
    shown = campaign_row(request.user, Source, pk)
    pools.check_change(request.user, shown.pool)
    folded = () if shown.purchase_id else ("Purchase",)
    return form_page(
        request,
        RecordForm(
            _source_specs(shown.campaign), asdict(shown.record), folded=folded, **bound(request)
        ),
        lambda **given: sources.change_source(actor=request.user, source=shown, values=given),
        about=shown.campaign,
        title=f"Edit {shown}",
        button="Save the source",
        done="The source is saved.",
        back=shown.pool.get_absolute_url(),
    )


@login_required
@require_POST
def remove_source(request: UserRequest, pk: int) -> HttpResponse:
    """Remove a source from its pool."""
    shown = campaign_row(request.user, Source, pk)
    sources.remove_source(actor=request.user, source=shown)
    messages.success(request, "The source is removed.")
    return redirect(shown.pool)


@login_required
@require_POST
def advance_pool(request: UserRequest, pk: int, status: PoolStatus) -> HttpResponse:
    """Submit a pool or make it final, as the route's `status` says."""
    shown = campaign_row(request.user, SourcePool, pk)
    action = pools.make_final if status == PoolStatus.FINAL else pools.submit
    action(actor=request.user, pool=shown)
    messages.success(request, f"The pool is {status.label.lower()}.")
    return redirect(shown)


@login_required
def reopen(request: UserRequest, pk: int) -> HttpResponse:
    """Ask the ILG for a reason, and reopen a final pool."""
    shown = campaign_row(request.user, SourcePool, pk)
    require_role(request.user, shown.campaign, Role.ILG)
    action, title = partial(pools.reopen, pool=shown), f"Reopen the sources of {shown.owner}"
    lead = "Experiments that use them deviate from the plan until they are final again."
    return reason_page(request, shown.campaign, action, title, lead, "The pool is open again.")


@login_required
@throttled(UploadThrottle)
def pretest(request: UserRequest, pk: int) -> HttpResponse:
    """Take a spreadsheet with the votes of a pool's 3D pre-test."""
    shown, user = campaign_row(request.user, SourcePool, pk), request.user
    pools.check_change(user, shown)

    def save(file: Any) -> None:
        _, findings = sources.record_pretest(actor=user, pool=shown, file=input_file(file))
        show_findings(request, findings)

    return form_page(
        request,
        SheetForm(**bound(request)),
        save,
        about=shown.campaign,
        title="Record the reference pre-test",
        lead="A row per source and subject, under the headings Source, Subject, Comfort 3D, "
        "Comfort 2D, Experience 3D and Experience 2D. To pass, a source must gain in experience "
        "from 3D without losing comfort. Paired t-tests at the 5% level decide both.",
        button="Run the tests",
        done="The pre-test is recorded on each source.",
        back=shown.get_absolute_url(),
    )


@login_required
def buyers(request: UserRequest, pk: int) -> HttpResponse:
    """Let the ILG tick the members who have bought a purchase."""
    purchase = campaign_row(request.user, Purchase, pk)
    campaign = purchase.campaign
    require_role(request.user, campaign, Role.ILG)
    form = forms.Form(initial={"buyers": purchase.buyer_slugs}, **bound(request))
    form.fields["buyers"] = forms.MultipleChoiceField(
        choices=[(member.slug, member.name) for member in people.members(campaign)],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    return form_page(
        request,
        form,
        partial(pools.set_buyers, actor=request.user, purchase=purchase),
        about=campaign,
        title=f"Who has bought from {purchase.seller or 'this seller'}?",
        lead="A dataset that uses these sources goes only to the buyers and the ILG.",
        button="Save the buyers",
        done="The buyers are saved.",
        back=planning_url(campaign),
    )


urlpatterns = [
    path("campaigns/<slug:slug>/sources/new/", new_source, name="source-new"),
    path("campaigns/<slug:slug>/sources/sheet/", source_sheet, name="source-sheet"),
    path("campaigns/<slug:slug>/sources/template/", source_template, name="source-template"),
    path("sources/<int:pk>/", source, name="source"),
    path("sources/<int:pk>/edit/", edit_source, name="source-edit"),
    path("sources/<int:pk>/remove/", remove_source, name="source-remove"),
    path("source-pools/<int:pk>/", pool, name="source-pool"),
    path(
        "source-pools/<int:pk>/submit/",
        advance_pool,
        {"status": PoolStatus.SUBMITTED},
        "pool-submit",
    ),
    path("source-pools/<int:pk>/final/", advance_pool, {"status": PoolStatus.FINAL}, "pool-final"),
    path("source-pools/<int:pk>/reopen/", reopen, name="pool-reopen"),
    path("source-pools/<int:pk>/pretest/", pretest, name="pool-pretest"),
    path("purchases/<int:pk>/buyers/", buyers, name="purchase-buyers"),
]
