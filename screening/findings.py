"""What the portal has to say about a file or a panel: the cause, the place and the fix."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal

Severity = Literal["error", "warning", "info"]

_NUMBERED_SUBJECT = re.compile(r"\b([Ss]ubject) (\d+)\b")


@dataclass(frozen=True)
class Choice:
    """One answer to a finding's question: reading options to add, as `ReadOptions.to_json`."""

    label: str
    options: dict[str, Any]


@dataclass(frozen=True)
class Finding:
    """The top left cell of a sheet has `row` 1 and `column` 1.

    An error with `choices` is a question that an answer settles; without, the file must change.
    `more` counts further findings of this code that are not listed.
    """

    code: str
    severity: Severity
    message: str
    fix: str | None = None
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: int | None = None
    choices: tuple[Choice, ...] = ()
    more: int = 0

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"choices": [asdict(choice) for choice in self.choices]}


class InputError(Exception):
    """The input cannot be used; `findings` says why."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(" ".join(finding.message for finding in findings))
        self.findings = findings


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity == "error"]


def rename_subjects(message: str, names: Mapping[str, str]) -> str:
    """Put other names on the subjects in a message about votes whose subjects are numbered."""
    return _NUMBERED_SUBJECT.sub(lambda at: f"{at[1]} {names.get(at[2], at[2])}", message)
