"""The first page: what waits for the viewer, then every experiment and campaign."""

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from experiments import access
from experiments.access import progress
from experiments.models import Phase, Role, State, UploadStatus
from experiments.views.listings import experiment_table, in_workflow_order
from vqeg_portal.accounts.guards import UserRequest

WAITING_SHOWN = 8


@login_required
def dashboard(request: UserRequest) -> HttpResponse:
    user = request.user
    if user.is_superuser:
        return redirect("administration")
    waiting = progress.waiting_for(user)
    questions = access.uploads(user).filter(
        organisation=user.organisation,
        outcome=UploadStatus.NEEDS_INPUT,
        experiment__state=State.COLLECTING,
        experiment__campaign__phase=Phase.TESTING,
    )
    counts = progress.counts_by_state(user)
    registers_in = access.campaigns_as(user, Role.ILG, Role.PROPONENT).exclude(phase=Phase.CLOSED)
    context = {
        "waiting": waiting[:WAITING_SHOWN],
        "more_waiting": max(waiting.count() - WAITING_SHOWN, 0),
        "questions": questions.select_related("experiment")[:WAITING_SHOWN],
        "experiments": experiment_table(request, access.experiments(user), with_campaign=True),
        "campaigns": [
            (campaign, in_workflow_order(counts.get(campaign.pk, {})))
            for campaign in access.campaigns(user)
        ],
        "registers_in": set(registers_in.values_list("pk", flat=True)),
    }
    return render(request, "dashboard.html", context)


urlpatterns = [path("", dashboard, name="dashboard")]
