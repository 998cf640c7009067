"""What a reading gives: the votes, what was found, and how each sheet was understood."""

from dataclasses import asdict, dataclass, field
from typing import Any

from screening.findings import Finding
from screening.votes import Votes


@dataclass(frozen=True)
class PreviewColumn:
    """A column of a preview, and what it was taken for.

    Attributes:
        number: Its position in the sheet, from 1.
        letter: Its letter in a spreadsheet.
        heading: Its heading, shortened if long, or "".
        role: A key of `options.ROLES`.
        name: How to name it in `ReadOptions`: by its heading, or by its letter, as `@C`.
        factor: Whether it is kept as a factor, whatever its role.
    """

    number: int
    letter: str
    heading: str
    role: str
    name: str
    factor: bool = False


@dataclass(frozen=True)
class PreviewRow:
    """A row of a preview, and what it was taken for.

    Attributes:
        number: Its position in the sheet, from 1.
        role: A key of `options.ROW_ROLES`.
        cells: Its text in each of the preview's columns, shortened if long.
        holds: For a header row, the key of `options.ROLES` that its cells give. Otherwise None.
    """

    number: int
    role: str
    cells: list[str]
    holds: str | None = None


@dataclass(frozen=True)
class Preview:
    """An excerpt of a sheet that shows the lab how it was read.

    Attributes:
        file: The file's name.
        sheet: The sheet's name, or None if the file is no workbook.
        layout: A key of `options.LAYOUTS`, or None if the reading stopped before that was known.
        height: The number of the sheet's last row that is not empty.
        width: The number of the last column that holds votes, or is filled in `rows`.
        columns: The first and last columns, and those that findings point at.
        rows: The top and bottom of the table, and the rows that findings point at.
    """

    file: str
    sheet: str | None
    layout: str | None
    height: int
    width: int
    columns: list[PreviewColumn]
    rows: list[PreviewRow]


@dataclass(frozen=True)
class Reading:
    """The result of `read_votes`.

    Attributes:
        votes: The votes of all the files as one experiment. None exactly when a finding is an
            error.
        findings: Errors, then warnings, then notes. Past the first few of one code, the rest are
            only counted, in `Finding.more`. An error with `choices` is a question: read again with
            the options of one choice.
        summary: One line for people: how many PVSs, subjects and votes, and what was ignored.
        previews: How up to three of the tables were understood, those with errors first.
        sheets: The names of the workbooks' sheets, from which `ReadOptions.sheet` may pick.
        stated: `votes` with the factors as their columns state them, to be merged with other
            uploads before `name_factors.with_all_factors` settles them. None where `votes` is.
    """

    votes: Votes | None
    findings: list[Finding]
    summary: str = "No votes were read"
    previews: list[Preview] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    stated: Votes | None = None

    def to_json(self) -> dict[str, Any]:
        """Return every field but the votes, ready for `json.dumps`."""
        return {
            "summary": self.summary,
            "findings": [finding.to_json() for finding in self.findings],
            "previews": [asdict(preview) for preview in self.previews],
            "sheets": self.sheets,
        }
