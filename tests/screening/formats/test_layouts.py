"""The same votes, saved as labs save them, read the same without a question."""

import pytest

from tests.screening.formats.other_cases import LONG, SEVERAL, TURNED
from tests.screening.formats.samples import (
    IDS,
    MATRIX,
    MEANS,
    PEOPLE,
    PLAIN,
    SD,
    finding,
    matrix,
    read,
    text,
    votes_of,
    wide,
    workbook,
)
from tests.screening.formats.wide_cases import WIDE

CASES = {
    f"{kind}: {name}": rows
    for kind, cases in (("wide", WIDE), ("turned", TURNED), ("long", LONG))
    for name, rows in cases.items()
}


@pytest.mark.parametrize("name", CASES)
def test_a_layout_gives_the_votes_that_were_cast(name):
    votes = votes_of(CASES[name])
    assert (matrix(votes), len(votes)) == (MATRIX, 72)


@pytest.mark.parametrize("name", [name for name in CASES if "R's" not in name][::4])
def test_a_workbook_reads_as_its_text_does(name):
    assert matrix(votes_of(workbook(Votes=CASES[name]))) == MATRIX


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t| ")
def test_delimiters_and_encodings_change_nothing(delimiter, encoding):
    votes = votes_of(text(wide(["Vidéo", "Zoë", *PEOPLE[1:]]), delimiter, encoding))
    assert (matrix(votes), votes.subjects[0].id) == (MATRIX, "Zoë")


def test_decimal_commas_are_numbers():
    votes = votes_of(b"pvs;s1;s2\na;70,5;60\nb;20,25;31,0\n", "samviq")
    assert matrix(votes) == [[70.5, 60], [20.25, 31]]


def test_src_and_hrc_come_from_the_names():
    stimulus = votes_of(PLAIN).stimuli[6]
    assert (stimulus.pvs, stimulus.src, stimulus.hrc) == ("xyz_src02_hrc02.avi", "2", "2")


def test_subjects_keep_the_files_order_when_the_first_vote_is_missing():
    votes = votes_of(b"pvs,s1,s2\na,,3\nb,4,5\n")
    assert [subject.id for subject in votes.subjects] == ["s1", "s2"]


@pytest.mark.parametrize("code", ["", "NA", "NaN", "-", "-9999", "-9999.0", "n/a", "#N/A"])
def test_the_usual_codes_are_no_vote(code):
    assert matrix(votes_of([["pvs", "s1", "s2"], ["a", code, 3], ["b", 4, 5]])) == [
        [None, 3],
        [4, 5],
    ]


@pytest.mark.parametrize("name", SEVERAL)
def test_files_sheets_and_json_make_one_table(name):
    votes = votes_of(SEVERAL[name])
    assert (matrix(votes), len(votes)) == (MATRIX, 72)
    assert [subject.id for subject in votes.subjects] == IDS


def two_rows(label, values):
    return [["Subject" * bool(label), 1, 2, 3, 1, 2, 3], [label, *values], *wide(None)]


@pytest.mark.parametrize("label", ["Lab", ""])
@pytest.mark.parametrize(
    "labs", [["north"] * 3 + ["south"] * 3, ["north", "", "", "south", "", ""]]
)
def test_a_lab_row_tells_two_subjects_with_one_id_apart(label, labs):
    votes = votes_of(two_rows(label, labs))
    assert matrix(votes) == MATRIX
    assert [(one.lab, one.id) for one in votes.subjects][2:4] == [("north", "3"), ("south", "1")]


@pytest.mark.parametrize("label", ["Display", ""])
def test_a_subject_on_two_displays_counts_once_and_the_lab_is_told(label):
    rows = two_rows(label, ["TV"] * 3 + ["laptop"] * 3)
    reading = read(rows)
    assert (len(reading.votes.subjects), len(reading.votes)) == (3, 72)
    only_tv = finding(reading, "header-row-assumed").choices[2].options
    assert matrix(votes_of(rows, **only_tv)) == [row[:3] for row in MATRIX]


def test_three_unlabelled_rows_give_subject_lab_and_display():
    rows = [
        ["", 1, 1, 2, 2, 3, 3],
        ["", *["north"] * 4, "south", "south"],
        *wide(["file", *["HD", "4K"] * 3]),
    ]
    votes = votes_of(rows)
    assert [subject.id for subject in votes.subjects] == ["1", "2", "3"]
    assert len(votes) == 72


def test_the_summary_counts_and_names_what_was_ignored():
    rows = wide(["PVS", *IDS, "MOS", "STDEV"], tail=lambda at: [MEANS[at], SD[at]])
    reading = read(rows)
    assert reading.summary == "12 PVS, 6 subjects, 72 votes; ignored: MOS, STDEV"
    assert reading.findings == []


def test_the_preview_marks_each_row_and_column():
    (preview,) = read([["Test 4"], *WIDE["statistics underneath"]]).previews
    assert [column.role for column in preview.columns] == ["pvs", *["vote"] * 6]
    roles = {row.number: row.role for row in preview.rows}
    assert [roles[n] for n in (1, 2, 3, 14, 15)] == ["title", "header", "votes", "votes", "summary"]
    assert 9 not in roles
