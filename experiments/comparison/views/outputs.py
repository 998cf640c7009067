"""The pages that send and withdraw a model's outputs."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.files import File
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from accounts.throttles import UploadThrottle, throttled
from experiments.common import guards
from experiments.common.errors import Invalid
from experiments.common.lookups import campaign_of
from experiments.common.views.forms import ReasonForm, bound, form_page
from experiments.comparison import access as visible
from experiments.comparison.services import outputs
from experiments.models.planning import HandedInModel
from screening.remarks import listing


class OutputsForm(forms.Form):
    """Asks for a file of outputs, the models that it is for, and how to read it."""

    models = forms.ModelMultipleChoiceField(
        HandedInModel.objects.none(),
        widget=forms.CheckboxSelectMultiple,
        help_text="For several, the file has a column headed with each one's name.",
    )
    file = forms.FileField(
        help_text="A table with a header row and a row per PVS: its experiment, its pvs or its src "
        "and hrc, and the model's output. Text or a workbook."
    )
    experiment = forms.CharField(
        required=False, max_length=40, help_text="Optional: its code, if the file does not say."
    )
    column = forms.CharField(
        required=False, max_length=200, help_text="Optional: which one holds the outputs."
    )
    sheet = forms.CharField(
        required=False, max_length=200, help_text="Optional: if it is not the first."
    )


@login_required
@throttled(UploadThrottle)
def send(request: HttpRequest, /, slug: str) -> HttpResponse:
    """Take a file of outputs for one or several of the sender's models."""
    campaign, user = campaign_of(request, slug), request.user
    assert user.is_authenticated
    outputs.check_sender(user, campaign)
    own = visible.own_models(user).filter(campaign=campaign)
    form = OutputsForm(**bound(request), initial={"models": own if len(own) == 1 else []})
    choice = form.fields["models"]
    assert isinstance(choice, forms.ModelMultipleChoiceField)
    choice.queryset = own

    @transaction.atomic
    def act(models: list[HandedInModel], file: "File[bytes]", column: str, **options: Any) -> None:
        if column and len(models) > 1:
            raise Invalid(column="One column cannot serve several models.")
        for model in models:
            named = model.name if len(models) > 1 else column
            outputs.send(actor=user, model=model, file=file, column=named, **options)

    return form_page(
        request,
        form,
        act,
        about=campaign,
        title="Send model outputs",
        lead="For each experiment, the newest file counts. Outputs that a proponent sends once it "
        "can see the scores, or for an experiment of its own, are marked “not blind”.",
        button="Send",
        done="The file has arrived.",
        back=reverse("rankings", args=[slug]),
    )


@login_required
@require_POST
def reread(request: UserRequest, pk: int) -> HttpResponse:
    """Read the implausible values in a file as no output."""
    file = get_object_or_404(visible.model_outputs(request.user), pk=pk)
    missing = request.POST.getlist("missing")
    outputs.read_as_missing(actor=request.user, outputs=file, missing=missing)
    messages.success(request, f"In {file}, {listing(missing)} now means no output.")
    return redirect("rankings", file.model.campaign.slug)


@login_required
def withdraw(request: UserRequest, pk: int) -> HttpResponse:
    """Ask the ILG for a reason, and withdraw a file of outputs."""
    file = get_object_or_404(visible.model_outputs(request.user), pk=pk)
    campaign = file.model.campaign
    guards.require_ilg(request.user, campaign)
    return form_page(
        request,
        ReasonForm(**bound(request)),
        partial(outputs.withdraw, actor=request.user, outputs=file),
        about=campaign,
        title=f"Withdraw {file}",
        lead=f"{file.model} is evaluated again, on the files that were sent before this one.",
        button="Withdraw it",
        grave=True,
        done="The file is withdrawn.",
        back=reverse("rankings", args=[campaign.slug]),
    )


urlpatterns = [
    path("campaigns/<slug:slug>/model-outputs/new/", send, name="model-outputs-new"),
    path("model-outputs/<int:pk>/reread/", reread, name="model-outputs-reread"),
    path("model-outputs/<int:pk>/withdraw/", withdraw, name="model-outputs-withdraw"),
]
