from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.urls import path
from django.views.decorators.http import require_safe

from experiments.downloads import report_response
from experiments.lookups import campaign_of
from experiments.services.comparison.report import report_for
from vqeg_portal.accounts.guards import UserRequest


@login_required
@require_safe
def report(request: UserRequest, slug: str) -> HttpResponse:
    return report_response(report_for(request.user, campaign_of(request, slug)), slug)


urlpatterns = [path("campaigns/<slug:slug>/report/", report, name="campaign-report")]
