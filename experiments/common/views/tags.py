"""Tags that every template has."""

from collections.abc import Sequence
from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from experiments.charts.tags import chart
from experiments.common.views.pictures import picture
from experiments.models import Experiment
from screening.headline import explanation_of, without_ilg

register = template.Library()
register.inclusion_tag("common/chart.html", takes_context=True)(chart)
register.simple_tag(picture)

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
# These findings' own advice is about the command line's options, also where it is stored.
_FIXES_IN_PAGES = {
    "column-unknown": "Say again how to read the file, or forget your answers.",
    "rule-unsuited": "New subjects would fall at the same rate. Ask the ILG for the relative rule "
    "before booking anyone.",
}


@register.simple_tag
def badge(status: str, label: str = "", tone: str = "") -> str:
    """A status as a coloured badge, with its name, as colour alone would not reach every reader.

    `label` replaces the name, and `tone`, a key of `TONES`, the status's usual colour.
    """
    tone = tone or _TONE_OF.get(status, "")
    return format_html(
        '<span class="badge {}">{}</span>', tone, label or _WORDS.get(status, status)
    )


@register.simple_tag(takes_context=True)
def tab(context: template.Context, label: str, route: str, *arguments: Any) -> str:
    """A link to `route`, marked as current on its own page or where `current_tab` names it."""
    address = reverse(route, args=arguments)
    here = context["request"].path == address or context.get("current_tab") == route
    current = "page" if here else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', address, current, label)


@register.simple_tag
def help_link(code: str) -> str:
    """A link to the manual's entry for a finding. It opens apart, so that nothing typed is lost."""
    return format_html(
        '<a class="hint no-print" href="{}" target="_blank" aria-label="Help on {}">Help</a>',
        reverse("help-finding", args=[code]),
        code,
    )


def with_help(text: str, codes: Sequence[str]) -> str:
    """The `text` of a message or a form's error, with a link for each finding that it quotes."""
    links = format_html_join(" ", "{}", ([help_link(code)] for code in codes))
    return format_html("{} {}", text, links) if codes else text


@register.inclusion_tag("common/table.html")
def table(shown: Any) -> dict[str, Any]:
    """Draw a `Table`."""
    return {"table": shown}


@register.inclusion_tag("common/findings.html", takes_context=True)
def findings(
    context: template.Context, found: list[dict[str, Any]], answerable: bool = False
) -> dict[str, Any]:
    """List findings, the gravest first.

    Warnings and notes with one code fold under the first. An error never does: each has to be
    mended. Nor does a finding that offers a new choice.

    Args:
        context: That of the page, which may be about an `experiment`.
        found: The findings, as `Finding.to_json` gives them.
        answerable: Whether each distinct choice is a button of the surrounding form.
    """
    gravest_first = ("error", "warning", "info")
    offered: set[str] = set()
    listed: dict[object, dict[str, Any]] = {}
    for finding in sorted(found, key=lambda finding: gravest_first.index(finding["severity"])):
        code = finding["code"]
        answers = {f"{code}:{choice['label']}": choice for choice in finding["choices"]}
        buttons = {key: choice for key, choice in answers.items() if key not in offered}
        finding = finding | {"fix": _fix_on_page(finding, context.get("experiment"))}
        offered |= set(answers)
        stands_alone = finding["severity"] == "error" or bool(buttons)
        group = len(listed) if stands_alone else code
        if group in listed:
            listed[group]["alike"].append(finding)
        else:
            listed[group] = finding | {
                "buttons": list(buttons.items()) if answerable else [],
                "has_pictures": any(choice.get("picture") for choice in buttons.values()),
                "alike": [],
            }
    return {"findings": listed.values()}


def _fix_on_page(finding: dict[str, Any], experiment: object) -> str:
    fix = _FIXES_IN_PAGES.get(finding["code"], finding["fix"]) or ""
    is_private = isinstance(experiment, Experiment) and experiment.campaign.is_private
    return without_ilg(fix) if is_private else fix


@register.filter
def why_to_run(outcome: dict[str, Any]) -> str:
    """Why the number to run in the `headline` of `outcome` is not its `quota`'s difference."""
    return ("headline" in outcome and explanation_of(outcome)) or ""


@register.filter
def figure(value: float | None, digits: int = 2) -> str:
    """A number with `digits` decimals and thousands separators, or a dash for None."""
    return "–" if value is None else f"{value:z,.{digits}f}"


@register.filter
def column_letter(number: int) -> str:
    """A spreadsheet's name for a column: 1 is A, and 27 is AA."""
    letters = ""
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters
