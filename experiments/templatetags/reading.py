"""An upload's preview, and the files that an experiment offers."""

from typing import Any

from django import template

from experiments.models import Experiment, Upload
from experiments.services import exports, guards
from experiments.views.reading_form import ReadingForm, previews
from vqeg_portal.accounts.models import User

register = template.Library()


@register.simple_tag
def reading_of(upload: Upload, can_change: bool) -> dict[str, Any]:
    readable = upload.reading.get("previews") or upload.reading.get("sheets") or upload.options
    form = ReadingForm(upload) if can_change and upload.reading and readable else None
    opened = upload.status == "needs_input"
    return {"form": form, "previews": previews(upload, form), "opened": opened}


@register.simple_tag
def can_export(viewer: User, experiment: Experiment, name: str) -> bool:
    return not guards.refusal(exports.check_export, viewer, experiment, name)
