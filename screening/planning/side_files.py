"""The plan's side files: `XYZ_subC.txt` about a subject, `XYZ_srcA_hrcB.txt` about an HRC."""

import re
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from screening.findings import Finding
from screening.planning.fields import field_named, specs
from screening.planning.records import SubjectRecord

_HRC_NAME = re.compile(r"(?:(?P<code>.*)_)?src_?(?P<src>.+?)_hrc_?(?P<hrc>.+)\.txt", re.IGNORECASE)
_SUBJECT_NAME = re.compile(
    r"(?:(?P<code>.*)_)?sub(?:ject|(?!ject))_?(?P<subject>.+)\.txt", re.IGNORECASE
)


@dataclass(frozen=True)
class About:
    """What a side file's name says it is about."""

    code: str | None
    subject: str | None = None
    src: str | None = None
    hrc: str | None = None


def about(file_name: str) -> About | None:
    name = PurePosixPath(file_name.replace("\\", "/")).name
    if len(name) > 255:
        return None
    found = _HRC_NAME.fullmatch(name) or _SUBJECT_NAME.fullmatch(name)
    # XYZ_SubjectiveData.txt and XYZ_subjects.txt are tables, not about subjects “iveData” and “s”.
    if not found or re.search(r"subject(ive.*|s)\.txt$", name, re.IGNORECASE):
        return None
    return About(**found.groupdict())


def subject_facts(file_name: str, text: str) -> tuple[dict[str, Any], list[Finding]]:
    """The `key: value` lines that are recognised. A value that is not understood is left out."""
    facts: dict[str, Any] = {}
    findings = []
    for row, line in enumerate(text.splitlines(), 1):
        key, *rest = re.split(r"[:=\t]", line, maxsplit=1)
        if not rest or not (name := field_named(SubjectRecord, key)):
            continue
        try:
            value = specs(SubjectRecord)[name].parse(rest[0])
        except ValueError as error:
            message = f"{key.strip()}: {error} The line is kept, but not used."
            findings.append(Finding("unread-line", "warning", message, file=file_name, row=row))
            continue
        if value is None:
            continue
        if facts.setdefault(name, value) != value:
            message = f"{key.strip()} is given again, differently. The first value is used."
            findings.append(Finding("repeated-line", "warning", message, file=file_name, row=row))
    return facts, findings
