"""The pages of a common set."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.http import require_POST

from accounts.guards import UserRequest
from accounts.throttles import UploadThrottle, throttled
from experiments.common import guards
from experiments.common.lookups import campaign_of
from experiments.common.sent_files import input_file
from experiments.common.views.forms import bound, carried_out, form_page
from experiments.common.views.tables import Column, Table
from experiments.models import Role
from experiments.models.planning import CommonSet
from experiments.planning.lookups import campaign_row
from experiments.planning.services import common_sets, pools
from experiments.planning.services.roles import require_role
from experiments.planning.views.campaigns import reason_page
from experiments.planning.views.forms import comment_form

_COLUMNS = (Column("src", "SRC"), Column("hrc", "HRC"), Column("pvs", "Clip"))


class ProposalForm(forms.Form):
    """A proposed common set: its format group, frame rate and sheet of clips."""

    format_group = forms.ChoiceField()
    frame_rate = forms.FloatField(
        label="The group's display frame rate (fps)", min_value=1, max_value=1000, required=False
    )
    file = forms.FileField(
        label="Clips",
        help_text="A spreadsheet with src, hrc and pvs columns. References have HRC 0. Choose SRC "
        "numbers that no experiment uses for sources of its own.",
    )

    def __init__(self, groups: tuple[str, ...], **more: Any) -> None:
        super().__init__(**more)
        self.fields["format_group"] = forms.ChoiceField(choices=[(name, name) for name in groups])


@login_required
@throttled(UploadThrottle)
def propose(request: UserRequest, slug: str) -> HttpResponse:
    """Let the ILG propose a format group's common set."""
    campaign = campaign_of(request, slug)
    require_role(request.user, campaign, Role.ILG)

    def save(file: Any, **given: Any) -> CommonSet:
        clips = common_sets.read_clips(input_file(file))
        return common_sets.propose(actor=request.user, campaign=campaign, clips=clips, **given)

    groups = campaign.plan.requirements.format_groups or ()
    return form_page(
        request,
        ProposalForm(groups, initial={"format_group": request.GET.get("group")}, **bound(request)),
        save,
        about=campaign,
        title="Propose a common set",
        lead="It replaces an earlier proposal. The group takes no votes until it is settled.",
        button="Propose",
        done="The proposal is saved.",
    )


@login_required
def common_set(request: UserRequest, pk: int) -> HttpResponse:
    """Show a common set's clips and comments; on POST, add a comment."""
    shown, user = campaign_row(request.user, CommonSet, pk), request.user
    campaign = shown.campaign
    form = comment_form(request, campaign)
    if form and carried_out(form, partial(pools.comment, actor=user, on=shown)):
        return redirect(f"{shown.get_absolute_url()}#comments")
    context = {
        "campaign": campaign,
        "current_tab": "campaign-planning",
        "common_set": shown,
        "shape": common_sets.shape_verdict(shown),
        "table": Table(request, "clips", "Clips", _COLUMNS, shown.clips, per_page=40),
        "referees": not guards.refusal(require_role, user, campaign, Role.ILG),
        "comments": shown.comments.select_related("author", "organisation"),
        "form": form,
    }
    return render(request, "planning/common_set.html", context)


@login_required
@require_POST
def settle(request: UserRequest, pk: int) -> HttpResponse:
    """Settle a common set."""
    shown = campaign_row(request.user, CommonSet, pk)
    common_sets.settle(actor=request.user, common_set=shown)
    messages.success(request, f"The {shown} is settled.")
    return redirect(shown)


@login_required
def reopen(request: UserRequest, pk: int) -> HttpResponse:
    """Ask the ILG for a reason, and reopen a settled common set."""
    shown = campaign_row(request.user, CommonSet, pk)
    require_role(request.user, shown.campaign, Role.ILG)
    action, title = partial(common_sets.reopen, common_set=shown), f"Reopen the {shown}"
    lead = "This is possible while the group has no votes. It takes none until you settle again."
    return reason_page(request, shown.campaign, action, title, lead, "It is a proposal again.")


urlpatterns = [
    path("campaigns/<slug:slug>/common-sets/new/", propose, name="common-set-new"),
    path("common-sets/<int:pk>/", common_set, name="common-set"),
    path("common-sets/<int:pk>/settle/", settle, name="common-set-settle"),
    path("common-sets/<int:pk>/reopen/", reopen, name="common-set-reopen"),
]
