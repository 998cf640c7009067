"""A campaign's overview page."""

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from accounts.guards import UserRequest
from experiments.campaigns.access import count_corrections, counts_by_state
from experiments.campaigns.views.listings import experiment_table, in_workflow_order
from experiments.campaigns.views.turns import turns_context
from experiments.common import access, guards
from experiments.common.lookups import campaign_of
from experiments.models import State
from experiments.workflow.access import visible_experiments
from experiments.workflow.services import experiments


@login_required
def campaign(request: UserRequest, slug: str) -> HttpResponse:
    """Show a campaign's progress and members, the viewer's experiments, and whose turn it is."""
    shown = campaign_of(request, slug)
    counts = dict(counts_by_state(request.user).get(shown.pk, {}))
    visible = visible_experiments(request.user).filter(campaign=shown)
    corrected = count_corrections(request.user, shown)
    context = {
        **turns_context(request, access.workspaces(request.user).filter(campaign=shown)),
        "campaign": shown,
        "counts": in_workflow_order(counts),
        "total": sum(counts.values()) - counts.get(State.ABANDONED, 0),
        "published": counts.get(State.PUBLISHED, 0) + corrected,
        "corrected": corrected,
        "experiments": experiment_table(request, visible),
        "members": shown.participations.select_related("organisation").order_by(
            "role", "organisation__name"
        ),
        "register_blocker": guards.refusal(experiments.check_register, request.user, shown),
    }
    return render(request, "campaigns/campaign.html", context)


urlpatterns = [path("campaigns/<slug:slug>/", campaign, name="campaign")]
