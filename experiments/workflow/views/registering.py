"""The forms that register an experiment, edit it, date it, and override its screening."""

from dataclasses import asdict
from functools import partial
from typing import Any, cast

from django import forms
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.urls import path

from accounts.guards import UserRequest
from experiments.common.lookups import campaign_of, workspace
from experiments.common.views.forms import ReasonForm, bound, form_page
from experiments.common.views.wording import METHOD_CHOICES, PLAN_CHOICES
from experiments.models import Campaign, Experiment
from experiments.workflow.services import due_dates, experiments
from screening.methods import METHODS


class LinesField(forms.CharField):
    """A text area whose value is a list of its lines."""

    widget = forms.Textarea({"rows": 3})

    def clean(self, value: Any) -> list[str]:
        """The lines, stripped, without the blank ones."""
        return [line.strip() for line in super().clean(value).splitlines() if line.strip()]


def _due_date_field() -> forms.DateField:
    return forms.DateField(
        required=False,
        label="Due date",
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
        # Where the browser has no date picker, 03/04 could be either month.
        input_formats=["%Y-%m-%d"],
        error_messages={"invalid": "Give the day as year, month and day, such as 2027-03-31."},
        help_text="Optional: the day by which it should be published, so allow for the review. "
        "Whoever is waited for is reminded a week before, and once it has passed.",
    )


class ExperimentForm(forms.Form):
    """The form that registers or edits an experiment. The plan's methods are offered first."""

    FIRST = ("code", "title", "method", "labs", "due_on")

    code = forms.CharField(max_length=40, help_text="Short, such as HD6. It names the files.")
    title = forms.CharField(max_length=200)
    method = forms.ChoiceField()
    labs: "forms.ModelMultipleChoiceField[Any]" = forms.ModelMultipleChoiceField(
        None,
        label="Run by",
        required=False,
        to_field_name="slug",
        widget=forms.CheckboxSelectMultiple,
        help_text="They upload the votes. With none ticked, the experiment's owner does.",
    )
    due_on = _due_date_field()
    description = forms.CharField(
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 3}),
        help_text="The release states it.",
    )
    pilot = forms.BooleanField(
        required=False,
        label="This is a pilot",
        help_text="It may have fewer subjects, is labelled so, and enters no superset or ranking.",
    )
    dimensions = LinesField(
        required=False,
        max_length=1000,
        help_text="Where subjects rate several things, such as image quality and visual comfort. "
        "One on each line.",
    )
    reference_hrc = forms.CharField(
        required=False,
        max_length=200,
        label="HRC of the reference",
        help_text="Only if it is neither 0 nor “reference”.",
    )
    crush = forms.BooleanField(
        required=False,
        label="Crush differences above the reference",
        help_text="ACR-HR only. Damps the votes that prefer a clip to its reference.",
    )
    low = forms.FloatField(
        required=False, label="Bottom of the scale", help_text="Only if it is not the method's own."
    )
    high = forms.FloatField(required=False, label="Top of the scale")
    continuous = forms.BooleanField(required=False, label="Votes may lie between whole steps")
    labels = LinesField(
        required=False,
        max_length=2000,
        label="Labels of the scale",
        help_text="If translated or replaced. One on each line, from the bottom up.",
    )

    def __init__(
        self, campaign: Campaign, experiment: Experiment | None = None, **options: Any
    ) -> None:
        super().__init__(**options)
        planned = campaign.plan.methods
        names = [*planned, *(name for name in METHODS if name not in planned)]
        cast(forms.ChoiceField, self.fields["method"]).choices = [
            (name, METHOD_CHOICES[name] + ("" if name in planned else " (departs from the plan)"))
            for name in names
        ]
        labs = cast("forms.ModelChoiceField[Any]", self.fields["labs"])
        labs.queryset = experiments.possible_labs(campaign, experiment)
        if not campaign.plan.pilots:
            del self.fields["pilot"]

    def clean(self) -> dict[str, Any]:
        """The values as the services take them, with the scale's four fields under `scale`."""
        values = self.cleaned_data
        if "due_on" not in self.data:
            # A script that does not know the field must not remove the date.
            del values["due_on"]
        scale = {name: values.pop(name, None) for name in ("low", "high", "continuous", "labels")}
        return values | {"pilot": values.get("pilot", False), "scale": scale}


