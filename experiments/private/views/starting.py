"""From a file dropped on the dashboard to its results."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from accounts.guards import UserRequest
from accounts.throttles import UploadThrottle, throttled
from experiments.common.errors import Invalid
from experiments.models import UploadStatus
from experiments.private.lookups import private_analysis
from experiments.private.services import analyses
from experiments.uploads.services import uploads

_NEED_ATTENTION = (UploadStatus.NEEDS_INPUT, UploadStatus.REFUSED, UploadStatus.FAILED)


@throttled(UploadThrottle)
@login_required
@require_POST
def start(request: UserRequest) -> HttpResponse:
    """Take the files from the dashboard's drop zone."""
    try:
        private = analyses.start(actor=request.user, files=request.FILES.getlist("file"))
    except Invalid as invalid:
        messages.error(request, invalid.fields["file"][0])
        return redirect("dashboard")
    return redirect("private", private.pk)


@login_required
def arrive(request: UserRequest, pk: int) -> HttpResponse:
    """Wait for the verdict. Then go to the results, or to the file if it needs attention."""
    private = private_analysis(request, pk)
    is_pending = uploads.pending_uploads(private).exists()
    if "HX-Request" in request.headers:
        # A reload that is redirected leaves no waiting page for the Back button to land on.
        return HttpResponse(status=204) if is_pending else HttpResponseClientRefresh()
    if is_pending:
        return render(request, "private/waiting.html", {"experiment": private})
    latest = private.uploads.exclude(outcome=UploadStatus.WITHDRAWN).first()
    page = "second-opinion" if request.GET.get("then") == "second-opinion" else "scores"
    address = reverse(page if private.analysis.vote_count else "experiment", args=[pk])
    if latest and latest.status in _NEED_ATTENTION:
        address = latest.get_absolute_url()
    return redirect(address)


urlpatterns = [
    path("private/", start, name="private-new"),
    path("private/<int:pk>/", arrive, name="private"),
]
