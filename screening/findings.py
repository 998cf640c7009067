"""What the portal has to say about a file or a panel: the cause, the place and the fix."""

import re
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

Severity = Literal["error", "warning", "info"]

_NUMBERED_SUBJECT = re.compile(r"\b([Ss]ubject) (\d+)\b")


@dataclass(frozen=True)
class Choice:
    """One possible answer to the question that a finding asks.

    Attributes:
        label: The answer as a person reads it.
        options: The reading options to add for this answer, in the form of `ReadOptions.to_json`.
        picture: Where the answer is a whole reading, its votes as `formats.pictures.picture` draws
            them. Otherwise empty.
    """

    label: str
    options: dict[str, Any] = field(hash=False)
    picture: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """Return the label and the options, and the picture if there is one."""
        drawn = {"picture": list(self.picture)} if self.picture else {}
        return {"label": self.label, "options": deepcopy(self.options), **drawn}


@dataclass(frozen=True)
class Finding:
    """An error, warning or note about a file or a panel, with its place and its fix.

    Attributes:
        code: The kind of finding, such as `vote-off-scale`. Programs should test this, since the
            wording may change.
        severity: `error` if the input cannot be used as it is, `warning` if it deserves a look, and
            `info` for a note.
        message: What was found, for a person to read.
        fix: What to do about it, or None if there is no advice.
        file: The name of the file concerned, or None if it is about no one file.
        sheet: The sheet of a workbook, or None.
        row: The row, counted from 1 at the top of the sheet, or None.
        column: The column, counted from 1 at the left of the sheet, or None.
        choices: Possible answers. An error with choices is a question that an answer settles;
            without, the file must change.
        more: How many further findings of this code are not listed.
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
        """Return every field under its own name, with `choices` as a list of dictionaries."""
        return asdict(self) | {"choices": [choice.to_json() for choice in self.choices]}


class InputError(Exception):
    """The input cannot be used; `findings` says why."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(" ".join(finding.message for finding in findings))
        self.findings = findings


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    """Return those of `findings` whose severity is `error`."""
    return [finding for finding in findings if finding.severity == "error"]


def rename_subjects(message: str, names: Mapping[str, str]) -> str:
    """Replace the subject numbers in a message, as in "subject 3", with other names.

    Args:
        message: A text about votes whose subjects are numbered.
        names: The name for each number. A number that is not among them stays.
    """

    def renamed(match: re.Match[str]) -> str:
        word, number = match.groups()
        return f"{word} {names.get(number, number)}"

    return _NUMBERED_SUBJECT.sub(renamed, message)
