"""The form in which a lab says how its file is to be read, and the preview that it sits in."""

from collections.abc import Iterable, Iterator
from typing import Any

from django import forms

from experiments.models import Upload
from screening.formats.containers.encodings import CODE_PAGES
from screening.formats.options import ALL_SHEETS, LAYOUTS, OVERLAPS, ROLES, ROW_ROLES

Json = dict[str, Any]

_PAIR = ("first", "second", "first-hrc", "second-hrc")
_METHOD_ROLES = {
    "ccr": ("order", "against", *_PAIR),
    "dscqs": ("order", "mark", "reference-mark", "test-mark", "first", "second"),
    "2afc": (*_PAIR, "winner", "loser"),
}
_HEADER_ROLES = ("subject", "lab", "pvs", "src", "hrc", "dimension", "repeat", "mark", "ignore")
_SHEET_SPECIFIC_OPTIONS = ("layout", "header_row", "skip_rows", "where")
_AUTOMATIC = ("", "Work it out")


def _text(label: str, hint: str, rows: int = 0) -> forms.CharField:
    widget = forms.Textarea({"rows": rows}) if rows else None
    return forms.CharField(
        label=label, help_text=hint, required=False, max_length=5000, widget=widget
    )


def _choice(label: str, choices: Iterable[tuple[str, str]]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[*choices], required=False)


class ReadingForm(forms.Form):
    """The options for reading an upload again, filled in with those that it was read with.

    Besides the fields below, it has one for the role of each column of the first preview, and of
    each header row where there are several.
    """

    sheet = _choice("Sheet", [])
    layout = _choice("Layout", [_AUTOMATIC, *((k, v.capitalize()) for k, v in LAYOUTS.items())])
    missing = _text("More codes for “no vote”", "Such as 0, -1. Blank, NA and - always are.")
    where = _text("Keep only rows with", "One per line: type=quality, or lab!=pilot.", 2)
    skip_rows = _text("Leave out rows", "Such as 3, 170-175.")
    header_row = _text("Header row", "Its number, or 0 if there is none.")
    label = _text("Words that are votes", "One per line: Okay=3.", 2)
    first = _text("Value that means “first”", "In the column of the choice, or of the order.")
    overlap = _choice("An id in two columns or files", [("", "Ask"), *OVERLAPS.items()])
    encoding = _choice("Encoding", [_AUTOMATIC, ("utf-8", "UTF-8"), *CODE_PAGES.items()])
    check_only = forms.BooleanField(label="Only check; change nothing", required=False)

    def __init__(self, upload: Upload, **arguments: Any) -> None:
        self.upload, stored = upload, upload.options
        self.preview: Json = next(iter(upload.reading.get("previews", [])), {})
        joined = {name: ", ".join(stored.get(name, [])) for name in ("missing", "skip_rows")}
        joined |= {name: "\n".join(stored.get(name, [])) for name in ("where", "label")}
        initial = stored | joined | {"check_only": upload.check_only}
        super().__init__(initial=initial, **arguments)
        method, sheets = upload.experiment.method, upload.reading.get("sheets", [])
        offered = [_AUTOMATIC, *((one, one) for one in sheets), (ALL_SHEETS, "All that hold votes")]
        self.fields["sheet"] = _choice("Sheet", offered)
        for name in ("sheet", "encoding"):
            self._allow_stored(name)
        applies = {
            "sheet": len(sheets) > 1,
            "first": method in _METHOD_ROLES,
            "encoding": not sheets,
        }
        for name in applies:
            if not applies[name] and name not in stored:
                del self.fields[name]
        self._add_roles(method)

    def _allow_stored(self, name: str) -> None:
        """Add the upload's stored value to a field's choices, if they lack it."""
        field: Any = self.fields[name]
        stored = self.upload.options.get(name, "")
        if stored not in dict(field.choices):
            field.choices = [*field.choices, (stored, stored)]

    def _add_roles(self, method: str) -> None:
        """Add the role fields, each offering the roles that this test method can use."""
        method_specific = {role for roles in _METHOD_ROLES.values() for role in roles}
        usable = [
            one
            for one in ROLES
            if one not in method_specific or one in _METHOD_ROLES.get(method, ())
        ]
        # For each role field, what the option `column` calls its column or header row.
        self.places: dict[str, str] = {}
        for column in self.preview.get("columns", []):
            label = f"Role of column {column['letter']}"
            self._add_role(f"column_{column['number']}", label, usable, column["role"])
            self.places[f"column_{column['number']}"] = column["name"]
        header = [row for row in self.preview.get("rows", []) if row["role"] == "header"]
        if len(header) < 2 or self.preview["layout"] == "vote-rows":
            return
        for row in header:
            label = f"Role of row {row['number']}"
            roles = [one for one in _HEADER_ROLES if one in usable]
            self._add_role(f"row_{row['number']}", label, roles, row["holds"] or "ignore")
            self.places[f"row_{row['number']}"] = f"@{row['number']}"

    def _add_role(self, name: str, label: str, roles: list[str], present: str) -> None:
        titles = ROLES | ({"ignore": "Header"} if name.startswith("row") else {})
        offered = dict.fromkeys([*roles, present])
        self.fields[name] = _choice(label, [(role, titles[role]) for role in offered])
        self.fields[name].widget.attrs["aria-label"] = label
        self.initial[name] = present

    def main_fields(self) -> list[forms.BoundField]:
        """The fields that are always in view."""
        return [
            self[name] for name in ("sheet", "layout", "missing", "where") if name in self.fields
        ]

    def other_fields(self) -> list[forms.BoundField]:
        """The less usual options: all but the main fields, the roles and `check_only`."""
        shown = {"check_only", *self.places, *(field.name for field in self.main_fields())}
        return [self[name] for name in self.fields if name not in shown]

    def options(self) -> Json:
        """All the options of the new reading: the earlier ones, as this form changes them."""
        given = self.cleaned_data
        options = {name: given[name] for name in self.base_fields if given.get(name)}
        options.pop("check_only", None)
        for name, mark in (("missing", ","), ("skip_rows", ","), ("where", "\n"), ("label", "\n")):
            options[name] = [one.strip() for one in given[name].split(mark) if one.strip()]
        if "sheet" in self.changed_data and given["sheet"] != self.preview.get("sheet"):
            stale = set(_SHEET_SPECIFIC_OPTIONS) - set(self.changed_data)
            return {name: value for name, value in options.items() if name not in stale}
        changed_roles = self._changed_roles()
        roles = {role for role, _ in changed_roles}
        # A column marked as votes joins the others of a wide table; it does not make it a long one.
        if "vote" in roles and "subject" not in roles and self.preview["layout"]:
            options.setdefault("layout", self.preview["layout"])
        earlier = self.upload.options.get("column", [])
        options["column"] = [one for one in earlier if one.removesuffix("=") not in roles]
        options["column"] += [f"{role}={name}" for role, name in changed_roles]
        return options

    def _changed_roles(self) -> list[tuple[str, str]]:
        """The roles to state after the user's changes, each with its column's or row's name."""
        given = {name: self.cleaned_data[name] or self.initial[name] for name in self.places}
        changed = [name for name in self.places if given[name] != self.initial[name]]
        # Several columns may make up the HRC, or hold a row's votes: name them all, or none.
        shared = {"hrc", "vote"} if self.preview.get("layout") == "vote-rows" else {"hrc"}
        shared &= {given[name] for name in changed}
        same_role = [name for name in self.places if given[name] in shared and name not in changed]
        return [(given[name], self.places[name]) for name in same_role + changed]


