"""An experiment's first page: the quota, the drop zone, the uploads and the subjects."""

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path

from accounts.guards import UserRequest
from accounts.throttles import UploadThrottle, throttled
from experiments import charts
from experiments.common import access, guards
from experiments.common.lookups import workspace_or_private
from experiments.common.views.forms import bound, carried_out
from experiments.common.views.tables import Column, Row, Table
from experiments.datasets.access import visible_datasets
from experiments.models import Experiment, Upload
from experiments.results.services import factors, figures, subjects
from experiments.results.views.exports import can_export
from experiments.results.views.listings import subject_table
from experiments.uploads.access import visible_or_private_uploads
from experiments.uploads.services import uploads
from experiments.uploads.views.sheets import verdict_context
from experiments.workflow.access import visible_experiments
from experiments.workflow.views.states import state_context


class UploadForm(forms.Form):
    """The tick box of the drop zone. The files are taken from the request itself."""

    check_only = forms.BooleanField(required=False, label="Only check the file; change nothing")


@login_required
def overview(request: UserRequest, pk: int) -> HttpResponse:
    """Show an experiment's first page, or its newest dataset to those who do not work on it."""
    if experiment := access.workspaces_or_private(request.user).filter(pk=pk).first():
        return _page(request, experiment, UploadForm())
    get_object_or_404(visible_experiments(request.user), pk=pk)
    return redirect(visible_datasets(request.user).filter(experiment=pk).latest("version"))


@throttled(UploadThrottle)
@login_required
def send(request: UserRequest, pk: int) -> HttpResponse:
    """Take the files from the drop zone, and go back to the experiment's first page."""
    experiment = workspace_or_private(request, pk)

    def action(check_only: bool) -> None:
        upload, is_new = uploads.send(
            actor=request.user,
            experiment=experiment,
            files=request.FILES.getlist("file"),
            check_only=check_only,
        )
        if not is_new:
            form.add_error(None, f"{upload} is here already, and its votes count once.")

    form = UploadForm(**bound(request))
    if not form.is_bound or (carried_out(form, action) and not form.errors):
        return redirect(experiment)
    return _page(request, experiment, form)


def _page(request: UserRequest, experiment: Experiment, form: UploadForm) -> HttpResponse:
    user = request.user
    # Asked first: were a verdict to arrive between two queries, the page must still poll again.
    pending = uploads.pending_uploads(experiment).exists()
    experiment.refresh_from_db()
    screening = subjects.screening_for(user, experiment.analysis)
    visible = visible_or_private_uploads(user).filter(experiment=experiment)
    latest = visible.filter(organisation=guards.lab_of(user, experiment)).first()
    latest_findings = latest.standing_findings if latest else []
    send_blocker = guards.refusal(uploads.check_send, user, experiment)
    is_private = experiment.campaign.is_private
    columns = [column for column in _UPLOAD_COLUMNS if not (is_private and column.key == "by")]
    context = ({} if is_private else state_context(request, experiment)) | {
        "experiment": experiment,
        "analysis": experiment.analysis,
        "is_private": is_private,
        "form": form,
        "screening": screening,
        "left_out": subjects.left_out(screening),
        "send_blocker": send_blocker,
        "offers_blank_sheet": can_export(user, experiment, "template.tab"),
        "upload": latest,
        "verdict": verdict_context(user, latest) if latest and not send_blocker else {},
        "own_findings": [
            finding for finding in latest_findings if _belongs_with_upload(finding, screening)
        ],
        "pending": pending or (latest is not None and latest.pending),
        "uploads": Table(request, "uploads", "Uploads", columns, visible, _upload_row, per_page=10),
        "factors": factors.factors_of(experiment),
        "can_drop_factors": not guards.refusal(factors.check_drop, user, experiment),
        "savings": figures.savings_sentence(experiment.analysis),
        "correlations": charts.subject_correlations(screening),
        "subjects": subject_table(request, screening, experiment),
    }
    return render(request, "workflow/overview.html", context)


def _belongs_with_upload(finding: Row, screening: Row) -> bool:
    """Whether to show an upload's finding beside it: an error, or one that the screening lacks.

    Findings about the whole panel are shown further down the page, as they are now.
    """
    about_panel = any(finding["code"] == other["code"] for other in screening["findings"])
    return finding["severity"] == "error" or not about_panel


_UPLOAD_COLUMNS = [
    Column("name", "File", link="url"),
    Column("status", "Status", "status"),
    Column("summary", "Read as", field="summary"),
    Column("by", "Sent by", field="organisation__name"),
    Column("at", "When (UTC)", "date", field="created_at"),
]


def _upload_row(upload: Upload) -> Row:
    return {
        "name": str(upload),
        "url": upload.get_absolute_url(),
        "status": upload.status.value,
        "summary": upload.summary,
        "by": upload.organisation.name,
        "at": upload.created_at,
    }


urlpatterns = [
    path("experiments/<int:pk>/", overview, name="experiment"),
    path("experiments/<int:pk>/uploads/", send, name="upload-new"),
]
