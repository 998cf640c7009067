"""The pages of a lab's set-up and handouts. With `?lab=`, the ILG acts for that lab."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from accounts.throttles import UploadThrottle, throttled
from experiments.common import guards
from experiments.common.lookups import workspace
from experiments.common.sent_files import input_file
from experiments.common.views.forms import bound, form_page
from experiments.models import State
from experiments.models.planning import LabSetup
from experiments.planning.services import displays, setups
from experiments.planning.services.roles import lab_for, running_labs
from experiments.planning.views.experiments import is_changeable
from experiments.planning.views.forms import RecordForm, text_area
from screening.planning.fields import specs
from screening.planning.handouts import Consent
from screening.planning.records import Setup


def _setup(request: UserRequest, pk: int) -> LabSetup:
    experiment = workspace(request, pk)
    return setups.setup_of(experiment, lab_for(request.user, experiment, request.GET.get("lab")))


def _setup_form(request: UserRequest, setup: LabSetup) -> RecordForm:
    rules = setup.experiment.campaign.plan.requirements
    asked = {
        name: spec
        for name, spec in specs(Setup).items()
        if rules.stereoscopic or spec.group != "3D"
    }
    del asked["confirmed"]
    form = RecordForm(asked, asdict(setup.record), **bound(request))
    form.fields["photo"] = forms.FileField(
        label="Photo of the room",
        help_text="It goes into the release's report, so show no people. Only its pixels are kept.",
        widget=forms.FileInput({"accept": "image/jpeg,image/png,image/webp"}),
        required=False,
    )
    if setup.photo_id:
        form.fields["remove_photo"] = forms.BooleanField(label="Remove the photo", required=False)
    if texts := rules.confirmations():
        form.fields["confirmed"] = forms.MultipleChoiceField(
            label="We confirm",
            choices=[(section, f"{section}: {text}") for section, text in texts.items()],
            widget=forms.CheckboxSelectMultiple,
            initial=setup.record.confirmed,
            required=False,
        )
    return form


@login_required
@throttled(UploadThrottle)
def state_setup(request: UserRequest, pk: int) -> HttpResponse:
    """Let a lab state its display, room and times, and send a photo."""
    setup = _setup(request, pk)
    guards.require_state(setup.experiment, State.COLLECTING)

    def save(photo: Any, remove_photo: bool = False, **values: Any) -> None:
        setups.state_setup(
            actor=request.user,
            experiment=setup.experiment,
            values=values,
            photo=input_file(photo) if photo else None,
            remove_photo=remove_photo,
            lab=setup.organisation.slug,
        )

    return form_page(
        request,
        _setup_form(request, setup),
        save,
        about=setup.experiment,
        title=f"Set-up of {setup.organisation}",
        lead="State what you know. What you leave blank never blocks anything.",
        button="Save the set-up",
        done="The set-up is saved.",
        back=reverse("experiment-plan", args=[pk]),
    )


@login_required
@require_POST
def announce(request: UserRequest, pk: int) -> HttpResponse:
    """Announce the lab's display to the campaign."""
    experiment = workspace(request, pk)
    made = displays.announce(actor=request.user, experiment=experiment, lab=request.GET.get("lab"))
    messages.success(request, f"The campaign can object until {made.open_until:%d %B %Y}.")
    return redirect("experiment-plan", pk)


@login_required
def handouts(request: UserRequest, pk: int) -> HttpResponse:
    """Show the lab's consent form and instructions, ready to print."""
    experiment, user = workspace(request, pk), request.user
    setup = setups.setup_for_handouts(user, experiment, request.GET.get("lab"))
    is_theirs = not guards.refusal(lab_for, user, experiment, setup.organisation.slug)
    context = {
        "experiment": experiment,
        "organisation": setup.organisation,
        "other_labs": [lab for lab in running_labs(experiment) if lab != setup.organisation],
        "is_theirs": is_theirs,
        "can_change": is_theirs and is_changeable(experiment),
    }
    return render(request, "planning/handouts.html", context | setups.handouts_of(setup))


@login_required
def edit_handouts(request: UserRequest, pk: int) -> HttpResponse:
    """Let a lab fill in its consent form and reword its instructions."""
    setup = _setup(request, pk)
    guards.require_state(setup.experiment, State.COLLECTING)
    lab = setup.organisation.slug
    texts = setups.handouts_of(setup)["instructions"]
    form = RecordForm(specs(Consent), setup.consent, **bound(request))
    names = {dimension: f"instructions_{index}" for index, dimension in enumerate(texts)}
    for dimension, name in names.items():
        form.fields[name] = forms.CharField(
            label=f"Instructions: {dimension}" if dimension else "Instructions",
            help_text="Reword or translate them. Empty the box to get the portal's wording back.",
            widget=text_area(16),
            initial=texts[dimension],
            max_length=20_000,
            required=False,
        )

    def save(**given: Any) -> None:
        instructions = {dimension: given.pop(name) for dimension, name in names.items()}
        setups.edit_handouts(
            actor=request.user,
            experiment=setup.experiment,
            consent=given,
            instructions=instructions,
            lab=lab,
        )

    return form_page(
        request,
        form,
        save,
        about=setup.experiment,
        title="Consent form and instructions",
        lead="A blank is printed as a line to fill in by hand.",
        button="Save",
        done="The handouts are saved.",
        back=f"{reverse('handouts', args=[pk])}?lab={lab}",
    )


urlpatterns = [
    path("experiments/<int:pk>/setup/", state_setup, name="setup"),
    path("experiments/<int:pk>/setup/announce/", announce, name="setup-announce"),
    path("experiments/<int:pk>/handouts/", handouts, name="handouts"),
    path("experiments/<int:pk>/handouts/edit/", edit_handouts, name="handouts-edit"),
]
