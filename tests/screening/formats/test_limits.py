"""Each limit that the manual states lets a file at it pass, and refuses one just past it."""

import gc
import io
import json
import re
import sys
import zipfile
from pathlib import Path

import pytest

from screening.formats import InputFile, limits
from screening.formats.containers.grid import Grid
from screening.formats.containers.opening import read_grids
from tests.screening.formats.samples import MATRIX, NAMES, PLAIN, read, text, workbook, zipped

CSV = text(PLAIN)
LONGEST_LINE = max(map(len, CSV.splitlines()))
VALUES = len({str(cell) for row in PLAIN for cell in row})
PADDED = [[f"{cell} " for cell in row] for row in PLAIN]
VOTES = [
    (name, f"s{at}", vote)
    for name, row in zip(NAMES, MATRIX, strict=True)
    for at, vote in enumerate(row)
]
LONG = [("pvs", "subject", "vote"), *VOTES]
LISTED = [
    ("pvs", "votes"),
    *((name, str([vote + 0.0 for vote in row])) for name, row in zip(NAMES, MATRIX, strict=True)),
]
WORKBOOK = workbook(Votes=PLAIN)
UNPACKED_WORKBOOK = sum(one.file_size for one in zipfile.ZipFile(io.BytesIO(WORKBOOK)).infolist())
TWO_FILES = {"a.csv": CSV, "b.csv": CSV.replace(b",s", b",t")}

AT_THE_LIMIT = {
    "a file": ("FILE_BYTES", len(CSV), CSV),
    "a zip": ("UNPACKED_BYTES", 2 * len(CSV), zipped(TWO_FILES)),
    "a zip after a file": (
        "UNPACKED_BYTES",
        2 * len(CSV),
        {"b.csv": TWO_FILES["b.csv"], "a.zip": zipped({"a.csv": CSV})},
    ),
    "a zip before a file": (
        "UNPACKED_BYTES",
        2 * len(CSV),
        {"a.zip": zipped({"a.csv": CSV}), "b.csv": TWO_FILES["b.csv"]},
    ),
    "loose files": ("FILES", 2, TWO_FILES),
    "zipped files": ("FILES", 2, zipped(TWO_FILES)),
    "votes": ("VOTES", 72, CSV),
    "votes of two files": ("VOTES", 144, TWO_FILES),
    "votes in lists": (
        "VOTES",
        72,
        [[name, cell.replace(".0", ".000000")] for name, cell in LISTED],
    ),
    "PVSs": ("STIMULI", 12, LONG),
    "rows": ("ROWS", 13, CSV),
    "rows with no last line end": ("ROWS", 13, CSV.rstrip()),
    "rows in UTF-16": ("ROWS", 13, text(PLAIN, encoding="utf-16")),
    "columns": ("COLUMNS", 7, CSV),
    "cells": ("TEXT_CELLS", 91, CSV),
    "different values": ("DISTINCT_TEXTS", VALUES, CSV),
    "different values with spaces": ("DISTINCT_TEXTS", VALUES, PADDED),
    "a line": ("LINE_BYTES", LONGEST_LINE, CSV),
    "a first line": ("LINE_BYTES", 90, b"#" * 90 + b"\n" + CSV),
    "a last line": ("LINE_BYTES", 90, CSV + b"#" * 90),
    "sheets": ("SHEETS", 2, workbook(Votes=PLAIN, Notes=[["a note"]])),
    "a workbook's cells": ("SHEET_CELLS", 91, WORKBOOK),
    "a workbook's columns": ("COLUMNS", 7, WORKBOOK),
    "a workbook unpacked": ("WORKBOOK_UNPACKED_BYTES", UNPACKED_WORKBOOK, WORKBOOK),
    "JSON": ("JSON_VALUES", 13 + 91, json.dumps(PLAIN).encode()),
}


@pytest.mark.parametrize(("limit", "most", "content"), AT_THE_LIMIT.values(), ids=AT_THE_LIMIT)
def test_a_limit_is_exact(monkeypatch, limit, most, content):
    monkeypatch.setattr(limits, limit, most)
    reading = read(content)
    assert reading.votes is not None, reading.findings
    monkeypatch.setattr(limits, limit, most - 1)
    assert {found.code for found in read(content).findings} == {"too-large"}


def test_the_manual_states_each_limit_as_the_code_has_it():
    manual = (Path(__file__).parents[3] / "docs/file-formats.md").read_text()
    section = manual.partition("## Limits")[2].partition("\n## ")[0]
    stated = {
        int(number.replace(",", "")) * (limits.MEGABYTE if unit else 1)
        for number, unit in re.findall(r"(\d[\d,]*)( MB)?", section)
    }
    held = {name: value for name, value in vars(limits).items() if name.isupper()}
    assert [name for name, value in held.items() if value not in stated] == ["MEGABYTE"]


def dense_workbook(rows, columns):
    """Written by hand, as XlsxWriter would take a minute."""
    members = zipfile.ZipFile(io.BytesIO(WORKBOOK))
    parts = {name: members.read(name) for name in members.namelist()}
    cells = b"<row>" + b"<c><v>3</v></c>" * columns + b"</row>"
    sheet = b"<worksheet><sheetData>" + cells * rows + b"</sheetData></worksheet>"
    return zipped(parts | {"xl/worksheets/sheet1.xml": sheet})


def test_a_dense_workbook_at_the_limit_on_cells_is_opened():
    (grid,) = read_grids(InputFile("votes.xlsx", dense_workbook(1_000_000, 10)))
    assert grid.cells.size == limits.SHEET_CELLS


@pytest.mark.skipif(sys.platform == "win32", reason="memory is not capped there")
def test_a_dense_workbook_that_memory_cannot_hold_is_not_blamed_on_a_stray_cell(monkeypatch):
    monkeypatch.setattr(limits, "LARGE_WORKBOOK_MEMORY", 100 * limits.MEGABYTE)
    (found,) = read(dense_workbook(200_000, 10)).findings
    assert (found.code, "takes more than 100 MB" in found.message) == ("too-large", True)


def test_a_file_s_cells_are_let_go_once_it_is_read():
    reading = read({"let_go.csv": PLAIN})
    assert reading.votes is not None
    assert "let_go.csv" not in {one.file for one in gc.get_objects() if type(one) is Grid}
