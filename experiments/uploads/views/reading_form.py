"""The form in which a lab says how its file is to be read."""

from collections.abc import Iterable
from typing import Any

from django import forms

from experiments.models import Upload
from experiments.uploads.services import column_picks
from experiments.uploads.views.answers import role_titles
from experiments.uploads.views.option_rows import FilterRows, WordRows
from screening.formats.containers.encodings import CODE_PAGES
from screening.formats.options import ALL_SHEETS, LAYOUTS, OVERLAPS, ROLES, ReadOptions

Json = dict[str, Any]

_PAIR = ("first", "second", "first-hrc", "second-hrc")
_METHOD_ROLES = {
    "ccr": ("order", "against", *_PAIR),
    "dscqs": ("order", "mark", "reference-mark", "test-mark", "first", "second"),
    "2afc": (*_PAIR, "winner", "loser"),
}
_MAIN_ROLES = ("ignore", "subject", column_picks.SHOWN, "vote")
_HEADER_ROLES = ("subject", "lab", "pvs", "src", "hrc", "dimension", "repeat", "mark", "ignore")
_SINGLE_OPTIONS = ("sheet", "header_row", "first", "overlap", "encoding")
_LIST_OPTIONS = {"missing": ", ", "skip_rows": ", ", "hidden_reference": "\n"}
_AUTOMATIC = ("", "Work it out")


def _text(label: str, hint: str, rows: int = 0) -> forms.CharField:
    widget = forms.Textarea({"rows": rows}) if rows else None
    return forms.CharField(
        label=label, help_text=hint, required=False, max_length=5000, widget=widget
    )


def _choice(label: str, choices: Iterable[tuple[str, str]]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[*choices], required=False)


class ColumnLetters(forms.RegexField):
    """A column as a spreadsheet names it, such as C or AB. Its value is the number, or None."""

    def __init__(self, label: str) -> None:
        messages = {"invalid": "Give the column's letters, such as C or AB."}
        super().__init__(
            "^[A-Za-z]+$", label=label, max_length=4, required=False, error_messages=messages
        )
        self.strip = True

    def clean(self, value: Any) -> int | None:
        """The column's number, from 1."""
        number = 0
        for letter in super().clean(value).upper():
            number = number * 26 + ord(letter) - ord("A") + 1
        return number or None


