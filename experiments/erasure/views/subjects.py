"""The page on which a lab or the ILG erases a subject."""

import hashlib
import json
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from accounts.guards import UserRequest
from experiments.common.lab_names import lab_names
from experiments.common.lookups import workspace
from experiments.common.views.forms import bound, carried_out
from experiments.erasure.services import subjects
from experiments.models.planning import SideFile
from experiments.uploads.access import visible_uploads
from screening.merging import Member


class EraseForm(forms.Form):
    """Which subject to erase, and which further files are about them."""

    def __init__(self, members: list[Member], unread: list[SideFile], **options: Any) -> None:
        super().__init__(**options)
        names = lab_names(members)
        labs = {one: one.lab or names[one.organisation] for one in members}
        several_labs = len(set(labs.values())) > 1
        choices = [
            (key_of(one), f"{one.id} of {labs[one]}" if several_labs else one.id) for one in members
        ]
        self.fields["subject"] = forms.ChoiceField(choices=[("", "–"), *choices])
        if unread:
            self.fields["files"] = forms.TypedMultipleChoiceField(
                label="Further files about them",
                help_text="Such as a scan. A sheet that has a row on them goes anyway.",
                choices=[(file.pk, file.name) for file in unread],
                coerce=int,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )


def key_of(member: Member) -> str:
    """A subject's value in the form. It holds if the numbers shift while the page is open."""
    return hashlib.sha256(json.dumps(member).encode()).hexdigest()[:16]


@login_required
def erase(request: UserRequest, pk: int) -> HttpResponse:
    """Say what goes and what stays, and on a POST erase the chosen subject."""
    user, experiment = request.user, workspace(request, pk)
    members = subjects.erasable(user, experiment)
    numbered = {str(n): key_of(one) for n, one in enumerate(experiment.analysis.roster, 1)}
    initial = {"subject": numbered.get(request.GET.get("number", ""))}
    files = list(subjects.unread_files(user, experiment))
    form = EraseForm(members, files, initial=initial, **bound(request))

    def action(subject: str, files: tuple[int, ...] = ()) -> subjects.Erasure:
        member = next(one for one in members if key_of(one) == subject)
        return subjects.erase(actor=user, experiment=experiment, member=member, files=files)

    if erasure := carried_out(form, action):
        messages.success(request, f"Erased. Their votes stay, as subject {erasure.subject}.")
        return redirect("erase", pk)
    context = {
        "experiment": experiment,
        "campaign": experiment.campaign,
        "title": "Erase a subject",
        "form": form,
        "members": members,
        "button": "Erase them for good",
        "grave": True,
        "back": experiment.get_absolute_url(),
        "originals": visible_uploads(user).filter(experiment=experiment, erased_at=None),
    }
    return render(request, "erasure/subject.html", context)


urlpatterns = [path("experiments/<int:pk>/erase/", erase, name="erase")]