class DueDateForm(forms.Form):
    """The form that sets, moves or removes a due date."""

    due_on = _due_date_field()
    reason = forms.CharField(
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Optional. It goes into the history.",
    )


class OverrideForm(ReasonForm):
    """The ILG's choice of another rule, thresholds or estimator for one experiment."""

    field_order = ["rule", "r1", "r2", "estimator", "reason"]

    rule = forms.ChoiceField(
        required=False,
        choices=[("", "As the plan says"), *PLAN_CHOICES["rule"].items()],
    )
    r1 = forms.FloatField(required=False, label="Threshold r1", help_text="Blank: the usual one.")
    r2 = forms.FloatField(required=False, label="Threshold r2", help_text="For lpcc-hrc only.")
    estimator = forms.ChoiceField(
        required=False,
        choices=[("", "As the plan says"), *PLAN_CHOICES["estimator"].items()],
    )


@login_required
def register(request: UserRequest, slug: str) -> HttpResponse:
    """Register an experiment in a campaign."""
    campaign = campaign_of(request, slug)
    experiments.check_register(request.user, campaign)
    return form_page(
        request,
        ExperimentForm(campaign, **bound(request)),
        partial(experiments.register, actor=request.user, campaign=campaign),
        about=campaign,
        title="Register an experiment",
        button="Register",
        done="The experiment is registered.",
        template="workflow/form.html",
    )


@login_required
def edit(request: UserRequest, pk: int) -> HttpResponse:
    """Edit an experiment."""
    experiment = workspace(request, pk)
    experiments.check_edit(request.user, experiment)
    return form_page(
        request,
        ExperimentForm(
            experiment.campaign, experiment, initial=_initial_values(experiment), **bound(request)
        ),
        partial(experiments.edit, actor=request.user, experiment=workspace(request, pk)),
        about=experiment,
        title=f"Edit {experiment.code}",
        button="Save",
        done="The changes are saved.",
        template="workflow/form.html",
    )


@login_required
def due_date(request: UserRequest, pk: int) -> HttpResponse:
    """Let the owner or the ILG set, move or remove an experiment's due date."""
    experiment = workspace(request, pk)
    due_dates.check_move(request.user, experiment)
    return form_page(
        request,
        DueDateForm(initial={"due_on": experiment.due_on}, **bound(request)),
        partial(due_dates.move, actor=request.user, experiment=experiment),
        about=experiment,
        title=f"Due date of {experiment.code}",
        lead="To remove the date, leave it blank." if experiment.due_on else "",
        button="Save",
        done="The due date is saved.",
    )


@login_required
def override(request: UserRequest, pk: int) -> HttpResponse:
    """Let the ILG override an experiment's screening."""
    experiment = workspace(request, pk)
    experiments.check_override(request.user, experiment)
    initial = experiment.overrides
    if (
        (doubt := experiment.analysis.doubt)
        and doubt.rule
        and request.GET.get("rule") == doubt.rule
    ):
        initial = initial | {"rule": doubt.rule, "r1": None, "r2": None, "reason": doubt.statement}
    return form_page(
        request,
        OverrideForm(initial=initial, **bound(request)),
        partial(experiments.override, actor=request.user, experiment=experiment),
        about=experiment,
        title=f"Override the screening of {experiment.code}",
        lead="This departs from the test plan, so the reviewer must accept it and the release "
        "lists it.",
        button="Screen again",
        done="The experiment is screened again.",
    )


def _initial_values(experiment: Experiment) -> dict[str, Any]:
    settings = experiment.settings
    scale = asdict(settings.custom_scale) if settings.custom_scale else {}
    lines = {"dimensions": settings.dimensions, "labels": scale.get("labels", ())}
    return {
        **vars(experiment),
        **experiment.voting,
        **scale,
        **{name: "\n".join(texts) for name, texts in lines.items()},
        "labs": experiment.labs.all(),
    }


urlpatterns = [
    path("campaigns/<slug:slug>/register/", register, name="experiment-new"),
    path("experiments/<int:pk>/edit/", edit, name="experiment-edit"),
    path("experiments/<int:pk>/due-date/", due_date, name="due-date"),
    path("experiments/<int:pk>/override/", override, name="experiment-override"),
]
