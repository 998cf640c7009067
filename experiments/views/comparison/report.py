from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.urls import path
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from experiments.services.comparison.report import report_for
from experiments.views.base import campaign_of
from vqeg_portal.accounts.guards import UserRequest

# The report may style itself, and can neither run nor fetch anything.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


def report_response(content: bytes, slug: str) -> HttpResponse:
    headers = {
        "Content-Security-Policy": POLICY,
        "Content-Disposition": content_disposition_header(False, f"{slug}-report.html"),
        "Cache-Control": "private, no-cache",
    }
    return HttpResponse(content, headers=headers)


@login_required
@require_safe
def report(request: UserRequest, slug: str) -> HttpResponse:
    return report_response(report_for(request.user, campaign_of(request, slug)), slug)


urlpatterns = [path("campaigns/<slug:slug>/report/", report, name="campaign-report")]
