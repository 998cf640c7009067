"""One upload: its verdict, its question, and what can still be done with it."""

from functools import partial
from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from accounts.throttles import UploadThrottle, throttled
from experiments.common import guards
from experiments.common.downloads import original_file
from experiments.common.errors import Invalid
from experiments.common.views.forms import ReasonForm, bound, form_page
from experiments.common.views.tables import Column, Table, columns_with_values
from experiments.models import Upload
from experiments.uploads.lookups import upload_or_private
from experiments.uploads.services import uploads
from experiments.uploads.services.last_answers import last_answers
from experiments.uploads.views.answers import in_words
from experiments.uploads.views.reading_form import ReadingForm
from experiments.uploads.views.sheets import previews, verdict_context
from experiments.workflow.views.states import open_actions

_VOTE_COLUMNS = [
    Column("subject", "Subject"),
    Column("pvs", "PVS"),
    Column("dimension", "Dimension"),
    Column("held", "Vote held"),
    Column("new", "In this file"),
]


def _votes_table(request: UserRequest, upload: Upload, name: str, caption: str) -> Table:
    """The votes that the upload's effect lists under `name`: "changes" or "removals"."""
    cells = upload.effect.get(name, [])
    rows = []
    for cell in cells:
        votes = {key: f"{cell[key]:g}" for key in ("held", "new") if key in cell}
        rows.append(cell | votes)
    return Table(
        request, name, caption, columns_with_values(_VOTE_COLUMNS, rows), rows, per_page=10
    )


def _reading_context(upload: Upload, can_change: bool) -> dict[str, Any]:
    readable = upload.reading.get("previews") or upload.reading.get("sheets") or upload.options
    form = ReadingForm(upload) if can_change and upload.reading and readable else None
    return {"form": form, "previews": previews(upload, form)}


@login_required
def detail(request: UserRequest, pk: int) -> HttpResponse:
    """Show an upload's verdict, how it was read, and the votes that it changes."""
    upload = upload_or_private(request, pk)
    can_change = not guards.refusal(uploads.check_change, request.user, upload)
    context = {
        "upload": upload,
        "experiment": upload.experiment,
        "current_tab": "experiment",
        "can_change": can_change,
        "can": open_actions(request.user, upload.experiment),
        "reading": _reading_context(upload, can_change),
        "verdict": verdict_context(request.user, upload),
        "answers": in_words(upload.options),
        "changes": _votes_table(request, upload, "changes", "Votes changed"),
        "removals": _votes_table(request, upload, "removals", "Votes removed"),
        "read_again_as": upload.rereads.first(),
    }
    return render(request, "uploads/upload.html", context)


@throttled(UploadThrottle)
@login_required
@require_POST
def answer(request: UserRequest, pk: int) -> HttpResponse:
    """Read the file again with a finding's choice, with the lab's last answers, or as it is."""
    upload, picked = upload_or_private(request, pk), request.POST.get("choice", "")
    choices = {
        f"{finding['code']}:{choice['label']}": choice["options"]
        for finding in upload.findings
        for choice in finding["choices"]
    }
    choices |= {"": {}, "correction": {"clash": "correction"}}
    if picked == "last-answers" and (last := last_answers(request.user, upload)):
        choices[picked] = last.options
    if picked not in choices:
        raise Invalid(choice="That is not one of the answers offered.")
    options = dict(choices[picked])
    new_upload = uploads.reread(
        actor=request.user,
        upload=upload,
        clash=options.pop("clash", ""),
        same_as=options.pop("same_as", ()),
        options=options,
        afresh=picked == "last-answers",
        check_only=picked == "correction" or (upload.check_only and bool(picked)),
    )
    if upload.experiment.campaign.is_private and not new_upload.check_only:
        return redirect("private", upload.experiment_id)
    return redirect(new_upload if new_upload.check_only else upload.experiment)


@login_required
@require_POST
def retry(request: UserRequest, pk: int) -> HttpResponse:
    """Try a failed upload again."""
    return redirect(uploads.retry(actor=request.user, upload=upload_or_private(request, pk)))


@login_required
def withdraw(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for a reason, and withdraw the upload."""
    upload = upload_or_private(request, pk)
    uploads.check_change(request.user, upload)
    return form_page(
        request,
        ReasonForm(**bound(request)),
        partial(uploads.withdraw, actor=request.user, upload=upload),
        about=upload.experiment,
        title=f"Withdraw {upload}",
        lead="Its votes stop counting, unless another upload holds them too. The file stays on "
        "record, and you can send it again.",
        button="Withdraw",
        grave=True,
        done="The upload is withdrawn.",
        back=upload.experiment.get_absolute_url(),
    )


@login_required
def original(request: UserRequest, pk: int, number: int) -> HttpResponse:
    """Serve one of an upload's files as it was sent, counting from 1."""
    return original_file(upload_or_private(request, pk), number)


urlpatterns = [
    path("uploads/<int:pk>/", detail, name="upload"),
    path("uploads/<int:pk>/answer/", answer, name="upload-answer"),
    path("uploads/<int:pk>/retry/", retry, name="upload-retry"),
    path("uploads/<int:pk>/withdraw/", withdraw, name="upload-withdraw"),
    path("uploads/<int:pk>/files/<int:number>/", original, name="upload-file"),
]