def previews(upload: Upload, form: ReadingForm | None) -> list[Json]:
    """Each stored preview, ready for its template. The first one carries the form's fields."""
    stored = upload.reading.get("previews", [])
    return [
        _preview_for_template(one, upload, form if at == 0 else None)
        for at, one in enumerate(stored)
    ]


def _preview_for_template(preview: Json, upload: Upload, form: ReadingForm | None) -> Json:
    """A preview with its titles, its role fields, and a tone on each cell that has a finding."""
    tones = {
        (one["row"], one["column"]): "bad" if one["severity"] == "error" else "warn"
        for one in reversed(upload.findings)
        if (one["file"], one["sheet"]) == (preview["file"], preview["sheet"]) and one["row"]
    }
    headers = sum(row["role"] == "header" for row in preview["rows"])

    def field(name: str) -> forms.BoundField | None:
        return form[name] if form and name in form.fields else None

    def row_title(row: Json) -> str:
        return ROLES[row["holds"]] if row["holds"] and headers > 1 else ROW_ROLES[row["role"]]

    columns = [
        column | {"title": ROLES[column["role"]], "field": field(f"column_{column['number']}")}
        for column in _with_gaps(preview["columns"])
    ]
    rows = [
        row
        | {
            "title": row_title(row),
            "field": field(f"row_{row['number']}"),
            "cells": [
                (text, column, tones.get((row["number"], column["number"]), ""))
                for text, column in zip(row["cells"], columns, strict=True)
            ],
        }
        for row in _with_gaps(preview["rows"])
    ]
    layout = LAYOUTS.get(preview["layout"], "")
    return preview | {"columns": columns, "rows": rows, "layout": layout}


def _with_gaps(lines: list[Json]) -> Iterator[Json]:
    """The preview's rows or columns, each with a `gap`: how many are left out just before it."""
    before = lines[0]["number"] - 1 if lines else 0
    for line in lines:
        yield line | {"gap": line["number"] - before - 1}
        before = line["number"]
