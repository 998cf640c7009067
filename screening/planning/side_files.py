"""The plan's side files: `XYZ_subC.txt` about a subject, `XYZ_srcA_hrcB.txt` about an HRC."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

from screening.findings import Finding, InputError
from screening.formats.containers.encodings import detect_encoding
from screening.formats.containers.files import InputFile, refusal, unpack
from screening.formats.containers.grid import clean
from screening.formats.plain_tables import read_table
from screening.ids import plain_subject
from screening.planning.fields import field_named, specs
from screening.planning.records import SubjectRecord
from screening.planning.sheets import first_errors, read_rows, refuse_repeats
from screening.planning.values import letters

_HRC_NAME = re.compile(r"(?:(?P<code>.*)_)?src_?(?P<src>.+?)_hrc_?(?P<hrc>.+)\.txt", re.IGNORECASE)
_SUBJECT_NAME = re.compile(
    r"(?:(?P<code>.*)_)?sub(?:ject|(?!ject))_?(?P<subject>.+)\.txt", re.IGNORECASE
)
_ATTACHMENTS = (".pdf", ".jpg", ".jpeg", ".png")
_MOST_BYTES = 10 * 1024 * 1024
_LONGEST_DESCRIPTION = 2000


@dataclass(frozen=True)
class About:
    """What a side file's name says it is about."""

    code: str | None
    subject: str | None = None
    src: str | None = None
    hrc: str | None = None


@dataclass(frozen=True)
class Side:
    """A file, whole, and what was read from it. `subjects` is keyed by id and lab label."""

    name: str
    content: bytes = field(repr=False)
    subject: str | None = None
    hrc: str | None = None
    hrc_description: str = ""
    subjects: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)


def read_side_files(files: Sequence[InputFile], code: str) -> tuple[list[Side], list[Finding]]:
    """Side files, sheets of subjects and scanned questionnaires, loose or zipped.

    Raises InputError if any cannot be used, so that none is half taken.
    """
    sides: dict[str, Side] = {}
    findings: list[Finding] = []
    errors: list[Finding] = []
    for member in unpack(files):
        file = InputFile(_base_name(member.name), member.content)
        try:
            side = _read(file, code, findings)
            if sides.setdefault(file.name, side) != side:
                raise refusal("same-name", file, "Two files have this name.", "Send one of them.")
        except InputError as error:
            errors += error.findings
    if errors:
        raise InputError(*first_errors(errors))
    return list(sides.values()), findings


def _read(file: InputFile, code: str, findings: list[Finding]) -> Side:
    if len(file.content) > _MOST_BYTES:
        raise refusal("too-large", file, "A side file may have 10 MB.", "Send a smaller one.")
    if file.name.lower().endswith(_ATTACHMENTS):
        named = about(f"{file.stem}.txt")
        return Side(file.name, file.content, subject=named.subject if named else None)
    if (named := about(file.name)) is None:
        return _sheet(file, findings)
    if named.code and letters(named.code) != letters(code):
        message = f"The name says experiment {named.code}, and this is {code}."
        fix = "If it is another experiment's, remove what was read from it."
        findings.append(Finding("other-experiment", "warning", message, fix, file.name))
    text = file.content.decode(detect_encoding(file, None)[0], "replace")
    side = Side(file.name, file.content, named.subject, named.hrc)
    if named.subject is None:
        return replace(side, hrc_description=_description(text))
    facts, remarks = subject_facts(file.name, text)
    findings += remarks
    return replace(side, subjects={(named.subject, ""): facts})


def _sheet(file: InputFile, findings: list[Finding]) -> Side:
    table = read_table(file)
    key, lab = table.column("subject"), table.column("lab")
    if key is None and (key := table.column("id")) is None:
        message = "This is no side file by its name, and no table with a subject column."
        fix = "Name side files like XYZ_sub1.txt or XYZ_src1_hrc7.txt."
        raise refusal("not-a-side-file", file, message, fix)
    rows, remarks = read_rows(table, SubjectRecord, key, "subject", also=lab)
    labels = ["" if lab is None else cells[lab] for cells in table.rows]
    labelled = list(zip(rows, labels, strict=True))
    refuse_repeats(table, rows, [(plain_subject(row.key), label) for row, label in labelled])
    findings += remarks
    subjects = {(row.key, label): row.values for row, label in labelled}
    return Side(file.name, file.content, subjects=subjects)


def _description(text: str) -> str:
    """The line that is marked as the description, or else the whole text."""
    marked = re.search(r"^(?:hrc )?description[ \t]*[:=](.*\S)", text, re.IGNORECASE | re.MULTILINE)
    words = " ".join(clean(marked[1] if marked else text[: 10 * _LONGEST_DESCRIPTION]).split())
    return words if len(words) <= _LONGEST_DESCRIPTION else f"{words[:_LONGEST_DESCRIPTION]}…"


def _base_name(file_name: str) -> str:
    name = clean(PurePosixPath(file_name.replace("\\", "/")).name)[-255:]
    return "".join(letter if letter.isprintable() else " " for letter in name)


def about(file_name: str) -> About | None:
    name = _base_name(file_name)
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
        if not rest or len(key) > 100 or not (name := field_named(SubjectRecord, key)):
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
