"""How an upload was read, and how to change that."""

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from accounts.guards import UserRequest
from accounts.throttles import UploadThrottle, throttled
from experiments.common.views.forms import bound, carried_out
from experiments.uploads.lookups import upload_of
from experiments.uploads.services import uploads
from experiments.uploads.views.reading_form import ReadingForm, previews


@throttled(UploadThrottle)
@login_required
def read_again(request: UserRequest, pk: int) -> HttpResponse:
    """Show how an upload was read, and on a POST have it read again as the form says."""
    upload = upload_of(request, pk)
    uploads.check_change(request.user, upload)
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
    place = {"upload": upload, "experiment": upload.experiment, "current_tab": "experiment"}
    shown = {"form": form, "previews": previews(upload, form), "opened": True}
    return render(request, "uploads/reading.html", place | {"reading": shown})


urlpatterns = [
    path("uploads/<int:pk>/reading/", read_again, name="upload-reading"),
]
