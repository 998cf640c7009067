"""`{% chart chart "what it shows" %}`: a chart that the browser draws, with its downloads."""

from itertools import chain, count
from typing import Any

from django import template
from django.http import HttpRequest
from django.utils.text import slugify

from experiments.charts import theme
from experiments.charts.bundle import bundle_version
from experiments.charts.chart import Chart
from experiments.charts.files import MEDIA_TYPES

DOWNLOAD = "download"
# A chart whose panels come to more px than this has its downloads above, where they are found.
_TALL = 1500


def charts_on_page(request: HttpRequest) -> dict[str, Chart]:
    """The charts that have been put on this request's page so far, by the stem of their files."""
    charts: dict[str, Chart] = vars(request).setdefault("_charts_on_page", {})
    return charts


def chart(
    context: template.RequestContext, shown: Chart | None, description: str, name: str = ""
) -> dict[str, Any]:
    """Put a chart on a page. Its downloads are the page's own address, with `download=FILE`.

    Args:
        context: That of the page.
        shown: The chart. With None, nothing is shown.
        description: What it shows, for screen readers.
        name: What to call its files, if not after the description.
    """
    if shown is None:
        return {}
    request = context.request
    charts = charts_on_page(request)
    plain = slugify(name or description, allow_unicode=True)[:100] or "chart"
    stems = chain([plain], (f"{plain}-{number}" for number in count(2)))
    stem = next(stem for stem in stems if stem not in charts)
    charts[stem] = shown
    query = request.GET.copy()
    files = {}
    for extension in MEDIA_TYPES:
        query[DOWNLOAD] = f"{stem}.{extension}"
        files[extension] = f"?{query.urlencode()}"
    return {
        "drawing": {
            "panels": shown.panels,
            "key": shown.key,
            "room": shown.room._asdict(),
            "config": theme.CONFIG,
        },
        "is_tall": sum(panel["height"] for panel in shown.panels) > _TALL,
        "note": shown.note,
        "description": description,
        "files": files,
        "version": bundle_version(),
    }
