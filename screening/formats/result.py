"""What a reading gives: the votes, what was found, and how each sheet was understood."""

from dataclasses import asdict, dataclass, field
from typing import Any

from screening.findings import Finding
from screening.votes import Votes


@dataclass(frozen=True)
class PreviewColumn:
    """`number` counts from 1. `role` is a key of `options.ROLES`; options call it `name`."""

    number: int
    letter: str
    heading: str
    role: str
    name: str


@dataclass(frozen=True)
class PreviewRow:
    """`role` is a key of `options.ROW_ROLES`. A header row `holds` one of `options.ROLES`."""

    number: int
    role: str
    cells: list[str]
    holds: str | None = None


@dataclass(frozen=True)
class Preview:
    """The top and bottom of a sheet, and the rows that findings point at."""

    file: str
    sheet: str | None
    layout: str | None
    height: int
    width: int
    columns: list[PreviewColumn]
    rows: list[PreviewRow]


@dataclass(frozen=True)
class Reading:
    """`votes` is None exactly when a finding is an error. `sheets` are those a lab may pick."""

    votes: Votes | None
    findings: list[Finding]
    summary: str = "No votes were read"
    previews: list[Preview] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)

    def to_json(self) -> dict[str, Any]:
        return {
            "summary": self.summary,
            "findings": [finding.to_json() for finding in self.findings],
            "previews": [asdict(preview) for preview in self.previews],
            "sheets": self.sheets,
        }
