"""The reading options that a form shows as rows of controls: filters, and words that are votes."""

from typing import Any

from django import forms

from experiments.uploads.views.answers import place_in_words
from screening.formats.options import ReadOptions

Json = dict[str, Any]


class OptionRows:
    """A row of fields in `form` for each stored entry of one option, and some blank rows."""

    prefix: str
    blank_rows: int

    def __init__(self, form: forms.Form, stored: list[Json]) -> None:
        self.form, self.names = form, []
        for number, values in enumerate(stored + [{}] * self.blank_rows, 1):
            fields = self.fields(number)
            self.names.append([f"{self.prefix}_{number}_{part}" for part in fields])
            for name, (part, field) in zip(self.names[-1], fields.items(), strict=True):
                field.required, field.initial = False, values.get(part, field.initial)
                field.widget.attrs["aria-label"] = field.label
                form.fields[name] = field

    def fields(self, number: int) -> dict[str, forms.Field]:
        """The fields of the row with this `number`, by the last part of their names."""
        raise NotImplementedError

    def rows(self) -> list[list[forms.BoundField]]:
        """The fields to show, row by row."""
        return [[self.form[name] for name in names] for names in self.names]

    def changed(self) -> bool:
        """Whether any row was changed."""
        return any(name in self.form.changed_data for names in self.names for name in names)

    def values(self) -> list[list[Any]]:
        """The cleaned values, row by row. That of a field at fault is None."""
        return [[self.form.cleaned_data.get(name) for name in names] for names in self.names]


class FilterRows(OptionRows):
    """The option `where`: a column, "is" or "is not", and a value."""

    prefix, blank_rows = "filter", 3

    def __init__(self, form: forms.Form, options: ReadOptions, places: list[str]) -> None:
        """`places` are the columns and header rows on offer, as the options name them."""
        filters = options.filters()
        self.places = list(dict.fromkeys([*places, *(name for name, _, _ in filters)]))
        stored = [
            {"column": self.places.index(name) + 1, "test": "is" if keep else "not", "value": value}
            for name, value, keep in filters
        ]
        super().__init__(form, stored)

    def fields(self, number: int) -> dict[str, forms.Field]:
        """The column, the test and the value."""
        columns = [("", "No filter"), *enumerate(map(place_in_words, self.places), 1)]
        tests = [("is", "is"), ("not", "is not")]
        return {
            "column": forms.ChoiceField(label=f"Filter {number}: column", choices=columns),
            "test": forms.ChoiceField(label=f"Filter {number}: test", choices=tests, initial="is"),
            "value": forms.CharField(label=f"Filter {number}: value", max_length=1000),
        }

    def entries(self) -> list[str]:
        """The option's entries. A value with no column becomes an error of the form."""
        entries = []
        for names, (column, test, value) in zip(self.names, self.values(), strict=True):
            if column:
                name = self.places[int(column) - 1]
                entries.append(f"{name}{'!=' if test == 'not' else '='}{value or ''}")
            elif value and not self.form.fields[names[0]].initial:
                self.form.add_error(names[0], f"Pick the column that holds “{value}”.")
        return entries


class WordRows(OptionRows):
    """The option `label`: a word, and the vote that it stands for."""

    prefix, blank_rows = "word", 5

    def __init__(self, form: forms.Form, options: ReadOptions) -> None:
        labels = options.labels().items()
        super().__init__(form, [{"text": word, "vote": f"{vote:.12g}"} for word, vote in labels])

    def fields(self, number: int) -> dict[str, forms.Field]:
        """The word and its vote."""
        return {
            "text": forms.CharField(label=f"Word {number}", max_length=1000),
            "vote": forms.DecimalField(
                label=f"Vote for word {number}", max_digits=15, decimal_places=6
            ),
        }

    def entries(self) -> list[str]:
        """The option's entries. A word with no vote becomes an error of the form."""
        entries = []
        for names, (word, vote) in zip(self.names, self.values(), strict=True):
            if word and vote is not None:
                entries.append(f"{word}={vote:f}")
            elif word and names[1] not in self.form.errors:
                self.form.add_error(names[1], f"Give the vote that “{word}” stands for.")
        return entries
