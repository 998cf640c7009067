"""The page on which a lab erases an upload's original files."""

from functools import partial

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.urls import path

from accounts.guards import UserRequest
from experiments.common.views.forms import bound, form_page
from experiments.erasure.services import files
from experiments.uploads.lookups import upload_of


@login_required
def erase(request: UserRequest, pk: int) -> HttpResponse:
    """Say what goes and what stays, and on a POST erase the upload's files."""
    upload = upload_of(request, pk)
    files.check_erase(request.user, upload)
    return form_page(
        request,
        forms.Form(**bound(request)),
        partial(files.erase, actor=request.user, upload=upload),
        about=upload.experiment,
        title=f"Erase the original of {upload}?",
        button="Erase it for good",
        grave=True,
        done="The file is erased.",
        back=upload.get_absolute_url(),
        template="erasure/upload.html",
        copies=files.copies_elsewhere(request.user, upload),
    )


urlpatterns = [path("uploads/<int:pk>/erase/", erase, name="upload-erase")]
