"""The first page: what waits for the viewer, then every experiment and campaign."""

from django.contrib.auth.decorators import login_required
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from accounts.guards import UserRequest
from experiments.campaigns.access import counts_by_state
from experiments.campaigns.services.campaigns import administered
from experiments.campaigns.views.listings import experiment_table, in_workflow_order
from experiments.campaigns.views.turns import turns_context
from experiments.campaigns.views.waiting import tasks_for
from experiments.common import access
from experiments.models import Phase, Role
from experiments.private.views.listing import private_table
from experiments.workflow.access import visible_experiments
from experiments.workflow.services.turn_steps import under_way


@login_required
def dashboard(request: UserRequest) -> HttpResponse:
    """Show the viewer's tasks, experiments and campaigns."""
    user = request.user
    counts = counts_by_state(user)
    registers_in = access.campaigns_as(user, Role.ILG, Role.PROPONENT).exclude(phase=Phase.CLOSED)
    context = {
        "private_analyses": private_table(request),
        "waiting": tasks_for(user),
        "experiments": experiment_table(request, visible_experiments(user), with_campaign=True),
        "campaigns": [
            (campaign, in_workflow_order(counts.get(campaign.pk, {})))
            for campaign in access.campaigns(user)
        ],
        "registers_in": set(registers_in.values_list("pk", flat=True)),
        "administers_any": user.is_superuser and administered().exists(),
    }
    if as_ilg := list(access.campaigns_as(user, Role.ILG)):
        refereed = under_way(access.experiments_where(Q(campaign__in=as_ilg)))
        context |= turns_context(request, refereed, with_campaign=True)
    return render(request, "campaigns/dashboard.html", context)


urlpatterns = [path("", dashboard, name="dashboard")]
