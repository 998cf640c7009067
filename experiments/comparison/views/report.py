"""The Report tab."""

from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.urls import path, reverse
from django.views.decorators.http import require_safe

from accounts.guards import UserRequest
from experiments.common.downloads import report_response
from experiments.common.lookups import campaign_of
from experiments.comparison.services.report import report_for


@login_required
@require_safe
def report_tab(request: UserRequest, slug: str) -> HttpResponse:
    """Show the campaign's report under a bar that leads back, and saves the file."""
    campaign = campaign_of(request, slug)
    links = {"back": campaign.get_absolute_url(), "file": reverse("campaign-report", args=[slug])}
    return report_response(report_for(request.user, campaign, links), slug)


@login_required
@require_safe
def report(request: UserRequest, slug: str) -> HttpResponse:
    """Serve the campaign's report, with what this reader may see, as a file that stands alone."""
    return report_response(report_for(request.user, campaign_of(request, slug)), slug)


urlpatterns = [
    path("campaigns/<slug:slug>/report/", report, name="campaign-report"),
    path("campaigns/<slug:slug>/report/view/", report_tab, name="campaign-report-tab"),
]
