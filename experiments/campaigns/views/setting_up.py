"""The one page that sets a campaign up, and the page that adds organisations to it later."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.text import Truncator

from accounts.guards import UserRequest, administrator_required
from accounts.models import Organisation
from accounts.views import invitations
from experiments.campaigns.services import campaigns, setting_up
from experiments.campaigns.services.setting_up import LINE, Line, Outcome
from experiments.campaigns.views.administration import DescriptionForm
from experiments.common.errors import Conflict, Invalid
from experiments.models import Phase, Role
from screening.plans import PLANS, Plan

BLANK_LINES = 3


def _plan_summary(plan: Plan) -> str:
    methods = plan.methods[0].upper() if len(plan.methods) == 1 else "any method"
    quota = f"{'exactly' if plan.exactly else 'at least'} {plan.required} valid subjects"
    return f"{plan.title}: {methods}, {quota}"


class CampaignForm(DescriptionForm):
    """A new campaign: its description, short name, test plan and first phase."""

    slug = forms.SlugField(
        label="Short name",
        max_length=50,
        required=False,
        help_text="Stands for it in addresses and the API, for good. Blank: made from the title.",
    )
    preset = forms.ChoiceField(
        label="Test plan",
        choices=[(name, _plan_summary(plan)) for name, plan in PLANS.items()],
        initial="p913",
        widget=forms.RadioSelect,
        help_text="The campaign's ILG can change every value until the first vote arrives. "
        "P.913 was merged into P.910 in 2023.",
    )
    phase = forms.ChoiceField(
        label="Start in",
        choices=[
            (Phase.TESTING, "Testing: labs can upload votes at once, and any model counts as late"),
            (
                Phase.PLANNING,
                "Planning: models are handed in and designs stay secret. "
                "No votes until the ILG opens testing",
            ),
        ],
        initial=Phase.TESTING,
        widget=forms.RadioSelect,
        help_text="Choose planning only if proponents must hand in their models before the test.",
    )


class LineForm(forms.Form):
    """One organisation with its role and people. The service judges them, all lines together."""

    name = forms.CharField(
        label="Organisation",
        max_length=200,
        required=False,
        widget=forms.TextInput({"list": "known-organisations", "autocomplete": "off"}),
    )
    role = forms.ChoiceField(choices=[("", "Choose"), *Role.choices], required=False)
    people = forms.CharField(
        label="Its people's email addresses",
        max_length=20_000,
        required=False,
        widget=forms.Textarea({"rows": 2, "spellcheck": "false", "autocapitalize": "none"}),
    )


Lines = forms.formset_factory(LineForm, extra=BLANK_LINES)


@administrator_required
def new(request: UserRequest) -> HttpResponse:
    """Create a campaign with its organisations, and invite their people."""
    action = partial(setting_up.set_up, actor=request.user)
    title = request.POST.get("title", "")
    return _page(request, "new", CampaignForm, action, namesake=campaigns.called(title))


@administrator_required
def add(request: UserRequest, slug: str) -> HttpResponse:
    """Add organisations to a campaign, or people to those that take part."""
    campaign = get_object_or_404(campaigns.administered(), slug=slug)
    action = partial(setting_up.add_members, actor=request.user, campaign=campaign)
    return _page(request, "add", forms.Form, action, campaign=campaign)


def _page(
    request: UserRequest,
    template: str,
    form_class: type[forms.Form],
    action: Callable[..., Outcome],
    **context: Any,
) -> HttpResponse:
    """Show a form with lines below it, lengthen it, or pass both to `action`."""
    # A request with no lines at all is a whole one.
    sent = {f"{LINE}-TOTAL_FORMS": "0", f"{LINE}-INITIAL_FORMS": "0"} | request.POST.dict()
    form, lines = form_class(sent), Lines(sent, prefix=LINE)
    if request.method != "POST" or "more" in sent:
        typed = [{field.name: field.data for field in line} for line in lines]
        form, lines = form_class(initial=sent), Lines(prefix=LINE, initial=typed)
        if typed:
            lines[min(len(typed), len(lines) - 1)].fields["name"].widget.attrs["autofocus"] = True
    elif outcome := _carried_out(form, lines, action):
        _tell(request, outcome)
        invitations.send(request, outcome.letters)
        return redirect("campaign-members", outcome.campaign.slug)
    faults = [field for each in (form, *lines) for field in each if field.errors]
    context |= {"form": form, "lines": lines, "faults": faults, "known": Organisation.objects.all()}
    return render(request, f"campaigns/administration/{template}.html", context)


def _carried_out(
    form: forms.Form, lines: "forms.BaseFormSet[LineForm]", action: Callable[..., Outcome]
) -> Outcome | None:
    """Call `action` if the forms are valid. What it refuses becomes an error at its field."""
    if not all([form.is_valid(), lines.is_valid()]):
        return None
    try:
        return action(lines=[Line(**line.cleaned_data) for line in lines], **form.cleaned_data)
    except Invalid as invalid:
        for each in (form, *lines):
            for field in each:
                for text in invalid.fields.get(field.html_name, ()):
                    each.add_error(field.name, text)
    except Conflict as conflict:
        form.add_error(None, conflict.detail)
    return None


def _tell(request: UserRequest, outcome: Outcome) -> None:
    """Say what was done, and what was found to be there already."""
    found: dict[str, Sequence[object]] = {
        "Already on the portal, so not added again": outcome.recognised,
        "Not invited, as they have an account": outcome.with_account,
        "Invited before, and that link still works": outcome.invited_before,
    }
    sentences = [
        f"{what}: {Truncator(', '.join(map(str, them))).chars(400)}."
        for what, them in found.items()
        if them
    ]
    messages.success(request, " ".join([f"“{outcome.campaign}” is saved.", *sentences]))


urlpatterns = [
    path("administration/new-campaign/", new, name="campaign-new"),
    path("administration/campaigns/<slug:slug>/add/", add, name="campaign-add-members"),
]
