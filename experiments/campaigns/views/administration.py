"""The administrator's pages for creating campaigns and giving organisations their roles."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils import timezone

from accounts.guards import UserRequest, administrator_required
from accounts.models import Organisation
from experiments.campaigns.services import campaigns
from experiments.common.views.forms import bound, carried_out
from experiments.models import Campaign, Phase, Role
from screening.plans import PLANS, Plan


def _plan_summary(plan: Plan) -> str:
    methods = plan.methods[0].upper() if len(plan.methods) == 1 else "any method"
    quota = f"{'exactly' if plan.exactly else 'at least'} {plan.required} valid subjects"
    return f"{plan.title}: {methods}, {quota}"


class DescriptionForm(forms.Form):
    """A campaign's title and description."""

    title = forms.CharField(max_length=200)
    description = forms.CharField(
        widget=forms.Textarea({"rows": 3}), max_length=5000, required=False, help_text="Optional."
    )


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
            (Phase.PLANNING, "Planning: models are handed in first, and designs stay secret"),
        ],
        initial=Phase.TESTING,
        widget=forms.RadioSelect,
    )


class RolesForm(forms.Form):
    """A choice of role for each organisation.

    Only the fields that were changed count, so a stale page undoes nothing.
    """

    prefix = "role"

    def __init__(self, campaign: Campaign, **options: Any) -> None:
        super().__init__(**options)
        current = dict(campaign.participations.values_list("organisation", "role"))
        self.organisations = {each.slug: each for each in Organisation.objects.all()}
        for slug, organisation in self.organisations.items():
            self.fields[slug] = forms.ChoiceField(
                label=organisation.name,
                choices=[("", "Not taking part"), *Role.choices],
                initial=current.get(organisation.pk, ""),
                show_hidden_initial=True,
                required=False,
            )

    def changes(self) -> dict[Organisation, str]:
        """The new role of each organisation whose field was changed; blank to remove it."""
        return {self.organisations[slug]: self.cleaned_data[slug] for slug in self.changed_data}


@administrator_required
def listing(request: UserRequest) -> HttpResponse:
    """List every campaign, with how many members and ILGs it has."""
    counted = Campaign.objects.order_by("title", "pk").annotate(
        members=Count("participations"),
        referees=Count("participations", filter=Q(participations__role=Role.ILG)),
    )
    context = {"campaigns": counted, "has_organisations": Organisation.objects.exists()}
    return render(request, "campaigns/administration/campaigns.html", context)


@administrator_required
def new(request: UserRequest) -> HttpResponse:
    """Create a campaign, then lead on to its members."""
    form = CampaignForm(**bound(request))
    if campaign := carried_out(form, partial(campaigns.create, actor=request.user)):
        messages.success(request, "The campaign is created. Now say who takes part.")
        return redirect("campaign-members", campaign.slug)
    page = {"title": "New campaign", "button": "Create the campaign"}
    return render(request, "form.html", {"form": form, "back": reverse("administration"), **page})


@administrator_required
def edit(request: UserRequest, slug: str) -> HttpResponse:
    """Edit a campaign's title and description."""
    campaign = get_object_or_404(Campaign, slug=slug)
    back = reverse("campaign-members", args=[slug])
    initial = {"title": campaign.title, "description": campaign.description}
    form = DescriptionForm(**bound(request), initial=initial)
    if carried_out(
        form, partial(campaigns.edit_description, actor=request.user, campaign=campaign)
    ):
        messages.success(request, "The title and description are saved.")
        return redirect(back)
    page = {"title": f"Edit {campaign}", "button": "Save"}
    return render(request, "form.html", {"form": form, "back": back, **page})


@administrator_required
def members(request: UserRequest, slug: str) -> HttpResponse:
    """Show and set each organisation's role in a campaign."""
    campaign = get_object_or_404(Campaign, slug=slug)
    form = RolesForm(campaign, **bound(request))
    if form.is_valid():
        campaigns.set_roles(actor=request.user, campaign=campaign, roles=form.changes())
        messages.success(request, "The roles are saved, and hold from now on.")
        return redirect("campaign-members", slug)
    context = {
        "campaign": campaign,
        "form": form,
        "members": campaign.participations.count(),
        "referees": campaign.participations.filter(role=Role.ILG).count(),
        "without_people": Organisation.objects.filter(
            participations__campaign=campaign, users=None
        ).exclude(invitations__expires__gt=timezone.now()),
    }
    return render(request, "campaigns/administration/members.html", context)


urlpatterns = [
    path("administration/", listing, name="administration"),
    path("administration/new-campaign/", new, name="campaign-new"),
    path("administration/campaigns/<slug:slug>/", members, name="campaign-members"),
    path("administration/campaigns/<slug:slug>/edit/", edit, name="campaign-edit"),
]
