"""A fault is named with its place and a fix."""

import pytest

from screening.formats import ReadOptions
from tests.screening.formats.samples import (
    IDS,
    MATRIX,
    MEANS,
    NAMES,
    PEOPLE,
    PLAIN,
    answer,
    finding,
    matrix,
    plan,
    read,
    text,
    votes_of,
    wide,
    workbook,
)


@pytest.mark.parametrize(
    ("row", "column", "cell", "code", "severity", "cause"),
    [
        (4, 6, 6, "vote-off-scale", "error", "6 is outside 1 to 5"),
        (2, 5, "3x", "not-a-vote", "error", "“3x” is not a vote"),
        (13, 10, "4 - Bad", "not-a-vote", "error", "“4 - Bad” is not a vote"),
        (1, 8, 2, "subject-twice", "error", "Subject 2 heads two columns, F and H"),
        (7, 11, 3, "row-too-long", "error", "one cell more than the header"),
        (9, 1, "ABC", "several-experiments", "error", "“XYZ” and “ABC”"),
        (3, 3, 7, "name-mismatch", "warning", "says HRC 1, but the column says 7"),
        (5, 7, 3.5, "vote-fractional", "warning", "3.5 lies between"),
    ],
)
def test_a_fault_is_named_with_its_place_and_a_fix(row, column, cell, code, severity, cause):
    reading = read(plan((row, column, cell)))
    (found,) = reading.findings
    assert (found.code, found.severity, found.row, found.column) == (code, severity, row, column)
    assert cause in found.message
    assert found.fix
    assert (reading.votes is None) == (severity == "error")


def test_all_faults_come_at_once():
    rows = plan((4, 6, 6), (9, 8, "3x"), (1, 8, 2), (7, 11, 3), (13, 1, "ABC"), (3, 3, 7))
    assert len({found.code for found in read(rows).findings}) == 6


def test_many_faults_of_one_kind_are_counted():
    reading = read(wide(["PVS", *IDS], cell=lambda vote: 0 if vote == 3 else vote))
    zeros = sum(row.count(3) for row in MATRIX)
    assert len(reading.findings) < zeros == sum(1 + found.more for found in reading.findings)


def test_votes_on_another_scale_are_one_finding():
    (found,) = read(wide(["PVS", *PEOPLE], cell=lambda vote: vote * 20)).findings
    assert "run from 20 to 100" in found.message


@pytest.mark.parametrize("code", [0, -1, 99, "skipped"])
def test_a_labs_own_code_for_no_vote_is_offered_and_never_assumed(code):
    rows = plan((6, 7, code))
    (question,) = read(rows).findings
    assert matrix(votes_of(rows, **answer(question, "no vote")))[4][2] is None


def test_zero_and_minus_one_are_votes_where_the_scale_has_them():
    assert matrix(votes_of(b"pvs,s1,s2\na,0,-1\nb,2,-3\n", "ccr")) == [[0, -1], [2, -3]]


def test_a_subject_who_is_all_zeros_is_not_dropped_quietly():
    rows = wide(["PVS", *PEOPLE, "Gus"], tail=lambda at: [0])
    assert finding(read(rows), "vote-off-scale").column == 8


def test_a_slip_does_not_turn_a_subject_into_a_statistic():
    rows = wide(["PVS", "Anna", "Ben", "SD", "Dev", "Emil", "Max"])
    rows[2][3], rows[3][4], rows[4][6] = "3x", 0, 7
    assert sorted(found.column for found in read(rows).findings) == [4, 5, 7]


def test_an_own_mos_that_differs_is_pointed_out():
    rows = wide(["PVS", *IDS, "MOS"], tail=lambda at: [MEANS[at] + 0.02 * (at == 4)])
    found = finding(read(rows), "mos-differs")
    assert (found.row, found.column, "1 of 12" in found.message) == (6, 8, True)


def test_a_source_that_is_numbered_anew_in_all_its_rows_is_no_fault():
    (found,) = read(plan(*((row, 2, 11) for row in range(2, 6)))).findings
    assert (found.code, found.severity) == ("name-mismatch", "info")


def test_one_clip_in_two_computers_folders_is_pointed_out():
    rows = b"user,file,vote\n1,C:\\a\\x.avi,3\n2,D:\\b\\x.avi,4\n"
    assert "folder" in finding(read(rows), "names-alike").message
    assert read(rows.replace(b"\n2,", b"\n1,")).findings == []


def test_a_file_cut_short_is_pointed_out():
    assert "cut short" in finding(read(text(PLAIN)[:-8]), "row-too-short").message


def test_a_decimal_comma_among_commas_is_refused():
    assert (
        finding(read(b"subject,pvs,vote\n1,a,3\n1,b,3,5\n2,a,4\n2,b,4\n"), "row-too-long").row == 3
    )


def test_a_bare_matrix_that_looks_turned_says_so():
    rows = [list(column) for column in zip(*MATRIX, strict=True)]
    warning = finding(read(rows), "layout-assumed")
    assert matrix(votes_of(rows, **warning.choices[0].options)) == MATRIX


@pytest.mark.parametrize(
    "rows",
    [
        plan()[:1],
        [row[:4] + [""] * 6 if at else row for at, row in enumerate(plan())],
        [["PVS", "MOS", "CI"], *([name, mos, 0.3] for name, mos in zip(NAMES, MEANS, strict=True))],
        [
            ["PVS", 1, 2, 3, 4, 5],
            *([NAMES[at], *map(MATRIX[at].count, range(1, 6))] for at in range(12)),
        ],
    ],
    ids=["header only", "blank template", "scores only", "tallies"],
)
def test_a_table_without_votes_says_so(rows):
    assert [found.code for found in read(rows).findings] == ["no-votes"]


def test_options_that_do_not_fit_the_file_are_named():
    assert "“PVS”" in finding(read(PLAIN, column=["src=Scene"]), "column-unknown").message
    assert "“XYZ”" in finding(read(plan(), where=["experiment=Q"]), "filter-empty").message
    assert finding(read(workbook(Main=PLAIN), sheet="Other"), "sheet-unknown").choices


@pytest.mark.parametrize(
    "options",
    [{"where": "x"}, {"column": "who=A"}, {"layout": "diagonal"}, {"header_row": "-1"}, {"x": 1}],
)
def test_malformed_options_are_refused(options):
    with pytest.raises(ValueError, match="is not"):
        ReadOptions.from_json(options)
