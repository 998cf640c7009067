"""The administrator's pages that list campaigns, and show who takes part in one."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from accounts.guards import UserRequest, administrator_required
from accounts.models import Invitation, Organisation
from accounts.views import invitations
from experiments.campaigns.services import campaigns
from experiments.common.views.forms import bound, carried_out
from experiments.models import Campaign, Role


class DescriptionForm(forms.Form):
    """A campaign's title and description."""

    title = forms.CharField(max_length=200)
    description = forms.CharField(
        widget=forms.Textarea({"rows": 3}), max_length=5000, required=False, help_text="Optional."
    )


class RolesForm(forms.Form):
    """A choice of role for each organisation.

    Only the fields that were changed count, so a stale page undoes nothing.
    """

    prefix = "role"

    def __init__(self, campaign: Campaign, **options: Any) -> None:
        super().__init__(**options)
        current = dict(campaign.participations.values_list("organisation", "role"))
        members_first = sorted(Organisation.objects.all(), key=lambda each: each.pk not in current)
        self.organisations = {each.slug: each for each in members_first}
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
    counted = campaigns.administered().annotate(
        members=Count("participations"),
        referees=Count("participations", filter=Q(participations__role=Role.ILG)),
    )
    context = {"campaigns": counted.order_by("title", "pk")}
    return render(request, "campaigns/administration/campaigns.html", context)


@administrator_required
def edit(request: UserRequest, slug: str) -> HttpResponse:
    """Edit a campaign's title and description."""
    campaign = get_object_or_404(campaigns.administered(), slug=slug)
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
@never_cache
def members(request: UserRequest, slug: str) -> HttpResponse:
    """Show a campaign's invitations, and show and set each organisation's role in it."""
    campaign = get_object_or_404(campaigns.administered(), slug=slug)
    form = RolesForm(campaign, **bound(request))
    if form.is_valid():
        campaigns.set_roles(actor=request.user, campaign=campaign, roles=form.changes())
        messages.success(request, "The roles are saved, and hold from now on.")
        return redirect("campaign-members", slug)
    invited = Invitation.objects.filter(organisation__participations__campaign=campaign)
    invited = invited.select_related("organisation").order_by("organisation__name", "email")
    context = {
        **invitations.listing(request, invited),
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
    path("administration/campaigns/<slug:slug>/", members, name="campaign-members"),
    path("administration/campaigns/<slug:slug>/edit/", edit, name="campaign-edit"),
]
