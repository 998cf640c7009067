"""Numbers that lie on the scale and are no votes, and votes that look like something else."""

import statistics

import numpy as np
import pytest

from tests.screening.formats.samples import answer, finding, matrix, read, votes_of

_RNG = np.random.default_rng(5)
_QUALITY = 4.6 - np.tile(np.arange(4), 6) + _RNG.normal(0, 0.3, 24)
VOTES = np.clip(np.round(_QUALITY[:, None] + _RNG.normal(0, 0.7, (24, 9))), 1, 5).tolist()
CLIPS = [f"{scene}_{hrc}" for scene in "abcdef" for hrc in ("best", "fine", "soft", "coarse")]
ARBITRARY = _RNG.integers(1, 6, 24).tolist()
HEADINGS = {
    "ids": [f"s{n}" for n in range(1, 10)],
    "names": ["Anna", "Ben", "Chloe", "Dana", "Emil", "Fay", "Gus", "Hana", "Ivo"],
    "blank": [""] * 9,
}


def table(people, heading=(), cells=lambda at: (), votes=VOTES):
    rows = [[CLIPS[at], *row, *cells(at)] for at, row in enumerate(votes)]
    return [["Clip", *HEADINGS[people], *heading], *rows]


COMPUTED = {
    "median": statistics.median,
    "rounded mean": lambda row: round(statistics.mean(row)),
    "lowest": min,
    "upper quartile": lambda row: sorted(row)[6],
}


@pytest.mark.parametrize("people", HEADINGS)
@pytest.mark.parametrize("statistic", COMPUTED)
def test_a_statistic_under_an_unknown_word_is_no_subject(people, statistic):
    rows = table(people, ["Tulos"], lambda at: [COMPUTED[statistic](VOTES[at])])
    answers = [answer(one, "Ignore") for one in read(rows).findings if one.severity == "error"]
    assert matrix(votes_of(rows, **(answers[0] if answers else {}))) == VOTES


def test_a_statistic_that_matches_on_many_rows_needs_no_question():
    rows = [[f"clip {n}", *row, statistics.median(row)] for n, row in enumerate(VOTES * 5)]
    assert matrix(votes_of([["Clip", *HEADINGS["names"], "Tulos"], *rows])) == VOTES * 5


def test_a_subject_in_a_bare_matrix_may_match_the_median_by_chance():
    rows = [[*row, statistics.median(row)] for row in VOTES[:16]]
    assert matrix(votes_of(rows)) == rows


@pytest.mark.parametrize("people", ["ids", "names"])
def test_tallies_beside_the_votes_are_left_out(people):
    rows = table(people, range(1, 6), lambda at: map(VOTES[at].count, range(1, 6)))
    assert matrix(votes_of(rows)) == VOTES


def test_tallies_under_the_votes_are_left_out():
    counts = [[n, *(own.count(n) for own in zip(*VOTES, strict=True))] for n in range(1, 6)]
    assert matrix(votes_of([*table("ids"), [], *counts])) == VOTES


def test_a_spread_beside_whole_votes_on_a_continuous_scale_is_no_subject():
    rows = table("names", ["Hajonta"], lambda at: [round(statistics.stdev(VOTES[at]), 3)])
    assert matrix(votes_of(rows, "samviq")) == VOTES


def test_a_column_that_repeats_for_each_source_is_asked_about():
    rows = table("names", ["Sija"], lambda at: [5 - at % 4])
    question = finding(read(rows), "column-unclear")
    assert matrix(votes_of(rows, **answer(question, "Ignore"))) == VOTES


def test_a_last_column_that_follows_no_one_is_read_with_a_warning():
    rows = table("names", ["Jun"], lambda at: [ARBITRARY[at]])
    reading = read(rows)
    assert len(reading.votes.subjects) == 10
    assert matrix(votes_of(rows, **answer(finding(reading, "column-unclear"), "Ignore"))) == VOTES


def test_a_numbered_factor_is_not_one_more_subject():
    assert matrix(votes_of(table("ids", ["Tier1"], lambda at: [ARBITRARY[at]]))) == VOTES


def test_a_last_row_that_is_named_unlike_the_others_is_read_with_a_warning():
    rows = [*table("ids"), ["Paikka", *ARBITRARY[:9]]]
    warning = finding(read(rows), "row-unclear")
    assert (warning.row, matrix(votes_of(rows, **answer(warning, "Leave")))) == (26, VOTES)


def test_a_reference_that_gets_every_subjects_highest_vote_stays():
    rows = [[f"s{who}", 5, *(min(vote, 4) for vote in row)] for who, row in enumerate(VOTES)]
    scenes = [f"{name} scene" for name in HEADINGS["names"]]
    assert matrix(votes_of([["Subject", "best scene", *scenes], *rows]))[0] == [5] * 24


def test_a_subject_who_uses_half_steps_stays():
    votes = [[*row[:8], min(row[8] + 0.5, 5)] for row in VOTES]
    assert matrix(votes_of(table("names", votes=votes))) == votes


@pytest.mark.parametrize("heading", ["", "NaN", "n/a", "#REF!"])
def test_a_first_subject_whose_heading_is_lost_is_not_dropped_quietly(heading):
    rows = table("ids")
    rows[0][1] = heading
    kept = answer(finding(read(rows), "column-unclear"), "is a subject. ")
    assert matrix(votes_of(rows, **kept)) == VOTES


@pytest.mark.parametrize("people", HEADINGS)
def test_an_ordinary_panel_gets_no_finding(people):
    reading = read(table(people, ["MOS"], lambda at: [statistics.mean(VOTES[at])]))
    assert (matrix(reading.votes), reading.findings) == (VOTES, [])


def test_a_second_series_of_columns_about_the_same_subjects_is_asked_about():
    differences = [[min(vote + 1, 5) for vote in row] for row in VOTES]
    rows = table("ids", [f"DV{n}" for n in range(1, 10)], differences.__getitem__)
    assert matrix(votes_of(rows, **answer(finding(read(rows), "column-unclear"), "s1"))) == VOTES


def test_two_labs_series_of_columns_are_all_subjects():
    header = ["Clip", *(f"{lab}{n}" for lab in ("north", "south") for n in range(1, 5))]
    rows = [[name, *row[:8]] for name, row in zip(CLIPS, VOTES, strict=True)]
    assert matrix(votes_of([header, *rows])) == [row[:8] for row in VOTES]


def test_a_subjects_numbered_columns_are_repeats():
    header = ["Clip", *(f"s{who}_{take}" for who in range(1, 5) for take in (1, 2))]
    reading = read([header, *([name, *row[:8]] for name, row in zip(CLIPS, VOTES, strict=True))])
    assert [one.id for one in reading.votes.subjects] == ["s1", "s2", "s3", "s4"]
    assert finding(reading, "header-row-assumed").choices
