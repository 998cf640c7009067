"""The form on which a private analysis gets its method, scale and rule."""

from copy import deepcopy
from functools import partial
from typing import Any

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from experiments.common.views.forms import bound, form_page
from experiments.common.views.wording import METHOD_CHOICES, PLAN_CHOICES
from experiments.models import Experiment
from experiments.private.lookups import private_analysis
from experiments.private.services import choices
from experiments.workflow.views.registering import ExperimentForm, OverrideForm

_SCALE = ("low", "high", "continuous", "labels")


class ChoicesForm(forms.Form):
    """The fields of an experiment's forms that bear on the numbers, all optional."""

    FIRST = ("method", "rule", "low", "high", "continuous")

    method = forms.ChoiceField(
        required=False,
        choices=[("", "As the votes suggest"), *METHOD_CHOICES.items()],
        help_text="Votes alone cannot tell ACR from DCR, or SAMVIQ from ACR on a slider.",
    )
    rule = forms.ChoiceField(
        required=False,
        label="Screening rule",
        choices=[("", "The usual one for the method"), *PLAN_CHOICES["rule"].items()],
        help_text="Second opinion shows whom each rule would reject.",
    )
    low = forms.FloatField(
        required=False, label="Bottom of the scale", help_text="Blank: as the votes suggest."
    )
    high = forms.FloatField(required=False, label="Top of the scale")
    continuous = forms.BooleanField(
        required=False, label="Between those ends, votes may lie between whole steps"
    )
    estimator = forms.ChoiceField(
        required=False, choices=[("", "The usual one"), *PLAN_CHOICES["estimator"].items()]
    )
    student_t = forms.BooleanField(required=False, label="Intervals from Student's t")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        shared = ExperimentForm.base_fields | OverrideForm.base_fields
        for name in ("r1", "r2", "labels", "dimensions", "reference_hrc", "crush"):
            self.fields[name] = deepcopy(shared[name])

    def clean(self) -> dict[str, Any]:
        """The values as the service takes them, with the scale's four fields under `scale`."""
        values = self.cleaned_data
        scale = {name: values.pop(name, None) for name in _SCALE}
        return values | {"scale": scale}


@login_required
def choose(request: UserRequest, pk: int) -> HttpResponse:
    """Change the method, scale or rule of a private analysis."""
    private = private_analysis(request, pk)
    return form_page(
        request,
        ChoicesForm(initial=_initial_values(private), **bound(request)),
        partial(choices.choose, actor=request.user, private=private_analysis(request, pk)),
        about=private,
        title="Method, scale and rule",
        button="Analyse again",
        done="Your choices are saved.",
        back=reverse("private", args=[pk]),
        template="private/choices.html",
    )


@login_required
@require_POST
def choose_rule(request: UserRequest, pk: int) -> HttpResponse:
    """Screen a private analysis by another rule, as a doubt in its headline suggests."""
    private = private_analysis(request, pk)
    choices.choose_rule(actor=request.user, private=private, rule=request.POST.get("rule", ""))
    return redirect("private", pk)


def _initial_values(private: Experiment) -> dict[str, Any]:
    chosen = private.overrides
    scale = private.method_choice.scale or {"continuous": private.settings.scale.continuous}
    return {
        **chosen,
        **scale,
        "method": private.method if private.method_choice.chosen else "",
        "student_t": private.settings.student_t,
        "dimensions": "\n".join(chosen.get("dimensions", ())),
        "labels": "\n".join(scale.get("labels", ())),
    }


urlpatterns = [
    path("private/<int:pk>/choices/", choose, name="private-choices"),
    path("private/<int:pk>/rule/", choose_rule, name="private-rule"),
]
