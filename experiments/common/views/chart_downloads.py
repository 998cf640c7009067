"""Any page's chart as a file: the page's own address, with `download=NAME.pdf` in its query.

The page is built as always, and the chart taken from it. So a download has exactly the access and
the numbers of its page, and the server draws nothing but what it built itself.
"""

from collections.abc import Callable

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render

from experiments.charts.files import MEDIA_TYPES
from experiments.charts.tags import DOWNLOAD, charts_on_page
from experiments.common.downloads import chart_file
from experiments.common.errors import Refusal

Handler = Callable[[HttpRequest], HttpResponseBase]


def chart_downloads(get_response: Handler) -> Handler:
    """Answer with a chart's file in place of its page, where the address asks for that."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        page = get_response(request)
        name = request.GET.get(DOWNLOAD, "")
        stem, _, extension = name.rpartition(".")
        is_page = page.status_code == 200 and page.get("Content-Type", "").startswith("text/html")
        if extension not in MEDIA_TYPES or request.method not in ("GET", "HEAD") or not is_page:
            return page
        chart = charts_on_page(request).get(stem)
        if chart is None:
            raise Http404
        try:
            return chart_file(chart, name)
        except Refusal as refusal:
            return render(request, "refusal.html", {"refusal": refusal}, status=refusal.status)

    return middleware
