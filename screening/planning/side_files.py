"""The plan's side files: `XYZ_subC.txt` about a subject, `XYZ_srcA_hrcB.txt` about an HRC.

Source: the AVHD test plan for the names. It fixes no syntax, so the reading of lines is ours.
"""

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
    """What a side file's name says it is about: a subject, or else an SRC and an HRC.

    `code` is the experiment's, or None if the name starts with none.
    """

    code: str | None
    subject: str | None = None
    src: str | None = None
    hrc: str | None = None


@dataclass(frozen=True)
class ParsedSideFile:
    """A side file, kept whole, and what was read from it.

    Attributes:
        name: The file's name, without folders.
        content: Its bytes as sent.
        subject: The subject that its name gives, if any.
        hrc: The HRC that its name gives, if any.
        hrc_description: How that HRC was made, for the report.
        subjects: The fields stated for each subject, by (id, lab label). The label is empty unless
            a sheet has a lab column.
    """

    name: str
    content: bytes = field(repr=False)
    subject: str | None = None
    hrc: str | None = None
    hrc_description: str = ""
    subjects: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)


def read_side_files(
    files: Sequence[InputFile], code: str
) -> tuple[list[ParsedSideFile], list[Finding]]:
    """Read side files, sheets of subjects and scanned questionnaires.

    Args:
        files: Loose files, or zips of them.
        code: The experiment's code. A text file named after another experiment draws a warning.

    Returns:
        Each file with what was read from it, and the warnings.

    Raises:
        InputError: Any of the files cannot be used, so that a batch is never half taken.
    """
    by_name: dict[str, ParsedSideFile] = {}
    findings: list[Finding] = []
    errors: list[Finding] = []
    for member in unpack(files):
        file = InputFile(_base_name(member.name), member.content)
        try:
            parsed = _read_file(file, code, findings)
            if by_name.setdefault(file.name, parsed) != parsed:
                raise refusal("same-name", file, "Two files have this name.", "Send one of them.")
        except InputError as error:
            errors += error.findings
    if errors:
        raise InputError(*first_errors(errors))
    return list(by_name.values()), findings


def _read_file(file: InputFile, code: str, findings: list[Finding]) -> ParsedSideFile:
    """Read one file as an attachment, a side file or a sheet. Warnings are added to `findings`."""
    if len(file.content) > _MOST_BYTES:
        raise refusal("too-large", file, "A side file may have 10 MB.", "Send a smaller one.")
    if file.name.lower().endswith(_ATTACHMENTS):
        named = about(f"{file.stem}.txt")
        return ParsedSideFile(file.name, file.content, subject=named.subject if named else None)
    named = about(file.name)
    if named is None:
        return _read_subject_sheet(file, findings)
    if named.code and letters(named.code) != letters(code):
        message = f"The name says experiment {named.code}, and this is {code}."
        fix = "If it is another experiment's, remove what was read from it."
        findings.append(Finding("other-experiment", "warning", message, fix, file.name))
    text = file.content.decode(detect_encoding(file, None)[0], "replace")
    parsed = ParsedSideFile(file.name, file.content, named.subject, named.hrc)
    if named.subject is None:
        return replace(parsed, hrc_description=_description(text))
    facts, remarks = subject_facts(file.name, text)
    findings += remarks
    return replace(parsed, subjects={(named.subject, ""): facts})


def _read_subject_sheet(file: InputFile, findings: list[Finding]) -> ParsedSideFile:
    table = read_table(file)
    key, lab = table.column("subject"), table.column("lab")
    if key is None:
        key = table.column("id")
    if key is None:
        message = "This is no side file by its name, and no table with a subject column."
        fix = "Name side files like XYZ_sub1.txt or XYZ_src1_hrc7.txt."
        raise refusal("not-a-side-file", file, message, fix)
    rows, remarks = read_rows(table, SubjectRecord, key, "subject", also=lab)
    labels = ["" if lab is None else cells[lab] for cells in table.rows]
    labelled = list(zip(rows, labels, strict=True))
    refuse_repeats(table, rows, [(plain_subject(row.key), label) for row, label in labelled])
    findings += remarks
    subjects = {(row.key, label): row.values for row, label in labelled}
    return ParsedSideFile(file.name, file.content, subjects=subjects)


def _description(text: str) -> str:
    """Return the line that is marked as the description, or else the start of the text."""
    marked = re.search(r"^(?:hrc )?description[ \t]*[:=](.*\S)", text, re.IGNORECASE | re.MULTILINE)
    words = " ".join(clean(marked[1] if marked else text[: 10 * _LONGEST_DESCRIPTION]).split())
    return words if len(words) <= _LONGEST_DESCRIPTION else f"{words[:_LONGEST_DESCRIPTION]}…"


def _base_name(file_name: str) -> str:
    name = clean(PurePosixPath(file_name.replace("\\", "/")).name)[-255:]
    return "".join(letter if letter.isprintable() else " " for letter in name)


def about(file_name: str) -> About | None:
    """Read from `file_name` what a side file is about; None if it is no side file's name."""
    name = _base_name(file_name)
    found = _HRC_NAME.fullmatch(name) or _SUBJECT_NAME.fullmatch(name)
    # XYZ_SubjectiveData.txt and XYZ_subjects.txt are tables, not about subjects “iveData” and “s”.
    if not found or re.search(r"subject(ive.*|s)\.txt$", name, re.IGNORECASE):
        return None
    return About(**found.groupdict())


def subject_facts(file_name: str, text: str) -> tuple[dict[str, Any], list[Finding]]:
    """Read the `key: value` lines of a subject's side file.

    Args:
        file_name: Named in the warnings.
        text: The file's text. Lines with no known key are passed over.

    Returns:
        The values by field of `SubjectRecord`, and a warning for each line left out because its
        value is not understood or contradicts an earlier one.
    """
    facts: dict[str, Any] = {}
    findings = []
    for row, line in enumerate(text.splitlines(), 1):
        key, *rest = re.split(r"[:=\t]", line, maxsplit=1)
        if not rest or len(key) > 100:
            continue
        name = field_named(SubjectRecord, key)
        if not name:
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
