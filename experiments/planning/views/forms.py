"""Forms made from the library's records. They pass text on; the library parses it."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from accounts.guards import UserRequest
from experiments.common import guards
from experiments.common.views.forms import bound
from experiments.common.views.tags import with_help
from experiments.common.views.wording import PLAN_CHOICES
from experiments.models import Campaign
from experiments.models.campaigns import WORKING
from experiments.planning.services.input_errors import finding_text
from experiments.planning.services.roles import require_role
from screening.findings import Finding
from screening.planning.fields import Spec

_MOST_FINDINGS = 5
_HINTS = {
    "range": "Like 3 to 5.",
    "numbers": "Separated by semicolons.",
    "words": "Separated by semicolons.",
}


class RecordForm(forms.Form):
    """A form with a field per spec, filled from `values`. A subclass's own fields come first.

    `folded` names the groups of fields that start closed.
    """

    template_name = "planning/parts/record_form.html"

    def __init__(
        self,
        specs: Mapping[str, Spec],
        values: Mapping[str, Any],
        *,
        folded: tuple[str, ...] = (),
        **more: Any,
    ) -> None:
        super().__init__(**more)
        self.specs, self.folded = specs, folded
        for name, spec in specs.items():
            self.fields[name] = _field(spec, PLAN_CHOICES.get(name, {}))
            value = values.get(name)
            self.initial[name] = list(value or ()) if spec.kind == "choices" else spec.show(value)

    @property
    def groups(self) -> list[dict[str, Any]]:
        """The fields under their groups' titles. A folded group opens if it holds an error."""
        by_title: dict[str, list[forms.BoundField]] = {}
        for field in self:
            spec = self.specs.get(field.name)
            by_title.setdefault(spec.group if spec else "", []).append(field)
        return [
            {
                "title": title,
                "fields": fields,
                "folded": title in self.folded and not any(field.errors for field in fields),
            }
            for title, fields in by_title.items()
        ]


def _field(spec: Spec, titles: Mapping[str, str]) -> forms.Field:
    hint = spec.hint or _HINTS.get(spec.kind, "")
    common: dict[str, Any] = {"label": spec.caption, "help_text": hint, "required": False}
    words = ("yes", "no") if spec.kind == "flag" else spec.choices
    options = [(word, titles.get(word, word)) for word in words]
    if spec.kind == "choices":
        boxes = forms.CheckboxSelectMultiple
        return forms.MultipleChoiceField(choices=options, widget=boxes, **common)
    if options:
        return forms.ChoiceField(choices=[("", "–"), *options], **common)
    return forms.CharField(widget=text_area() if spec.kind == "notes" else None, **common)


def text_area(rows: int = 3) -> forms.Textarea:
    """A text box that is `rows` lines high."""
    return forms.Textarea({"rows": rows})


class SheetForm(forms.Form):
    """One spreadsheet to upload."""

    file = forms.FileField(label="Spreadsheet", help_text="Excel, OpenDocument or CSV.")


class CommentForm(forms.Form):
    """A comment on a source pool or a common set."""

    text = forms.CharField(label="Your comment", widget=text_area(), max_length=5000)


def comment_form(request: UserRequest, campaign: Campaign) -> CommentForm | None:
    """The form for a comment, or None for a viewer who can only read, whose POST is refused."""
    refused = guards.refusal(require_role, request.user, campaign, *WORKING)
    if refused and request.method == "POST":
        raise refused
    return None if refused else CommentForm(**bound(request))


def show_findings(request: HttpRequest, findings: list[Finding]) -> None:
    """Show the first few findings on an accepted file as warnings, and count the rest."""
    for finding in findings[:_MOST_FINDINGS]:
        messages.warning(request, with_help(finding_text(finding)[:500], [finding.code]))
    if further := findings[_MOST_FINDINGS:]:
        messages.warning(request, f"Further remarks like these: {len(further)}.")
