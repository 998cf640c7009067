"""MATLAB files, as labs save them."""

import numpy as np
import pytest
from scipy.sparse import csc_array

from screening.formats import limits
from tests.screening.formats.data_samples import MatlabObjects, cells, mat, structs
from tests.screening.formats.grids import as_texts, grids_of, sheets_of
from tests.screening.formats.samples import IDS, MATRIX, NAMES, PLAIN, matrix, read, votes_of

VOTES = np.array(MATRIX, float)
SMALL = np.array([[1.0, 2, 3], [4, 5, 1]])


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}], ids=str)
def test_a_matrix_is_read_and_scalars_are_not(options):
    content = mat({"n": 6, "votes": VOTES, "author": "Anna"}, **options)
    assert sheets_of(content) == {"votes": as_texts(MATRIX)}
    assert matrix(votes_of(content)) == MATRIX


def test_names_beside_a_matrix_name_the_pvss_and_subjects():
    votes = votes_of(mat({"pvs": cells([NAMES]), "votes": VOTES, "viewers": cells([IDS])}))
    assert [one.pvs for one in votes.stimuli] == NAMES
    assert [one.id for one in votes.subjects] == IDS
    assert matrix(votes) == MATRIX


LAID_OUT = {
    "NaN": ({"v": np.array([[1, np.nan], [np.nan, 2.5]])}, {"v": [[1, ""], ["", 2.5]]}),
    "single precision": ({"v": np.full((2, 2), 3.1, np.float32)}, {"v": [[3.1, 3.1]] * 2}),
    "sparse": ({"v": csc_array([[0, 4.0], [5, 0]])}, {"v": [["", 4], [5, ""]]}),
    "a cell array": ({"c": cells(PLAIN)}, {"c": PLAIN}),
    "lists in a cell array": (
        {"c": cells([["a", SMALL[0]], ["b", SMALL[1]]])},
        {"c": [["a", "[1, 2, 3]"], ["b", "[4, 5, 1]"]]},
    ),
    "a cell for each subject": (
        {"c": cells([[SMALL[0], SMALL[1, :2]]])},
        {"c": [[1, 2, 3], [4, 5, ""]]},
    ),
    "matrices in cells": (
        {"c": cells([[SMALL, SMALL.T]])},
        {"c{1}": [[1, 2, 3], [4, 5, 1]], "c{2}": [[1, 4], [2, 5], [3, 1]]},
    ),
    "three dimensions": (
        {"v": np.dstack([SMALL, SMALL + 1])},
        {"v(:,:,1)": [[1, 2, 3], [4, 5, 1]], "v(:,:,2)": [[2, 3, 4], [5, 6, 2]]},
    ),
    "padded names in a struct": (
        {"test": {"clip": np.array(["a   ", "long"]), "v": SMALL}},
        {"test.v": [["clip", 1, 2, 3], ["a", 1, 2, 3], ["long", 4, 5, 1]]},
    ),
    "ids join a matrix, and means do not": (
        {"v": SMALL, "hrc": [7, 8], "mos": [2, 3.5]},
        {
            "v": [["hrc", 1, 2, 3], [7, 1, 2, 3], [8, 4, 5, 1]],
            "hrc, mos": [["hrc", "mos"], [7, 2], [8, 3.5]],
        },
    ),
    "a square matrix": (
        {"who": cells([["x", "y"]]), "clip": cells([["a"], ["b"]]), "v": SMALL[:, :2]},
        {"v": [["clip", "x", "y"], ["a", 1, 2], ["b", 4, 5]]},
    ),
    "vectors of one length": (
        {"pvs": cells([["a", "b"]]), "vote": np.array([[4], [5]])},
        {"pvs, vote": [["pvs", "vote"], ["a", 4], ["b", 5]]},
    ),
    "a struct for each vote": (
        {"s": structs(["pvs", "vote"], [["a", 4], ["b", np.empty((0, 0))]])},
        {"s": [["pvs", "vote"], ["a", 4], ["b", ""]]},
    ),
    "a struct for each PVS": (
        {"s": structs(["pvs", "votes"], [["a", SMALL[0]], ["b", SMALL[1]]])},
        {"s": [["pvs", 1, 2, 3], ["a", 1, 2, 3], ["b", 4, 5, 1]]},
    ),
    "a struct for each subject": (
        {"subject": structs(["pvs", "vote"], [[cells([["a", "b"]]), [4, 5]], ["b", 3]])},
        {"subject": [["subject", "pvs", "vote"], [1, "a", 4], [1, "b", 5], [2, "b", 3]]},
    ),
}


@pytest.mark.parametrize("name", LAID_OUT)
def test_variables_are_laid_out_as_sheets(name):
    variables, sheets = LAID_OUT[name]
    assert sheets_of(mat(variables)) == {name: as_texts(rows) for name, rows in sheets.items()}


def test_string_arrays_and_tables_are_read():
    objects = MatlabObjects()
    table = objects.table(
        subject=objects.categorical(["y", "x", "y"]),
        pvs=objects.string(["a", "Zoë 🎬", "c"]),
        vote=np.array([[4.0], [5], [1]]),
    )
    content = objects.file({"v": SMALL}, clips=objects.string(["one", "two"]), log=table)
    assert sheets_of(content) == {
        "log": as_texts(
            [["subject", "pvs", "vote"], ["y", "a", 4], ["x", "Zoë 🎬", 5], ["y", "c", 1]]
        ),
        "v": as_texts([["clips", 1, 2, 3], ["one", 1, 2, 3], ["two", 4, 5, 1]]),
    }


def test_a_variable_of_another_class_is_named():
    objects = MatlabObjects()
    when = objects.add("datetime", data=np.zeros((2, 1)))
    (note,) = grids_of(objects.file({"v": SMALL}, started=when))[0].notes
    assert (note.code, note.message.endswith(": started.")) == ("variable-skipped", True)
    (found,) = read(objects.file({}, started=when)).findings
    assert (found.code, "started" in found.message) == ("file-type", True)


def test_one_matrix_can_be_picked(monkeypatch):
    monkeypatch.setattr(limits, "SHEET_CELLS", 100)
    content = mat({"frame": np.ones((20, 20)), "votes": VOTES})
    assert [(one.code, one.sheet) for one in read(content).findings] == [("too-large", "frame")]
    assert matrix(votes_of(content, sheet="votes")) == MATRIX


def test_version_7_3_gets_advice():
    (found,) = read(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400)).findings
    assert (found.code, "'-v7'" in found.fix) == ("file-type", True)


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}], ids=str)
def test_a_file_cut_short_is_damaged(options):
    content = mat({"first": SMALL, "votes": VOTES}, **options)
    assert [one.code for one in read(content[:-30]).findings] == ["file-damaged"]


def test_a_matrix_that_would_fill_the_memory_is_too_large():
    content = mat({"v": csc_array(([1.0], ([0], [0])), shape=(2_000_000, 2000))})
    assert [one.code for one in read(content).findings] == ["too-large"]
