"""A campaign's progress and experiments."""

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from experiments import access
from experiments.access import progress
from experiments.lookups import campaign_of
from experiments.models import State
from experiments.services import experiments, guards
from experiments.views.listings import experiment_table, in_workflow_order
from vqeg_portal.accounts.guards import UserRequest


@login_required
def campaign(request: UserRequest, slug: str) -> HttpResponse:
    shown = campaign_of(request, slug)
    counts = dict(progress.counts_by_state(request.user).get(shown.pk, {}))
    visible = access.experiments(request.user).filter(campaign=shown)
    context = {
        "campaign": shown,
        "counts": in_workflow_order(counts),
        "total": sum(counts.values()),
        "published": counts.get(State.PUBLISHED, 0),
        "experiments": experiment_table(request, visible),
        "members": shown.participations.select_related("organisation").order_by(
            "role", "organisation__name"
        ),
        "register_blocker": guards.refusal(experiments.check_register, request.user, shown),
    }
    return render(request, "campaigns/campaign.html", context)


urlpatterns = [path("campaigns/<slug:slug>/", campaign, name="campaign")]
