"""A fault is named with its place; a doubt is one question, and its answers settle it."""

import pytest

from screening.formats import ReadOptions
from tests.formats.samples import (
    CLIPS,
    IDS,
    MATRIX,
    MEANS,
    NAMES,
    PEOPLE,
    answer,
    finding,
    long,
    matrix,
    read,
    text,
    turned,
    votes_of,
    wide,
    workbook,
)  # fmt: skip

PLAIN = wide(["PVS", *IDS])


def plan(*changes):
    header = ["Experiment ID", "SRC ID", "HRC ID", "PVS File name", 1, 2, 3, 4, 5, 6]
    rows = wide(header, lambda at: ["XYZ", *CLIPS[at], NAMES[at]])
    for row, column, cell in changes:
        rows[row - 1][column - 1 : column] = [cell]
    return rows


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


def test_an_own_mos_that_differs_is_pointed_out():
    rows = wide(["PVS", *IDS, "MOS"], tail=lambda at: [MEANS[at] + 0.02 * (at == 4)])
    found = finding(read(rows), "mos-differs")
    assert (found.row, found.column, "1 of 12" in found.message) == (6, 8, True)


def test_a_file_cut_short_is_pointed_out():
    assert "cut short" in finding(read(text(PLAIN)[:-8]), "row-too-short").message


def test_a_decimal_comma_among_commas_is_refused():
    assert (
        finding(read(b"subject,pvs,vote\n1,a,3\n1,b,3,5\n2,a,4\n2,b,4\n"), "row-too-long").row == 3
    )


def doubled(header, extra):
    first = long(header, lambda at, who, vote: [IDS[who], NAMES[at], extra[0], vote])
    return first + long(None, lambda at, who, vote: [IDS[who], NAMES[at], extra[1], 6 - vote])


SHUFFLED = [
    ["", *(f"{word}land" for word in "abcdefghijkl")],
    *turned([], lambda who: [PEOPLE[who]])[1:],
]
QUESTIONS = {
    "which sheet": (workbook(Pilot=PLAIN[:4], Main=PLAIN), "several-sheets", "Main"),
    "which experiment": ([*plan(), ["ABC", 9, 1, "x.avi", 1, 2, 3, 4, 5, 5]], "several-experiments", "XYZ"),
    "which events": (doubled(["user", "video", "rating_type", "rating"], ["quality", "interest"]), "several-kinds", "quality"),
    "which display": (doubled(["user", "video", "Bildschirm", "rating"], ["gross", "klein"]), "repeats-unclear", "gross"),
    "which trial": (long(["user", "trial_id", "stimulus", "score"], lambda at, who, vote: [IDS[who], f"t{at // 4}x", f"C{at % 4}", vote]), "repeats-unclear", "Different PVSs"),
    "which vote": (long(["user", "video", "video score", "audio score"], lambda at, who, vote: [IDS[who], NAMES[at], vote, 3]), "column-unclear", "video score"),
    "which subject": (long(["kto", "video", "vote"], lambda at, who, vote: [who + 1, NAMES[at], vote]), "column-unclear", "kto"),
    "which PVS": (long(["subject", "nro", "vote"], lambda at, who, vote: [who + 1, at + 1, vote]), "column-unclear", "nro"),
    "a row per vote without a header": (long(None, lambda at, who, vote: [who + 11, NAMES[at], vote]), "column-unclear", "Subject in column A, vote in column C"),
    "a subject headed differently": (wide(["PVS", *IDS[:5], "Fay"]), "column-unclear", "is a subject"),
    "a subject without a heading": (wide(["PVS", *IDS[:5]]), "column-unclear", "is a subject"),
    "which way round": (SHUFFLED, "layout-unclear", "Each row"),
    "two tables": ([*PLAIN, [], *wide(["PVS", *PEOPLE])], "several-tables", "first"),
    "a row without a name": ([*PLAIN[:5], ["", 1, 2, 3, 4, 5, 5], *PLAIN[5:]], "row-unnamed", "Leave"),
    "a word for a vote": (wide(["PVS", *IDS], cell=lambda vote: "Okay" if vote == 3 else vote), "not-a-vote", "means 3"),
    "one id in two files": ({"a.csv": [row[:4] for row in PLAIN], "b.csv": [PLAIN[0][:4], *([row[0], *row[4:]] for row in PLAIN[1:])]}, "subject-twice", "different"),
}  # fmt: skip


@pytest.mark.parametrize("name", QUESTIONS)
def test_one_answer_settles_a_question(name):
    content, code, label = QUESTIONS[name]
    reading = read(content)
    assert reading.votes is None
    assert {found.code for found in reading.findings if found.severity == "error"} == {code}
    assert matrix(votes_of(content, **answer(finding(reading, code), label))) == MATRIX


@pytest.mark.parametrize("name", QUESTIONS)
def test_no_answer_leads_back_to_its_question(name):
    content, code, _ = QUESTIONS[name]
    question = finding(read(content), code)
    for choice in question.choices:
        assert question not in read(content, **choice.options).findings, choice


def test_a_first_row_that_counts_to_five_may_be_either():
    rows = [[1, 2, 3, 4, 5], *(row[:5] for row in MATRIX)]
    question = finding(read(rows), "header-unclear")
    assert len(votes_of(rows, **answer(question, "ids"))) == 60
    assert len(votes_of(rows, **answer(question, "Votes"))) == 65


def test_ids_in_a_bare_table_are_not_taken_for_votes():
    rows = long(None, lambda at, who, vote: [who + 1, at + 1, vote * 20])
    assert finding(read(rows, "samviq"), "column-unclear").column == 1
    stated = ["subject=A", "pvs=B", "vote=C"]
    assert len(votes_of(rows, "samviq", column=stated).subjects) == 6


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
        [["PVS", 1, 2, 3, 4, 5], *([NAMES[at], *map(MATRIX[at].count, range(1, 6))] for at in range(12))],
    ],
    ids=["header only", "blank template", "scores only", "tallies"],
)  # fmt: skip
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
