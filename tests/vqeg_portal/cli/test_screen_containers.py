"""Each kind of container and of faulty cell, from the file on disk to the scores."""

import io
import json

import numpy as np
import openpyxl
import pytest

from tests.screening.formats.data_samples import database, mat
from tests.screening.formats.samples import IDS, MATRIX, NAMES, PLAIN, long, text, wide
from tests.screening.helpers import run

MEANS = pytest.approx(np.mean(MATRIX, axis=1).tolist())
TO_100 = ("--method", "samviq")


@pytest.fixture
def screen(tmp_path):
    def screened(content, *options):
        path = tmp_path / "votes"
        path.write_bytes(content)
        ran = run("screen", path, "--rule", "none", "--json", *options)
        assert path.read_bytes() == content
        assert [*tmp_path.iterdir()] == [path]
        return json.loads(ran.stdout) | {"exit": ran.exit_code}

    return screened


def xlsx(rows, change):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(stream)
    return stream.getvalue()


def formatted(cells, number_format):
    def change(sheet):
        for row in sheet[cells]:
            for cell in row:
                cell.number_format = number_format

    return change


def scores(result, column="mos"):
    assert result["exit"] == 0, result["findings"]
    return [row[column] for row in result["stimuli"]]


def errors(result):
    found = [one for one in result["findings"] if one["severity"] == "error"]
    return [(one["code"], one["row"], one["column"]) for one in found]


def test_a_matlab_matrix_is_scored(screen):
    assert scores(screen(mat({"votes": np.array(MATRIX, float)}))) == MEANS


def test_a_matlab_file_of_version_7_3_gets_advice(screen):
    (refusal, *_) = screen(b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF")["findings"]
    assert refusal["code"] == "file-type"
    assert "-v7" in refusal["fix"]


def test_a_table_of_a_database_is_scored(screen):
    rows = long(["subject", "pvs", "vote"], lambda at, who, vote: [IDS[who], NAMES[at], vote])
    assert scores(screen(database(votes=rows, log=[["event"], ["started"]]))) == MEANS


@pytest.mark.parametrize(
    ("cell", "code"),
    [("#REF!", "not-a-vote"), ("#DIV/0!", "not-a-vote"), ("=B3", "formula-without-value")],
)
def test_a_failed_formula_is_an_error_until_it_is_declared_no_vote(screen, cell, code):
    book = xlsx(PLAIN, lambda sheet: sheet.cell(3, 4, cell))
    asked = screen(book)
    assert errors(asked)[0] == (code, 3, 4)
    (missing,) = asked["findings"][0]["choices"][0]["options"]["missing"]
    assert scores(screen(book, "--missing", missing), "n") == [6, 5, *[6] * 10]


def test_hidden_cells_are_scored_with_a_note(screen):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True

    result = screen(xlsx(PLAIN, hide))
    assert scores(result) == MEANS
    assert "cells-hidden" in [one["code"] for one in result["findings"]]


def test_a_cell_that_cannot_be_converted_costs_only_itself(screen):
    def as_duration(row, column):
        def change(sheet):
            sheet.cell(row, column, 1_700_000_000_000).number_format = "[h]:mm"

        return change

    assert scores(screen(xlsx(wide(["PVS", *IDS, "Time"]), as_duration(3, 8)))) == MEANS
    assert errors(screen(xlsx(PLAIN, as_duration(3, 4))))[0] == ("vote-off-scale", 3, 4)


def test_ids_are_cleaned_and_capped(screen):
    names = ["a\x1b\tb", "c" * 900, *NAMES[2:]]
    cleaned, capped, *_ = scores(screen(text(wide(["PVS", *IDS], lambda at: [names[at]]))), "pvs")
    assert (cleaned, len(capped)) == ("a b", 500)


def test_an_experiment_in_two_spellings_is_one(screen):
    rows = wide(["Experiment ID", "PVS", *IDS], lambda at: [["XYZ", "xyz"][at % 2], NAMES[at]])
    result = screen(text(rows))
    assert scores(result) == MEANS
    assert "several-experiments" not in [one["code"] for one in result["findings"]]


@pytest.mark.parametrize(
    "content",
    [
        text(wide(["PVS", *IDS], cell=lambda vote: f"{19 * vote}%")),
        xlsx(wide(["PVS", *IDS], cell=lambda vote: 19 * vote / 100), formatted("B2:G13", "0%")),
    ],
    ids=["typed", "formatted"],
)
def test_percentages_are_votes_on_a_scale_to_100(screen, content):
    assert [score / 19 for score in scores(screen(content, *TO_100))] == MEANS


def test_one_percentage_among_plain_votes_is_read_as_shown(screen):
    def change(sheet):
        sheet.cell(2, 2, 19 * MATRIX[0][0] / 100).number_format = "0%"

    book = xlsx(wide(["PVS", *IDS], cell=lambda vote: 19 * vote), change)
    assert [score / 19 for score in scores(screen(book, *TO_100))] == MEANS


def test_percentages_are_fractions_on_a_scale_to_1(screen):
    book = xlsx(wide(["PVS", *IDS], cell=lambda vote: vote / 5), formatted("B2:G13", "0%"))
    assert [5 * score for score in scores(screen(book, "--scale", "0..1", "--continuous"))] == MEANS


def test_a_percentage_that_names_an_hrc_keeps_its_value(screen):
    rows = wide(["SRC", "HRC", *IDS], lambda at: [at // 4, at % 4 / 100], cell=lambda one: 19 * one)
    result = screen(xlsx(rows, formatted("B2:B13", "0%")), *TO_100)
    assert scores(result, "hrc")[:4] == ["0", "0.01", "0.02", "0.03"]
