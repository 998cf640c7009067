"""Sheets and uploads that spread one experiment over several tables."""

import itertools

import pytest

from tests.screening.formats.samples import (
    BY_SUBJECT,
    IDS,
    LABELS,
    MATRIX,
    MEANS,
    NAMES,
    PEOPLE,
    PLAIN,
    answer,
    finding,
    matrix,
    read,
    votes_of,
    wide,
)

SCENES, CONDITIONS = ["Park", "Crowd", "Ducks"], ["ref", "high", "mid", "low"]


def beside(*tables):
    widths = [max(map(len, table)) + 1 for table in tables]
    return [
        [cell for row, width in zip(rows, widths, strict=True) for cell in padded(row, width)]
        for rows in itertools.zip_longest(*tables, fillvalue=[])
    ]


def padded(row, width):
    return [*row, *[""] * (width - len(row))]


def as_shown(who):
    """Each subject saw the clips in another order."""
    return [[NAMES[at % 12], MATRIX[at % 12][who]] for at in range(who, who + 12)]


def scene(src, corner="HRC"):
    return [[corner, *IDS], *([CONDITIONS[at], *MATRIX[4 * src + at]] for at in range(4))]


def grid_of(who):
    rows = ([SCENES[src], *BY_SUBJECT[who][4 * src : 4 * src + 4]] for src in range(3))
    return [["Source", *CONDITIONS], *rows]


READ = {
    "a pair of columns per subject": beside(
        *([[IDS[who]], ["Video", "Score"], *as_shown(who)] for who in range(6))
    ),
    "pairs under the subjects' names": beside(*([[PEOPLE[n]], *as_shown(n)] for n in range(6))),
    "pairs without a header": beside(*map(as_shown, range(6))),
    "numbered pairs": beside(*([[f"clip{n}", f"score{n}"], *as_shown(n)] for n in range(6))),
    "a table that goes on to the right": beside(PLAIN[:7], [PLAIN[0], *PLAIN[7:]]),
    "a table under each subject's title": [
        row for n in range(6) for row in ([f"Subject {n + 1}"], ["Video", "Score"], *as_shown(n))
    ],
    "a legend beside": beside(
        wide(["PVS", *PEOPLE]), [["Value", "Word"], *([n, LABELS[n]] for n in range(1, 6))]
    ),
    "means below": [*PLAIN, [], ["HRC", "MOS", "CI"], *([one, 3.2, 0.3] for one in CONDITIONS)],
    "the subjects below": [*PLAIN, [], ["Name", "Age", "Seat"], *([one, 30, 2] for one in IDS)],
}


@pytest.mark.parametrize("name", READ)
def test_the_tables_are_read_as_one(name):
    votes = votes_of(READ[name])
    assert ([one.pvs for one in votes.stimuli], matrix(votes)) == (NAMES, MATRIX)


def test_a_crowd_task_names_each_votes_clip_in_its_own_row():
    header = ["WorkerId", *(f"q{n}" for n in range(4)), *(f"q{n}_url" for n in range(4))]
    tasks = [(who, as_shown(who)[at : at + 4]) for who in range(6) for at in (0, 4, 8)]
    votes = votes_of(
        [header, *([IDS[who], *(v for _, v in own), *(c for c, _ in own)] for who, own in tasks)]
    )
    rows = dict(zip((one.pvs for one in votes.stimuli), matrix(votes), strict=True))
    assert [rows[name] for name in NAMES] == MATRIX


ASKED = {
    "a title over each source": (
        [row for src in range(3) for row in ([SCENES[src]], *scene(src), [])],
        "names the SRC",
    ),
    "the source in each corner": (
        [row for src in range(3) for row in scene(src, SCENES[src])],
        "names the SRC",
    ),
    "differences below": (
        [*PLAIN, [], ["Differences"], *wide(["PVS", *IDS], cell=lambda vote: 6 - vote)],
        "Only “untitled”",
    ),
    "scores beside": (beside(PLAIN, wide(["PVS", *IDS], cell=lambda vote: 6 - vote)), "first"),
    "other subjects below": (
        [*(row[:4] for row in PLAIN), [], *([row[0], *row[4:]] for row in PLAIN)],
        "All",
    ),
    "a file per source": ({f"{SCENES[src]}.csv": scene(src) for src in range(3)}, "one SRC"),
    "a grid per subject": ({f"{IDS[who]}.csv": grid_of(who) for who in range(6)}, "row per SRC"),
}


@pytest.mark.parametrize("name", ASKED)
def test_one_answer_says_how_the_tables_differ(name):
    content, label = ASKED[name]
    votes = votes_of(content, **answer(read(content).findings[0], label))
    assert (matrix(votes), len(votes)) == (MATRIX, 72)


def test_a_title_that_names_the_source_becomes_the_src():
    content, label = ASKED["a title over each source"]
    stimulus = votes_of(content, **answer(read(content).findings[0], label)).stimuli[6]
    assert (stimulus.pvs, stimulus.src, stimulus.hrc) == ("Crowd_mid", "Crowd", "mid")


def test_a_fault_in_a_table_beside_keeps_its_place():
    rows = [list(row) for row in READ["a pair of columns per subject"]]
    rows[4][7] = 9
    found = finding(read(rows), "vote-off-scale")
    assert (found.row, found.column) == (5, 8)


def test_means_beside_a_row_per_vote_are_not_compared_row_by_row():
    vote_rows = [[IDS[who], *row] for who in range(6) for row in as_shown(who)]
    means = [["Video", "MOS"], *zip(NAMES[::-1], MEANS[::-1], strict=True)]
    assert read(beside([["Subject", "Video", "Score"], *vote_rows], means)).findings == []


@pytest.mark.parametrize("form", ["{}_day{}.csv", "day{1}/{0}.csv", "test_{}_{}.csv"])
def test_a_subjects_sessions_in_files_of_their_own_are_joined(form):
    files = {
        form.format(IDS[who], day): [["clip", "vote"], *as_shown(who)[6 * day : 6 * day + 6]]
        for who in range(6)
        for day in range(2)
    }
    reading = read(files)
    assert ([one.id for one in reading.votes.subjects], matrix(reading.votes)) == (IDS, MATRIX)
    apart = answer(finding(reading, "files-joined"), "of its own")
    assert len(votes_of(files, **apart).subjects) == 12


def test_a_prefix_that_looks_like_an_id_joins_no_one():
    files = {f"P910_{PEOPLE[who]}.csv": [["clip", "vote"], *as_shown(who)] for who in range(6)}
    assert matrix(votes_of(files)) == MATRIX
