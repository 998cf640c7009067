"""Cells, file names and sheet names become ids without control characters, and not too long."""

import json

import pytest

from screening.formats.containers.grid import clean
from tests.screening.formats.data_samples import database
from tests.screening.formats.grids import sheets_of
from tests.screening.formats.samples import text, votes_of, workbook, zipped

ONE_SUBJECT = [["clip", "vote"], ["a", 3], ["b", 4]]
CONTAINERS = {
    "text": text,
    "workbook": lambda rows: workbook(Votes=rows),
    "database": lambda rows: database(votes=rows),
    "JSON": lambda rows: json.dumps(rows).encode(),
}


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("HD -> HD\r\nL: UHD", "HD -> HD L: UHD"),
        ("a \t b\u2028c\n", "a b c"),
        ("\x1b[31mred\x07\x7f\x9b", "[31mred"),
        ("\u202egpj.exe", "gpj.exe"),
        ("two  spaces\xa0and می\u200cشود", "two  spaces\xa0and می\u200cشود"),
        ("x" * 500, "x" * 500),
    ],
    ids=lambda value: ascii(value[:12]),
)
def test_a_cell_is_cleaned(written, read):
    assert clean(written) == read


@pytest.mark.parametrize("kind", CONTAINERS)
def test_long_ids_are_shortened_and_stay_apart(kind):
    long = "x" * 2000
    ids = [f"{long}1", f"{long}2", f"{long}1{long}", f"{long}2{long}"]
    (rows,) = sheets_of(CONTAINERS[kind]([["pvs", "n"], *([one, 1] for one in ids)])).values()
    read = [row[0] for row in rows[1:]]
    assert (len(set(read)), set(map(len, read))) == (4, {500})
    assert list(map(clean, read)) == read


@pytest.mark.parametrize(
    "listed",
    [
        str([4, 5, 3] * 300),
        "4;5;3;" * 300,
        "4 5 3.5 " * 300 + "1",
        str([f"w{n}" for n in range(300)]),
    ],
    ids=lambda listed: listed[:9],
)
def test_a_list_survives_whole(listed):
    assert clean(listed) == listed


def test_hundreds_of_votes_in_a_cell_are_all_read():
    rows = [["pvs", "scores"], ["a", str([4, 5, 3] * 200)], ["b", str([1, 2] * 300)]]
    assert votes_of(rows).value.tolist() == [4, 5, 3] * 200 + [1, 2] * 300


@pytest.mark.parametrize("packed", [False, True])
def test_file_names_are_cleaned_as_ids(packed):
    names = ["an\x1bna\nk.csv", "x" * 900 + "1.csv", "x" * 900 + "2.csv"]
    files = dict.fromkeys(names, text(ONE_SUBJECT))
    votes = votes_of(zipped(files) if packed else files, overlap="different-subjects")
    first, *others = sorted(one.id for one in votes.subjects)
    assert first == "anna k"
    assert sorted((len(one), one[-2:]) for one in others) == [(496, "x1"), (496, "x2")]


def test_sheet_names_are_cleaned_and_can_still_be_picked():
    content = database(**{"an\x1bna": ONE_SUBJECT, "an\x07na": ONE_SUBJECT[:2]})
    assert list(sheets_of(content)) == ["anna", "anna (2)"]
    assert sheets_of(content, "anna (2)") == {"anna (2)": [["clip", "vote"], ["a", "3"]]}