class ReadingForm(forms.Form):
    """The options for reading an upload again, filled in with those that it was read with.

    Besides the fields below, it has one for the role of each column of the first preview, and of
    each header row where there are several, and those of its `filters` and `words`.
    """

    sheet = _choice("Sheet", [])
    votes_from = ColumnLetters("The votes run from column")
    votes_to = ColumnLetters("to column")
    # Set by the page's script once the columns' own fields show the run, and may differ from it.
    run_marked = forms.BooleanField(required=False, widget=forms.HiddenInput)
    missing = _text("More codes for “no vote”", "Such as 0, -1. Blank, NA and - always are.")
    skip_rows = _text("Leave out rows", "Such as 3, 170-175.")
    header_row = _text("Header row", "Its number, or 0 if there is none.")
    hidden_reference = _text("HRCs that are the hidden reference", "One per line.", 2)
    first = _text("Value that means “first”", "In the column of the choice, or of the order.")
    layout = _choice(
        "Layout",
        [("", "Follows from the columns"), *((k, v.capitalize()) for k, v in LAYOUTS.items())],
    )
    overlap = _choice("An id in two columns or files", [("", "Ask"), *OVERLAPS.items()])
    encoding = _choice("Encoding", [_AUTOMATIC, ("utf-8", "UTF-8"), *CODE_PAGES.items()])
    check_only = forms.BooleanField(label="Only check; change nothing", required=False)

    def __init__(self, upload: Upload, **arguments: Any) -> None:
        self.upload, self.preview, stored = upload, upload.preview, upload.options
        initial = {name: stored.get(name) for name in _SINGLE_OPTIONS}
        initial |= {name: mark.join(stored.get(name, [])) for name, mark in _LIST_OPTIONS.items()}
        super().__init__(initial=initial | {"check_only": upload.check_only}, **arguments)
        method, sheets = upload.experiment.method, upload.reading.get("sheets", [])
        self.compares = method in _METHOD_ROLES
        offered = [_AUTOMATIC, *((one, one) for one in sheets), (ALL_SHEETS, "All that hold votes")]
        self.fields["sheet"] = _choice("Sheet", offered)
        for name in ("sheet", "encoding"):
            self._allow_stored(name)
        asked = {finding["code"] for finding in upload.findings}
        applies = {
            "sheet": len(sheets) > 1,
            "first": self.compares,
            "encoding": not sheets,
            "hidden_reference": method == "acr-hr" or "reference-unclear" in asked,
        }
        for name in applies:
            if not applies[name] and name not in stored:
                del self.fields[name]
        self.roles_before = column_picks.starting_roles(self.preview, stored, upload.findings)
        self.header_rows: list[int] = []
        self._add_roles(method)
        places = [column["name"] for column in self.preview.get("columns", [])]
        places += [f"@{number}" for number in self.header_rows]
        self.filters = FilterRows(self, ReadOptions.from_json(stored), places)
        self.words = WordRows(self, ReadOptions.from_json(stored))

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
        for column in self.preview.get("columns", []):
            name, label = f"column_{column['number']}", f"Role of column {column['letter']}"
            present = self.roles_before[column["number"]]
            self._add_role(name, label, [*_MAIN_ROLES, *usable], present, role_titles(column))
        header = [row for row in self.preview.get("rows", []) if row["role"] == "header"]
        if len(header) < 2 or self.preview["layout"] == "vote-rows":
            return
        roles, titles = [one for one in _HEADER_ROLES if one in usable], {"ignore": "Header"}
        for row in header:
            name, label = f"row_{row['number']}", f"Role of row {row['number']}"
            self._add_role(name, label, roles, row["holds"] or "ignore", ROLES | titles)
            self.header_rows.append(row["number"])

    def _add_role(
        self, name: str, label: str, roles: list[str], present: str, titles: dict[str, str]
    ) -> None:
        offered = dict.fromkeys([*roles, present])
        self.fields[name] = _choice(label, [(role, titles[role]) for role in offered])
        self.fields[name].widget.attrs["aria-label"] = label
        self.initial[name] = present

    def other_fields(self) -> list[forms.BoundField]:
        """The less usual options that have one field each."""
        names = (*_LIST_OPTIONS, "header_row", "first", "layout", "overlap", "encoding")
        return [self[name] for name in names if name in self.fields]

    def has_faulty_field(self) -> bool:
        """Whether any one field is at fault, as opposed to the reading as a whole."""
        return any(name in self.fields for name in self.errors)

    def clean(self) -> None:
        """Check the run of vote columns, the filters and the words."""
        self._entries = {"where": self.filters.entries(), "label": self.words.entries()}
        ends = {name: self.cleaned_data.get(name) for name in ("votes_from", "votes_to")}
        for name, number in ends.items():
            if number and number > self.preview.get("width", 0):
                self.add_error(name, "The sheet has no such column.")
            elif any(ends.values()) and not number and name not in self.errors:
                self.add_error(name, "Give both the first and the last column of votes.")

    def options(self) -> Json:
        """All the options of the new reading: the earlier ones, as this valid form changes them."""
        given = self.cleaned_data
        options = {name: given.get(name) for name in _SINGLE_OPTIONS} | self._entries
        for name, mark in _LIST_OPTIONS.items():
            entries = given.get(name, "").split(mark[0])
            options[name] = [one.strip() for one in entries if one.strip()]
        if "sheet" in self.changed_data and given["sheet"] != self.preview.get("sheet"):
            # What was said about the rows and columns of one sheet does not hold for another.
            stale = {"header_row", "skip_rows"} - set(self.changed_data)
            stale |= set() if self.filters.changed() else {"where"}
            options |= dict.fromkeys(stale) | {"layout": given["layout"]}
        else:
            options |= self._picked()
        return {name: value for name, value in options.items() if value}

    def _picked(self) -> Json:
        """The options `layout` and `column`, from the roles of the columns and header rows."""
        given, before, run = self.cleaned_data, self.roles_before, None
        after = {number: given[f"column_{number}"] or role for number, role in before.items()}
        if given["votes_from"]:
            first, last = sorted((given["votes_from"], given["votes_to"]))
            run = range(first, last + 1)
            after = after if given["run_marked"] else column_picks.with_run(before, after, run)
        preview = self.preview
        if "header_row" in self.changed_data and preview:
            # Under another header the columns have other headings, and only their letters hold.
            lettered = [column | {"name": f"@{column['letter']}"} for column in preview["columns"]]
            preview = preview | {"columns": lettered}
        picked = column_picks.options_for(
            preview, self.upload.options, before, after, run, given["layout"]
        )
        return picked | {"column": picked["column"] + self._changed_header_rows()}

    def _changed_header_rows(self) -> list[str]:
        before = {row: self.initial[f"row_{row}"] for row in self.header_rows}
        after = {row: self.cleaned_data[f"row_{row}"] or before[row] for row in before}
        changed = [row for row in after if after[row] != before[row]]
        # Several rows may make up the HRC: name them all, or none.
        if any(after[row] == "hrc" for row in changed):
            changed = [row for row in after if row in changed or after[row] == "hrc"]
        return [f"{after[row]}=@{row}" for row in changed]
