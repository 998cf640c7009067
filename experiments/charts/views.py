"""The chart library as a script, which a browser fetches once."""

import gzip

from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.views.decorators.cache import cache_control
from django.views.decorators.http import etag, require_safe
from django.views.decorators.vary import vary_on_headers

from experiments.charts.bundle import bundle_version, gzipped_bundle

YEAR = 365 * 24 * 3600


@require_safe
@cache_control(public=True, max_age=YEAR, immutable=True)
@vary_on_headers("Accept-Encoding")
@etag(lambda request: f'W/"{bundle_version()}"')
def chart_bundle(request: HttpRequest) -> HttpResponse:
    """Serve the chart library, gzipped if the browser accepts that, to be cached for a year."""
    content_type = "text/javascript; charset=utf-8"
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        return HttpResponse(gzipped_bundle(), content_type, headers={"Content-Encoding": "gzip"})
    return HttpResponse(gzip.decompress(gzipped_bundle()), content_type)


urlpatterns = [path("charts/vega.js", chart_bundle, name="chart-bundle")]
