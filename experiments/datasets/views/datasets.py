"""The datasets' pages, which need no account where a dataset is public, and publishing."""

from datetime import UTC, date, datetime, time
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from accounts.guards import UserRequest
from accounts.models import User
from experiments.common import access, guards
from experiments.common.lookups import workspace
from experiments.common.views.forms import ReasonForm, bound, form_page, told
from experiments.common.views.tables import Column, Table
from experiments.datasets.access import find_dataset, visible_datasets
from experiments.datasets.services import datasets, publishing
from experiments.datasets.views.results import results_context
from experiments.datasets.views.scripts import curl_lines, pandas_lines
from experiments.models import Dataset, Experiment, State
from experiments.models.datasets import with_status
from experiments.releases.citation import citation_text, labelled_title
from experiments.workflow.access import visible_experiments
from screening.methods import METHODS

COLUMNS = (
    Column("code", "Dataset", link="address", field="code"),
    Column("title", "Title", field="title"),
    Column("version", "Version", "number", field="version"),
    Column("status", "Status", "status", field="status"),
    Column("method", "Method"),
    Column("campaign", "Campaign", field="campaign__title"),
    Column("public", "Public"),
    Column("published", "Published", "date", field="published_at"),
)


class PublicForm(forms.Form):
    """Asks from which day a dataset is public."""

    day = forms.DateField(
        label="From",
        required=False,
        help_text="Leave it empty to make it public at once. A day begins at midnight UTC.",
        widget=forms.DateInput({"type": "date"}),
    )


@require_safe
def listing(request: HttpRequest) -> HttpResponse:
    """List the datasets that the visitor may have."""
    visible = with_status(visible_datasets(request.user))
    empty = "No dataset yet. One appears here when the ILG publishes an approved experiment."
    if not request.user.is_authenticated:
        empty = "No dataset is public yet. Log in to see those of your campaigns."
    table = Table(request, "datasets", "Datasets", COLUMNS, visible, _row, empty)
    current = visible.filter(status="current").count()  # type: ignore[misc]
    return render(request, "datasets/list.html", {"table": table, "current": current})


def _row(dataset: Any) -> dict[str, Any]:
    return {
        "code": dataset.code,
        "address": dataset.get_absolute_url(),
        "title": labelled_title(dataset.facts),
        "version": dataset.version,
        "status": dataset.status,
        "method": METHODS[dataset.facts["method"]].title,
        "campaign": dataset.campaign.title,
        "public": "yes" if dataset.public and not dataset.withdrawn_at else "no",
        "published": dataset.published_at,
    }


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """Show one version. A visitor with no account is sent to log in unless it is public."""
    viewer = request.user
    if not viewer.is_authenticated and not find_dataset(viewer, pk):
        return redirect_to_login(request.get_full_path())
    dataset = _dataset_or_404(request, pk)
    versions = list(with_status(visible_datasets(viewer)).filter(dataset.versions))
    context = {
        "dataset": dataset,
        "method": METHODS[dataset.facts["method"]].title,
        **results_context(request, dataset),
        "versions": versions,
        "newest": next((one for one in versions if one.version > dataset.version), None),
        "member": access.role_in(viewer, dataset.campaign) is not None,
        "experiment_visible": visible_experiments(viewer).filter(datasets=dataset).exists(),
        "purchased": dataset.purchases.exists(),
        "citation": citation_text(dataset.facts),
        "curl": curl_lines(request, dataset),
        "pandas": pandas_lines(request, dataset),
    }
    if isinstance(viewer, User) and access.is_ilg(viewer, dataset.campaign):
        context["ilg"] = {
            "no_change": guards.refusal(datasets.check_change, viewer, dataset),
            "not_public": guards.refusal(datasets.check_make_public, viewer, dataset),
            "can_lift": not guards.refusal(datasets.check_lift, viewer, dataset),
        }
    return render(request, "datasets/detail.html", context)


@login_required
def make_public(request: UserRequest, pk: int) -> HttpResponse:
    """Ask the ILG for a day, and make the dataset public from then."""
    actor, dataset = request.user, _dataset_or_404(request, pk)
    datasets.check_make_public(actor, dataset)

    def action(day: date | None) -> Dataset:
        start = datetime.combine(day, time(), UTC) if day else None
        return datasets.make_public(actor=actor, dataset=dataset, start=start)

    return form_page(
        request,
        PublicForm(**bound(request)),
        action,
        about=dataset.experiment or dataset.campaign,
        title=f"Make {dataset} public",
        lead="Anyone will be able to download this version, with no account. Once it is public, "
        "only withdrawing it takes it back.",
        button="Make it public",
        done=f"Saved. {told('the campaign')}",
        back=dataset.get_absolute_url(),
    )


