"""`{% chart spec "what it shows" %}`: a chart that the browser draws."""

from django import template
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html, json_script

from experiments.charts import Spec
from experiments.charts.bundle import bundle_version

register = template.Library()


@register.simple_tag
def chart(spec: Spec | None, description: str) -> str:
    """Return the HTML with which a browser draws a chart.

    Every chart names the script, but a browser runs a module only once.

    Args:
        spec: The chart. With None, the result is empty.
        description: What it shows, for screen readers.
    """
    if not spec:
        return ""
    return format_html(
        '<link rel="stylesheet" href="{}"><script type="module" src="{}"></script>'
        '<vega-chart role="img" aria-label="{}" data-library="{}?v={}">{}</vega-chart>',
        static("charts/charts.css"),
        static("charts/charts.js"),
        description,
        reverse("chart-bundle"),
        bundle_version(),
        json_script(spec),
    )
