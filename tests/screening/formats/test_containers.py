"""Files that are no table, or too large to be one, get a finding."""

import io
import json
import sys
import zipfile

import pytest
import xlsxwriter

from screening.formats import limits
from tests.screening.formats.samples import (
    MATRIX,
    PLAIN,
    matrix,
    read,
    text,
    votes_of,
    workbook,
    zipped,
)
from tests.screening.formats.workbook_samples import ods


def with_flag(archive, bit):
    content = bytearray(archive)
    content[content.index(b"PK\x01\x02") + 8] |= bit
    return bytes(content)


def stray_cell(row, column):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, cells in enumerate(PLAIN):
            sheet.write_row(at, 0, cells)
        sheet.write(row, column, "x")
    return stream.getvalue()


REFUSED = {
    "nothing": (b"", "file-empty"),
    "blank lines": (b" \r\n,,\r\n", "file-empty"),
    "an empty zip": (zipped({}), "file-empty"),
    "an empty workbook": (workbook(Votes=[]), "file-empty"),
    "a PDF": (b"%PDF-1.7\n", "file-type"),
    "a web page": (b"<!DOCTYPE html><html>", "file-type"),
    "a Word file": (zipped({"word/document.xml": "<a/>"}), "file-type"),
    "a zip in a zip": (zipped({"inner.zip": zipped({"a.csv": "a"})}), "file-type"),
    "binary data": (bytes(range(256)) * 4, "file-type"),
    "other JSON": (b'{"name": "x"}', "file-type"),
    "deep JSON": (b"[" * 100_000, "file-type"),
    "half a workbook": (workbook(Votes=PLAIN)[:3000], "file-damaged"),
    "half an xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "file-damaged"),
    "half a JSON": (b'{"dis_videos": [{"os": [1, 2', "file-damaged"),
    "half a UTF-16 letter": (text(PLAIN, encoding="utf-16")[:-1], "file-damaged"),
    "an open quote": (b'pvs,s1\n"a,3\nb,4\n', "quote-unclosed"),
    "an encrypted zip": (with_flag(zipped({"a.csv": "a"}), 1), "file-encrypted"),
    "an encrypted workbook": (
        b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
        "file-encrypted",
    ),
    "a stray cell far down": (stray_cell(1_000_000, 20), "too-large"),
    "a stray cell in the last corner": (stray_cell(1_048_575, 16_383), "too-large"),
    "JSON that is huge once laid out flat": (
        json.dumps([dict.fromkeys(range(3000), 1) | {"log": [{"vote": 1}] * 3000}]).encode(),
        "too-large",
    ),
    "one very long row": (b"1," * 60_000 + b"\n" + b"1\n" * 9, "too-large"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_is_no_table_gets_one_finding_with_a_fix(name):
    content, code = REFUSED[name]
    (found,) = read(content).findings
    assert (found.code, found.severity, bool(found.fix)) == (code, "error", True)


def test_a_stray_cell_within_the_limit_is_ignored():
    assert matrix(votes_of(stray_cell(60_000, 30))) == MATRIX


def test_ods_is_read():
    assert matrix(votes_of(ods(PLAIN))) == MATRIX


def test_the_content_decides_and_not_the_name():
    assert matrix(votes_of({"votes.xls": text(PLAIN, "\t")})) == MATRIX
    assert matrix(votes_of({"votes.csv": workbook(Votes=PLAIN)})) == MATRIX


def test_a_python_dataset_is_not_run(tmp_path):
    program = f"open({str(tmp_path / 'ran')!r}, 'w')\ndis_videos = []\n"
    (found,) = read({"dataset.py": program.encode()}).findings
    assert (found.code, "json.dump" in found.fix) == ("python-dataset", True)
    assert not (tmp_path / "ran").exists()


def test_zip_member_names_never_reach_the_file_system(tmp_path):
    names = [f"{tmp_path}/member-a.csv", "../member-b.csv", "..\\..\\member-c.csv"]
    archive = zipped(dict.fromkeys(names, "clip,vote\na,3\nb,4\n"))
    touched, watching = [], [True]
    sys.addaudithook(
        lambda event, given: (
            watching and event.startswith(("open", "os.", "shutil.")) and touched.append(str(given))
        )
    )
    votes = votes_of(archive)
    (tmp_path / "member-seen").touch()
    watching.clear()
    assert sorted(subject.id for subject in votes.subjects) == ["member-a", "member-b", "member-c"]
    assert {"member-seen" in one for one in touched if "member-" in one} == {True}


@pytest.mark.parametrize(
    ("limit", "most", "content"),
    [
        ("FILE_BYTES", 100, text(PLAIN)),
        ("VOTES", 71, text(PLAIN)),
        ("VOTES", 100, {"a.csv": PLAIN, "b.csv": PLAIN}),
        ("UNPACKED_BYTES", 1000, zipped({"a.csv": "0" * 1001})),
        ("FILES", 2, zipped(dict.fromkeys("abc", "1"))),
        ("STIMULI", 11, text(PLAIN)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_limit_is_a_refusal(monkeypatch, limit, most, content):
    monkeypatch.setattr(limits, limit, most)
    assert [found.code for found in read(content).findings] == ["too-large"]


def test_a_zip_that_understates_its_size_is_not_unpacked_past_it():
    archive = bytearray(zipped({"a.csv": "1,2\n" * 1_000_000}))
    at = archive.index(b"PK\x01\x02") + 24
    archive[at : at + 4] = (40).to_bytes(4, "little")
    assert zipfile.ZipFile(io.BytesIO(archive)).infolist()[0].file_size == 40
    assert [found.code for found in read(bytes(archive)).findings] == ["file-damaged"]
