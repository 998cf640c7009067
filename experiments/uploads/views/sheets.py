"""An upload's sheets and the doubts about them, ready for the templates."""

from collections.abc import Iterator
from typing import Any

from accounts.models import User
from experiments.models import Upload, UploadStatus
from experiments.uploads.services.last_answers import last_answers
from experiments.uploads.views.answers import ROLE_TITLES, in_words, role_titles
from experiments.uploads.views.reading_form import ReadingForm
from screening.formats.options import LAYOUTS, ROLES, ROW_ROLES

Json = dict[str, Any]


def verdict_context(viewer: User, upload: Upload) -> Json:
    """What `upload_verdict.html` shows beside the upload itself.

    Returns:
        `in_doubt`, whether the reader asked or failed on a sheet that can be shown; that `sheet`;
        the `invitation` to pick columns; the lab's `last_answers`, if any suit; and whether its
        votes `may_be_other_scale` than a private analysis has.
    """
    errors = [one for one in upload.reading.get("findings", []) if one["severity"] == "error"]
    is_open = upload.status in (UploadStatus.NEEDS_INPUT, UploadStatus.REFUSED)
    has_choices = any(error["choices"] for error in errors)
    in_doubt = is_open and bool(errors) and (bool(upload.preview) or has_choices)
    off_scale = any(error["code"] == "vote-off-scale" for error in errors)
    last = last_answers(viewer, upload)
    return {
        "in_doubt": in_doubt,
        "invitation": f"{'None of these fits' if has_choices else 'Misread'}? Show us the columns",
        "sheet": _for_template(upload.preview, upload, None)
        if in_doubt and upload.preview
        else None,
        "may_be_other_scale": upload.experiment.campaign.is_private and is_open and off_scale,
        "last_answers": last and {"upload": last.upload, "answers": in_words(last.options)},
    }


def previews(upload: Upload, form: ReadingForm | None) -> list[Json]:
    """Each stored preview, ready for its template. The first one carries the form's fields."""
    stored = upload.reading.get("previews", [])
    return [_for_template(one, upload, None if at else form) for at, one in enumerate(stored)]


def _for_template(preview: Json, upload: Upload, form: ReadingForm | None) -> Json:
    """A preview with its titles, its role fields, and a tone on each cell that has a finding."""
    tones = {
        (one["row"], one["column"]): "bad" if one["severity"] == "error" else "warn"
        for one in reversed(upload.findings)
        if (one["file"], one["sheet"]) == (preview["file"], preview["sheet"]) and one["row"]
    }
    headers = sum(row["role"] == "header" for row in preview["rows"])

    def with_role(column: Json) -> Json:
        field = form[f"column_{column['number']}"] if form else None
        role = (
            field.value() if field is not None and field.value() in ROLE_TITLES else column["role"]
        )
        return column | {"role": role, "title": role_titles(column)[role], "field": field}

    def row_title(row: Json) -> str:
        return ROLES[row["holds"]] if row["holds"] and headers > 1 else ROW_ROLES[row["role"]]

    columns = list(map(with_role, _with_gaps(preview["columns"])))
    rows = [
        row
        | {
            "title": row_title(row),
            "field": form[f"row_{row['number']}"]
            if form and row["number"] in form.header_rows
            else None,
            "cells": [
                (text, column, tones.get((row["number"], column["number"]), ""))
                for text, column in zip(row["cells"], columns, strict=True)
            ],
        }
        for row in _with_gaps(preview["rows"])
    ]
    is_as_read = [one["role"] for one in columns] == [one["role"] for one in preview["columns"]]
    layout = LAYOUTS.get(preview["layout"], "") if is_as_read else ""
    return preview | {"columns": columns, "rows": rows, "layout": layout}


def _with_gaps(lines: list[Json]) -> Iterator[Json]:
    """The preview's rows or columns, each with a `gap`: how many are left out just before it."""
    before = lines[0]["number"] - 1 if lines else 0
    for line in lines:
        yield line | {"gap": line["number"] - before - 1}
        before = line["number"]
