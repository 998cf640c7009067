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
    """Nothing where there is no spec. A browser runs the module once, however often it is named."""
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
