"""How an upload was read, and how to change that."""

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from accounts.throttles import TrialThrottle, UploadThrottle, throttled
from experiments.common.views.forms import bound, carried_out
from experiments.models import Upload
from experiments.uploads.lookups import upload_or_private
from experiments.uploads.services import trials, uploads
from experiments.uploads.views.reading_form import ReadingForm
from experiments.uploads.views.sheets import previews
from screening.formats.options import LAYOUTS


@throttled(UploadThrottle)
@login_required
def read_again(request: UserRequest, pk: int) -> HttpResponse:
    """Show how an upload was read, and on a POST have it read again as the form says."""
    upload = upload_or_private(request, pk)
    uploads.check_reread(request.user, upload)
    form = ReadingForm(upload, **bound(request))
    new_upload = carried_out(
        form,
        lambda check_only, **_: uploads.reread(
            actor=request.user,
            upload=upload,
            options={} if "automatic" in request.POST else form.options(),
            afresh=True,
            check_only=check_only,
        ),
    )
    if new_upload:
        return redirect(new_upload)
    return _page(request, upload, form)


@throttled(TrialThrottle)
@login_required
@require_POST
def try_reading(request: UserRequest, pk: int) -> HttpResponse:
    """Show what the form's reading would give: that alone for htmx, and otherwise in its page."""
    upload = upload_or_private(request, pk)
    uploads.check_reread(request.user, upload)
    form = ReadingForm(upload, **bound(request))
    trial = carried_out(
        form,
        lambda **_: trials.try_reading(actor=request.user, upload=upload, options=form.options()),
    )
    tried = {"tried": True, "trial": trial, "layout": trial and LAYOUTS.get(trial.layout)}
    if "HX-Request" in request.headers:
        return render(request, "uploads/parts/trial.html", tried | {"form": form})
    return _page(request, upload, form, **tried)


def _page(request: UserRequest, upload: Upload, form: ReadingForm, **more: object) -> HttpResponse:
    place = {"upload": upload, "experiment": upload.experiment, "current_tab": "experiment"}
    shown = {"form": form, "previews": previews(upload, form)}
    return render(request, "uploads/reading.html", place | {"reading": shown} | more)


urlpatterns = [
    path("uploads/<int:pk>/reading/", read_again, name="upload-reading"),
    path("uploads/<int:pk>/trial/", try_reading, name="upload-trial"),
]
