"""How an upload was read and how to change that; templates, scores and votes as files."""

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from experiments.downloads import download
from experiments.lookups import upload_of, workspace
from experiments.services import exports, uploads
from experiments.views.base import bound, carried_out
from experiments.views.reading_form import ReadingForm, previews
from vqeg_portal.accounts.guards import UserRequest
from vqeg_portal.throttles import UploadThrottle, throttled


@throttled(UploadThrottle)
@login_required
def read_again(request: UserRequest, pk: int) -> HttpResponse:
    upload = upload_of(request, pk)
    uploads.check_change(request.user, upload)
    form = ReadingForm(upload, **bound(request))
    again = carried_out(
        form,
        lambda check_only, **_: uploads.reread(
            actor=request.user,
            upload=upload,
            options={} if "automatic" in request.POST else form.options(),
            afresh=True,
            check_only=check_only,
        ),
    )
    if again:
        return redirect(again)
    place = {"upload": upload, "experiment": upload.experiment, "current_tab": "experiment"}
    shown = {"form": form, "previews": previews(upload, form), "opened": True}
    return render(request, "reading/page.html", place | {"reading": shown})


@login_required
def export(request: UserRequest, pk: int, name: str) -> HttpResponse:
    experiment = workspace(request, pk)
    if name not in exports.NAMES:
        raise Http404
    return download(*exports.export(actor=request.user, experiment=experiment, name=name))


urlpatterns = [
    path("uploads/<int:pk>/reading/", read_again, name="upload-reading"),
    path("experiments/<int:pk>/exports/<str:name>", export, name="export"),
]
