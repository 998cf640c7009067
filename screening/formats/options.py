"""What a lab can say about how its file is to be read."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from screening.findings import Choice

ALL_SHEETS = "*"
LAYOUTS = {
    "subject-columns": "a column per subject",
    "subject-rows": "a row per subject",
    "vote-rows": "a row per vote",
}
ROLES = {
    "experiment": "Experiment",
    "lab": "Lab",
    "subject": "Subject",
    "pvs": "PVS",
    "src": "SRC",
    "hrc": "HRC",
    "vote": "Vote",
    "dimension": "Dimension",
    "repeat": "Repeat",
    "training": "Training",
    "order": "Order",
    "against": "Compared with",
    "first": "First clip",
    "second": "Second clip",
    "first-hrc": "First HRC",
    "second-hrc": "Second HRC",
    "winner": "Winner",
    "loser": "Loser",
    "mark": "Kind of mark",
    "reference-mark": "Reference mark",
    "test-mark": "Test mark",
    "mos": "Own MOS",
    "ignore": "Ignored",
}
ROW_ROLES = {
    "blank": "",
    "votes": "Votes",
    "title": "Title",
    "header": "Header",
    "training": "Training",
    "summary": "Summary",
    "note": "Note",
    "filtered": "Filtered out",
    "skipped": "Left out",
}
OVERLAPS = {
    "different-subjects": "They are different subjects",
    "repeats": "The same subject voted again",
    "table-per-src": "Each file or sheet is one SRC",
    "table-per-subject": "Each file or sheet is one subject's, with a row per SRC",
}
_LISTS = ("missing", "where", "column", "label", "skip_rows", "hidden_reference")


@dataclass(frozen=True)
class ReadOptions:
    """What a lab says about how its files are to be read. Whatever is left unset is detected.

    A column is named by its heading or its letter (`@C`), and a header row by its label or its
    number (`@2`). Every value is text, numbers too.

    Attributes:
        sheet: The sheet of a workbook to read, or `*` for all that hold votes.
        missing: The lab's own marks for a vote not given, such as `("0",)`.
        where: Row filters: `COLUMN=VALUE` keeps the rows that match, and `COLUMN!=VALUE` drops
            them. Values to keep in one column are alternatives.
        column: What columns or header rows hold, each as `ROLE=NAME` with a key of `ROLES`. `ROLE=`
            says that none has the role.
        label: The votes that words stand for, each as `TEXT=VOTE`, such as `Gut=4`.
        skip_rows: Rows to leave out, as numbers from 1 or ranges such as `3-5`.
        layout: `subject-columns`, `subject-rows` or `vote-rows`, for a column per subject, a row
            per subject or a row per vote.
        encoding: A text file's encoding, such as `cp1250`. A byte order mark overrules it.
        header_row: The header's row number, from 1, or `"0"` for no header.
        first: The value that stands for the first clip in a 2AFC choice, or for "reference first"
            in an order column.
        overlap: What it means that two columns or tables share a subject id and a PVS:
            `different-subjects` or `repeats`. Or what each file or sheet is: `table-per-src`, or
            `table-per-subject` with a row per SRC and a column per HRC.
        hidden_reference: Under ACR-HR, the file's HRCs that are the hidden reference.

    Raises:
        ValueError: An option is malformed. The message is fit to show to the user.
    """

    sheet: str | None = None
    missing: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    column: tuple[str, ...] = ()
    label: tuple[str, ...] = ()
    skip_rows: tuple[str, ...] = ()
    layout: str | None = None
    encoding: str | None = None
    header_row: str | None = None
    first: str | None = None
    overlap: str | None = None
    hidden_reference: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in _LISTS:  # one text is one entry, not a sequence of letters
            if isinstance(given := getattr(self, name), str):
                object.__setattr__(self, name, (given,))
        self.filters()
        self.roles()
        self.labels()
        self.skipped_ranges()
        if self.layout is not None and self.layout not in LAYOUTS:
            raise ValueError(f"'{self.layout}' is not a layout. Use one of {', '.join(LAYOUTS)}.")
        if self.overlap not in (None, *OVERLAPS):
            raise ValueError(f"'{self.overlap}' is not one of {', '.join(OVERLAPS)}.")
        if self.header_row is not None and not re.fullmatch("[0-9]{1,7}", self.header_row):
            raise ValueError(f"'{self.header_row}' is not a row number, or 0 for no header.")
        if self.encoding is not None:
            _check_encoding(self.encoding)

    def filters(self) -> list[tuple[str, str, bool]]:
        """Parse `where` into (column, value, whether rows with that value are kept)."""
        pairs = [_split(text, "COLUMN=VALUE") for text in self.where]
        return [(name.removesuffix("!").strip(), value, name[-1] != "!") for name, value in pairs]

    def roles(self) -> list[tuple[str, str]]:
        """Parse `column` into (role, name). An empty name says that no column has the role."""
        pairs = [_split(text, "ROLE=NAME") for text in self.column]
        pairs = [(role.lower().replace("_", "-"), name) for role, name in pairs]
        for role, _ in pairs:
            if role not in ROLES:
                raise ValueError(f"'{role}' is not a role. Use one of {', '.join(ROLES)}.")
        return pairs

    def labels(self) -> dict[str, float]:
        """Parse `label` into the vote that each text stands for."""
        votes = {}
        for text in self.label:
            label, _, vote = (part.strip() for part in text.rpartition("="))
            if not label or not re.fullmatch(r"[+-]?[0-9]{1,9}(\.[0-9]+)?", vote):
                raise ValueError(f"'{text}' is not of the form TEXT=VOTE, such as Gut=4.")
            votes[label] = float(vote)
        return votes

    def skipped_ranges(self) -> list[tuple[int, int]]:
        """Parse `skip_rows` into (first row, last row), counted from 1 and both included."""
        ranges = []
        for text in (part for entry in self.skip_rows for part in entry.split(",")):
            found = re.fullmatch(r"\s*([1-9][0-9]{0,8})(?:\s*-\s*([1-9][0-9]{0,8}))?\s*", text)
            if not found or int(found[2] or found[1]) < int(found[1]):
                raise ValueError(f"'{text}' is not a row number, or a range such as 3-5.")
            ranges.append((int(found[1]), int(found[2] or found[1])))
        return ranges

    def to_json(self) -> dict[str, Any]:
        """Return the options that are set, in the form that `from_json` takes."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {
            name: list(value) if name in _LISTS else value
            for name, value in values.items()
            if value
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """Build options from JSON, such as that of `to_json` or the `options` of a `Choice`.

        Args:
            stored: Values by field name. A number may stand for its text, and one value for a list
                of one. None and "" leave a field unset.

        Raises:
            ValueError: A name is unknown, or a value is malformed.
        """
        known = [field.name for field in fields(cls)]
        values: dict[str, Any] = {}
        for name, value in stored.items():
            if name not in known:
                raise ValueError(f"'{name}' is not a reading option. Use {', '.join(known)}.")
            if value in (None, ""):
                continue
            entries = value if name in _LISTS and isinstance(value, list | tuple) else [value]
            if not all(isinstance(entry, str | int | float) for entry in entries):
                raise ValueError(f"The option '{name}' takes text.")
            values[name] = tuple(map(str, entries)) if name in _LISTS else str(value)
        return cls(**values)

    def merged(self, answer: Mapping[str, Any]) -> Self:
        """Return a copy with the answer to a question added.

        Args:
            answer: Options as `from_json` takes them, usually those of a `Choice`. Their lists are
                added to the end of ours, and their single values replace ours.
        """
        values = self.to_json()
        for name, value in self.from_json(answer).to_json().items():
            if name in _LISTS:
                value = [*(old for old in values.get(name, []) if old not in value), *value]
            values[name] = value
        return self.from_json(values)


def overlap_choice(overlap: str) -> Choice:
    """Return the answer to a question that sets `overlap`, a key of `OVERLAPS`."""
    return Choice(OVERLAPS[overlap], {"overlap": overlap})


def _split(text: str, form: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip(" !"):
        raise ValueError(f"'{text}' is not of the form {form}.")
    return name.strip(), value.strip()


def _check_encoding(name: str) -> None:
    try:
        codecs.lookup(name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f"'{name}' is not a text encoding. Try utf-8 or cp1252.") from None
