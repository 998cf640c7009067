"""Who voted, what was shown and where the votes are: the layout follows, whatever the headings."""

import numpy as np
import pytest

from screening.formats import InputFile
from tests.screening.formats.samples import (
    CLIPS,
    MATRIX,
    NAMES,
    PEOPLE,
    factors,
    long,
    matrix,
    text,
    turned,
    wide,
)

WORDS = [f"{stem}{end}" for stem in ("blor", "snik", "plam") for end in ("a", "et", "ix", "on")]


@pytest.fixture
def pick(read_again):
    """Answer the questions with columns' numbers, and leave every other column unused."""

    def answer(upload, who=(), what=(), votes=(), **more):
        roles = {column["number"]: "ignore" for column in upload.preview["columns"]}
        for role, numbers in (("subject", who), ("shown", what), ("vote", votes)):
            roles |= dict.fromkeys(numbers, role)
        again = read_again(upload, **{f"column_{at}": role for at, role in roles.items()}, **more)
        assert again.status in ("accepted", "checked"), again.findings
        return again

    return answer


def ids(upload):
    return [subject.id for subject in upload.votes.subjects]


def test_all_three_make_a_row_per_vote(send, pick):
    rows = long(WORDS[:4], lambda at, who, vote: [at % 5 + 1, vote, at + 101, PEOPLE[who]])
    again = pick(send(rows), who=[4], what=[3], votes=[2])
    assert (again.options["layout"], ids(again)) == ("vote-rows", PEOPLE)
    assert matrix(again.votes) == MATRIX


def test_of_several_columns_for_what_was_shown_the_first_is_the_src(send, pick):
    rows = long(WORDS[:5], lambda at, who, vote: [PEOPLE[who], *factors(at), vote])
    again = pick(send(rows), who=[1], what=[2, 3, 4], votes=[5])
    assert [(clip.src, clip.hrc) for clip in again.votes.stimuli[:2]] == [
        ("scene1", "h264_8000"),
        ("scene1", "av1_8000"),
    ]
    assert matrix(again.votes) == MATRIX


def test_several_columns_of_votes_beside_who_and_what_are_dimensions(send, pick):
    rows = long(WORDS[:4], lambda at, who, vote: [PEOPLE[who], NAMES[at], vote, 6 - vote])
    again = pick(send(rows), who=[1], what=[2], votes=[3, 4])
    assert (again.votes.dimensions, len(again.votes)) == (tuple(WORDS[2:4]), 144)


def test_with_nobody_named_each_column_is_a_subject_and_the_unclicked_stay_out(send, pick):
    again = pick(send(wide(WORDS[:7])), what=[1], votes=[2, 3, 4, 6])
    assert ids(again) == [WORDS[at] for at in (1, 2, 3, 5)]
    assert matrix(again.votes) == [[row[at] for at in (0, 1, 2, 4)] for row in MATRIX]


def test_with_nothing_shown_each_row_is_a_subject(send, pick):
    rows = turned(["zorp", *WORDS], lambda who: [f"k{who}"])
    again = pick(send(rows), who=[1], votes=range(2, 14))
    assert [clip.pvs for clip in again.votes.stimuli] == WORDS
    assert matrix(again.votes) == MATRIX


def test_one_column_of_votes_and_nobody_named_is_one_subjects_file(send, pick):
    rows = [WORDS[:3], *([NAMES[at], row[0], row[1]] for at, row in enumerate(MATRIX))]
    again = pick(send(rows, "anna.csv"), what=[1], votes=[3])
    assert (ids(again), matrix(again.votes)) == (["anna"], [[row[1]] for row in MATRIX])


def test_the_picks_are_kept_when_a_question_remains(send, read_again, as_shown):
    rows = long(WORDS[:5], lambda at, who, vote: [PEOPLE[who], *factors(at), vote])
    roles = ("subject", "shown", "ignore", "ignore", "vote")
    picks = {f"column_{at}": role for at, role in enumerate(roles, 1)}
    earlier = {"layout": "vote-rows", "column": ["subject=@A", "pvs=@B", "vote=@E"]}
    asked = send(rows, options=earlier)
    assert asked.status == "needs_input"
    assert (as_shown(asked)["column_1"], as_shown(asked)["column_5"]) == ("subject", "vote")
    again = read_again(asked, **picks | {"column_3": "shown", "column_4": "shown"})
    assert matrix(again.votes) == MATRIX


def test_an_earlier_answer_does_not_pin_the_layout(send, pick):
    rows = long(WORDS[:3], lambda at, who, vote: [who % 5 + 1, NAMES[at], vote])[:61]
    earlier = {"layout": "subject-columns", "column": ["subject=", f"vote={WORDS[0]}"]}
    again = pick(send(rows, options=earlier), who=[1], what=[2], votes=[3])
    assert matrix(again.votes) == [row[:5] for row in MATRIX]


def test_a_run_of_votes_may_end_among_the_columns_that_are_not_shown(send, read_again):
    votes = np.random.default_rng(1).integers(1, 6, (12, 150))
    header = ["PVS", *(f"s{number}" for number in range(1, 151))]
    upload = send([header, *([name, *row] for name, row in zip(NAMES, votes, strict=True))])
    assert 101 not in [column["number"] for column in upload.preview["columns"]]
    again = read_again(upload, votes_from="c", votes_to="CW")
    assert matrix(again.votes) == votes[:, 1:100].tolist()
    # A later change keeps what was said about the columns that are not shown.
    assert matrix(read_again(again, column_3="ignore").votes) == votes[:, 2:100].tolist()


def test_columns_stay_picked_when_the_header_moves(send, pick):
    upload = send(wide(None), options={"header_row": "1"})
    again = pick(upload, what=[1], votes=range(2, 7), header_row="0")
    assert matrix(again.votes) == [row[:5] for row in MATRIX]


def test_leaving_a_subject_out_keeps_the_src_hrc_and_name(send, read_again):
    header = ["SRC", "HRC", "File", *PEOPLE]
    upload = send(wide(header, lambda at: [*CLIPS[at], f"clip{at}.avi"]))
    again = read_again(upload, column_9="ignore")
    assert (again.votes.stimuli, ids(again)) == (upload.votes.stimuli, PEOPLE[:5])


def test_the_clips_of_a_pair_and_the_choice_are_picked(stage, sandbox, read_again):
    pairs = [("a", "b"), ("b", "c"), ("c", "a")]
    rows = [WORDS[:4]]
    rows += [[who, *pair, "first" if "a" in pair else "second"] for who in PEOPLE for pair in pairs]
    experiment = stage.register(sandbox, "PAIRS", method="2afc")
    upload = stage.upload(experiment, InputFile("pairs.csv", text(rows)))
    roles = {"column_1": "subject", "column_2": "first", "column_3": "second", "column_4": "vote"}
    again = read_again(upload, header_row="1", **roles)
    assert again.summary.startswith("3 PVS, 6 subjects, 18 choices"), again.findings
