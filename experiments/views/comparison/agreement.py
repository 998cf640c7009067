from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from experiments.lookups import campaign_of
from experiments.services.comparison.agreement import campaign_agreement
from screening.labs import tables
from screening.labs.clips import comma_list
from vqeg_portal.accounts.guards import UserRequest


@login_required
@require_safe
def agreement(request: UserRequest, slug: str) -> HttpResponse:
    campaign = campaign_of(request, slug)
    common_src = request.GET.get("common_src", "")
    found = campaign_agreement(request.user, campaign, comma_list(common_src))
    context = {
        "campaign": campaign,
        "agreement": found,
        "common_src": common_src,
        "unsettled": any(not matrix["settled"] for matrix in found["common_sets"]),
        "precision": tables.precision_table(found["precision"]),
    }
    return render(request, "comparison/agreement.html", context)


urlpatterns = [path("campaigns/<slug:slug>/agreement/", agreement, name="agreement")]