@login_required
@require_POST
def keep_private(request: UserRequest, pk: int) -> HttpResponse:
    """Call off a date for going public that has not come yet."""
    dataset = datasets.keep_private(actor=request.user, dataset=_dataset_or_404(request, pk))
    messages.success(request, f"{dataset} stays within the campaign.")
    return redirect(dataset)


@login_required
def withdraw(request: UserRequest, pk: int) -> HttpResponse:
    """Ask the ILG for a reason, and withdraw the dataset."""
    actor, dataset = request.user, _dataset_or_404(request, pk)
    datasets.check_change(actor, dataset)
    return form_page(
        request,
        ReasonForm(**bound(request)),
        partial(datasets.withdraw, actor=actor, dataset=dataset),
        about=dataset.experiment or dataset.campaign,
        title=f"Withdraw {dataset}",
        lead="Its files can no longer be downloaded, and this cannot be undone. Everyone who could "
        "see it sees your reason. An earlier version stays marked as corrected. To mend the data, "
        "open a correction instead.",
        button="Withdraw it",
        grave=True,
        done=f"{dataset} is withdrawn.",
        back=dataset.get_absolute_url(),
    )


@login_required
def lift_restriction(request: UserRequest, pk: int) -> HttpResponse:
    """Ask the ILG for a reason, and lift the restriction that the dataset has inherited."""
    actor, dataset = request.user, _dataset_or_404(request, pk)
    datasets.check_lift(actor, dataset)
    return form_page(
        request,
        ReasonForm(**bound(request)),
        partial(datasets.lift_restriction, actor=actor, dataset=dataset),
        about=dataset.experiment or dataset.campaign,
        title=f"Lift the restriction of {dataset}",
        lead="This version names no source from an earlier purchase, but may still hold their "
        "scores. Lift the restriction only if it does not, or the seller allows it. Those who "
        "did not buy then get it too, and this cannot be undone.",
        button="Lift the restriction",
        grave=True,
        done="The restriction is lifted.",
        back=dataset.get_absolute_url(),
    )


def publication_of(viewer: User, experiment: Experiment) -> dict[str, Any]:
    """Context for an experiment's pages: its `versions`; once approved, `job` and `refusal` too."""
    versions = with_status(visible_datasets(viewer)).filter(experiment=experiment)
    if experiment.state != State.APPROVED:
        return {"versions": versions}
    return {
        "versions": versions,
        "job": publishing.latest_job(experiment),
        "refusal": guards.refusal(publishing.check_publish, viewer, experiment),
    }


@login_required
@require_POST
def publish(request: UserRequest, pk: int) -> HttpResponse:
    """Start building an approved experiment's release."""
    experiment = workspace(request, pk)
    publishing.publish(actor=request.user, experiment=experiment)
    return redirect(experiment)


@login_required
@require_safe
def building(request: UserRequest, pk: int) -> HttpResponse:
    """Answer a page's poll: 204 while the release is being built, and then have it reload."""
    job = publishing.latest_job(workspace(request, pk))
    return HttpResponse(status=204) if job and job.pending else HttpResponseClientRefresh()


def _dataset_or_404(request: HttpRequest, pk: int) -> Dataset:
    if dataset := find_dataset(request.user, pk):
        return dataset
    raise Http404


urlpatterns = [
    path("datasets/", listing, name="datasets"),
    path("datasets/<int:pk>/", detail, name="dataset"),
    path("datasets/<int:pk>/public/", make_public, name="dataset-public"),
    path("datasets/<int:pk>/private/", keep_private, name="dataset-private"),
    path("datasets/<int:pk>/withdraw/", withdraw, name="dataset-withdraw"),
    path("datasets/<int:pk>/lift-restriction/", lift_restriction, name="dataset-lift"),
    path("experiments/<int:pk>/publish/", publish, name="publish"),
    path("experiments/<int:pk>/publishing/", building, name="publishing"),
]
