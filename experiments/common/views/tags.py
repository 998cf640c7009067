"""Tags that every template has."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html

from experiments.charts.tags import chart

register = template.Library()
register.simple_tag(chart)

TONES = {
    "good": (
        "valid",
        "accepted",
        "approved",
        "approve",
        "published",
        "met",
        "done",
        "public",
        "current",
    ),
    "bad": ("rejected", "reject", "refused", "failed", "error"),
    "warn": (
        "needs_input",
        "warning",
        "deviation",
        "changes",
        "pilot",
        "submitted",
        "superseded",
        "withdrawn",
    ),
    "busy": ("collecting", "queued", "running", "testing", "surplus", "kept", "checked"),
}
_TONE_OF = {word: tone for tone, words in TONES.items() for word in words}
_WORDS = {"needs_input": "needs an answer", "not_stated": "not stated"}


@register.simple_tag
def badge(status: str, label: str = "", tone: str = "") -> str:
    """Colour alone would not reach every reader, so the badge names the status."""
    tone = tone or _TONE_OF.get(status, "")
    return format_html(
        '<span class="badge {}">{}</span>', tone, label or _WORDS.get(status, status)
    )


@register.simple_tag(takes_context=True)
def tab(context: template.Context, label: str, route: str, *arguments: Any) -> str:
    address = reverse(route, args=arguments)
    here = context["request"].path == address or context.get("current_tab") == route
    current = "page" if here else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', address, current, label)


@register.inclusion_tag("common/table.html")
def table(shown: Any) -> dict[str, Any]:
    return {"table": shown}


@register.inclusion_tag("common/findings.html")
def findings(found: list[dict[str, Any]], answerable: bool = False) -> dict[str, Any]:
    """Where `answerable`, each distinct choice is a button of the surrounding form.

    Remarks of one kind fold under the first. An error never does: each has to be mended.
    """
    gravest_first = ("error", "warning", "info")
    offered: set[str] = set()
    listed: dict[object, dict[str, Any]] = {}
    for one in sorted(found, key=lambda one: gravest_first.index(one["severity"])):
        answers = {f"{one['code']}:{choice['label']}": choice["label"] for choice in one["choices"]}
        buttons = {key: label for key, label in answers.items() if key not in offered}
        offered |= set(answers)
        shown = one | {"buttons": buttons if answerable else {}, "alike": []}
        kind = len(listed) if one["severity"] == "error" or buttons else one["code"]
        if listed.setdefault(kind, shown) is not shown:
            listed[kind]["alike"].append(one)
    return {"findings": listed.values()}


@register.filter
def figure(value: float | None, digits: int = 2) -> str:
    return "–" if value is None else f"{value:z,.{digits}f}"


@register.filter
def column_letter(number: int) -> str:
    letters = ""
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


@register.filter
def as_options(options: dict[str, str | list[str]]) -> str:
    return "; ".join(
        f"{name.replace('_', ' ')} {value if isinstance(value, str) else ', '.join(value)}"
        for name, value in options.items()
    )
