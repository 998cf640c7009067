"""A doubt is one question, and its answers settle it."""

import pytest

from tests.screening.formats.samples import (
    IDS,
    MATRIX,
    NAMES,
    PEOPLE,
    PLAIN,
    answer,
    finding,
    long,
    matrix,
    plan,
    read,
    turned,
    votes_of,
    wide,
    workbook,
)


def doubled(header, extra):
    first = long(header, lambda at, who, vote: [IDS[who], NAMES[at], extra[0], vote])
    return first + long(None, lambda at, who, vote: [IDS[who], NAMES[at], extra[1], 6 - vote])


QUESTIONS = {
    "which sheet": (workbook(Pilot=PLAIN[:4], Main=PLAIN), "several-sheets", "Main"),
    "which experiment": (
        [*plan(), ["ABC", 9, 1, "x.avi", 1, 2, 3, 4, 5, 5]],
        "several-experiments",
        "XYZ",
    ),
    "which events": (
        doubled(["user", "video", "rating_type", "rating"], ["quality", "interest"]),
        "several-kinds",
        "quality",
    ),
    "which display": (
        doubled(["user", "video", "Bildschirm", "rating"], ["gross", "klein"]),
        "repeats-unclear",
        "gross",
    ),
    "which trial": (
        long(
            ["user", "trial_id", "stimulus", "score"],
            lambda at, who, vote: [IDS[who], f"t{at // 4}x", f"C{at % 4}", vote],
        ),
        "repeats-unclear",
        "Different PVSs",
    ),
    "a column per condition": (
        [
            ["Subject", "Video", "ref", "high", "mid", "low"],
            *(
                [IDS[who], f"v{src}", *(row[who] for row in MATRIX[4 * src : 4 * src + 4])]
                for who in range(6)
                for src in range(3)
            ),
        ],
        "column-unclear",
        "HRC",
    ),
    "which vote": (
        long(
            ["user", "video", "video score", "audio score"],
            lambda at, who, vote: [IDS[who], NAMES[at], vote, 3],
        ),
        "column-unclear",
        "The votes are in “video score”",
    ),
    "a subject headed differently": (
        wide(["PVS", *IDS[:5], "Fay"]),
        "column-unclear",
        "“Fay” is a subject",
    ),
    "a subject without a heading": (wide(["PVS", *IDS[:5]]), "column-unclear", "G is a subject"),
    "two tables": ([*PLAIN, [], *wide(["PVS", *PEOPLE])], "several-tables", "first"),
    "a row without a name": (
        [*PLAIN[:5], ["", 1, 2, 3, 4, 5, 5], *PLAIN[5:]],
        "row-unnamed",
        "Leave",
    ),
    "a word for a vote": (
        wide(["PVS", *IDS], cell=lambda vote: "Okay" if vote == 3 else vote),
        "not-a-vote",
        "means 3",
    ),
    "one id in two files": (
        {
            "a.csv": [row[:4] for row in PLAIN],
            "b.csv": [PLAIN[0][:4], *([row[0], *row[4:]] for row in PLAIN[1:])],
        },
        "subject-twice",
        "different",
    ),
}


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


SETTLED_BY_THE_VOTES = {
    "a duration that is the condition": long(
        ["user", "video", "stall_duration", "score"],
        lambda at, who, vote: [IDS[who], f"v{at // 4}", at % 4 * 2, vote],
    ),
    "which subject": long(
        ["kto", "video", "vote"], lambda at, who, vote: [who + 1, NAMES[at], vote]
    ),
    "which PVS": long(["subject", "nro", "vote"], lambda at, who, vote: [who + 1, at + 1, vote]),
    "a row per vote without a header": long(
        None, lambda at, who, vote: [who + 11, NAMES[at], vote]
    ),
    "which way round": [
        ["", *(f"{word}land" for word in "abcdefghijkl")],
        *turned([], lambda who: [PEOPLE[who]])[1:],
    ],
}


@pytest.mark.parametrize("name", SETTLED_BY_THE_VOTES)
def test_nothing_is_asked_where_the_votes_settle_it(name):
    assert matrix(votes_of(SETTLED_BY_THE_VOTES[name])) == MATRIX


def test_a_first_row_that_counts_to_five_may_be_either():
    rows = [[1, 2, 3, 4, 5], *(row[:5] for row in MATRIX)]
    question = finding(read(rows), "header-unclear")
    assert len(votes_of(rows, **answer(question, "ids"))) == 60
    assert len(votes_of(rows, **answer(question, "Votes"))) == 65


def test_ids_in_a_bare_table_are_not_taken_for_votes():
    rows = long(None, lambda at, who, vote: [who + 1, at + 1, vote * 20])
    assert matrix(votes_of(rows, "samviq")) == [[20 * vote for vote in row] for row in MATRIX]
    stated = ["subject=A", "pvs=B", "vote=C"]
    assert len(votes_of(rows, "samviq", column=stated).subjects) == 6


@pytest.mark.parametrize(
    ("heading", "test", "other", "label"),
    [("is_test", 1, 0, "only"), ("excluded", "", "x", "Leave"), ("Valid", "True", "False", "only")],
)
def test_a_flag_that_may_set_rows_apart_offers_to_leave_them_out(heading, test, other, label):
    header = ["user", "video", "rating", heading]
    rows = long(header, lambda at, who, vote: [IDS[who], NAMES[at], vote, test])
    rows += [[who, "dog.avi", 3, other] for who in IDS]
    doubt = finding(read(rows), "rows-flagged")
    assert matrix(votes_of(rows, **answer(doubt, label))) == MATRIX
    everything = read(rows, **answer(doubt, "all"))
    assert (len(everything.votes), list(everything.findings)) == (78, [])
