"""Sending a private analysis into an experiment, and deleting it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.urls import path, reverse

from accounts.guards import UserRequest
from experiments.common import access
from experiments.common.views.forms import bound, form_page
from experiments.models import Experiment, Phase, Role
from experiments.private.lookups import private_analysis
from experiments.private.services import analyses


class DestinationForm(forms.Form):
    """The choice of one of the experiments that take the user's votes."""

    def __init__(self, experiments: Sequence[Experiment], **options: Any) -> None:
        super().__init__(**options)
        by_id = {str(one.pk): one for one in experiments}
        self.fields["experiment"] = forms.TypedChoiceField(
            choices=[
                (pk, f"{one.code}: {one.title} ({one.method_title}, in {one.campaign})")
                for pk, one in by_id.items()
            ],
            coerce=by_id.__getitem__,
            widget=forms.RadioSelect,
        )


@login_required
def send(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for an experiment, and upload the private analysis's files to it."""
    user, private = request.user, private_analysis(request, pk)
    analyses.check_send(user, private)
    experiments = analyses.destinations(user)
    registers_in = access.campaigns_as(user, Role.ILG, Role.PROPONENT).filter(phase=Phase.TESTING)
    return form_page(
        request,
        DestinationForm(experiments, **bound(request)),
        partial(analyses.send, actor=user, private=private),
        about=private,
        title="Send it into an experiment",
        button="Send the votes",
        done="The votes are sent. Your private analysis stays until you delete it.",
        template="private/send.html",
        has_destinations=bool(experiments),
        registers_in=registers_in,
    )


@login_required
def delete(request: UserRequest, pk: int) -> HttpResponse:
    """Ask for confirmation, and delete a private analysis for good."""
    private = private_analysis(request, pk)
    return form_page(
        request,
        forms.Form(**bound(request)),
        partial(analyses.delete, actor=request.user, private=private),
        about=private,
        title=f"Delete the analysis of {private.title}?",
        lead="Its files, votes and results are deleted for good. What you sent into an experiment "
        "stays there.",
        button="Delete it",
        grave=True,
        done=f"The analysis of {private.title} is deleted.",
        back=reverse("dashboard") if request.method == "POST" else "",
    )


urlpatterns = [
    path("private/<int:pk>/send/", send, name="private-send"),
    path("private/<int:pk>/delete/", delete, name="private-delete"),
]
