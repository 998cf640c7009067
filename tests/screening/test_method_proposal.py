"""The method and scale proposed for simulated files that are made without the code under test."""

import numpy as np
import pandas as pd
import pytest

from screening.formats import InputFile, ReadOptions, read_votes
from screening.method_proposal import Proposal, propose_method
from screening.methods import Scale
from screening.settings import Settings
from tests.sheets import sheet, tab


def panel(low, high, digits=0, subjects=12, seed=0):
    random = np.random.default_rng(seed)
    truth = np.linspace(low, high, 30)[:, None]
    votes = (truth + random.normal(0, (high - low) / 10, (30, subjects))).clip(low, high)
    frame = pd.DataFrame(votes.round(digits), columns=[f"s{n}" for n in range(1, subjects + 1)])
    frame = frame if digits else frame.astype(int)
    frame.insert(0, "clip", [f"clip_{chr(97 + n // 6)}{chr(97 + n % 6)}" for n in range(30)])
    return frame


def long(frame):
    return frame.melt("clip", var_name="subject", value_name="rating")


def proposed(frame, **known):
    proposal = propose_method([tab(frame)], ReadOptions(), Settings(**known))
    scale = proposal.scale
    return proposal.method, scale and (scale.low, scale.high, scale.continuous)


@pytest.mark.parametrize("layout", [lambda frame: frame, long], ids=["wide", "long"])
@pytest.mark.parametrize(
    ("votes", "expected"),
    [
        ((1, 5), ("acr", None)),
        ((0, 4), ("acr", (0, 4, False))),
        ((0, 5), ("acr", (0, 5, False))),
        ((1, 7), ("acr", (1, 7, False))),
        ((1, 9), ("acr", (1, 9, False))),
        ((0, 10), ("acr", (0, 10, False))),
        ((1, 5, 2), ("acr", (1, 5, True))),
        ((0, 1, 2), ("acr", (0, 1, True))),
        ((0, 100), ("samviq", None)),
        ((0, 100, 1), ("samviq", None)),
        ((-3, 3), ("ccr", None)),
        ((-20, 80, 1), ("dscqs", None)),
    ],
    ids=str,
)
def test_the_range_of_the_votes_gives_the_scale(votes, expected, layout):
    assert proposed(layout(panel(*votes))) == expected


@pytest.mark.parametrize(
    ("words", "method"),
    [
        (["Bad", "Poor", "Fair", "Good", "Excellent"], "acr"),
        (
            [
                *("Very annoying", "Annoying", "Slightly annoying"),
                *("Perceptible but not annoying", "Imperceptible"),
            ],
            "dcr",
        ),
        (["Much worse", "Worse", "The same", "Better", "Much better"], "ccr"),
    ],
)
def test_the_words_of_a_scale_give_its_method(words, method):
    assert proposed(panel(1, 5).replace(dict(enumerate(words, 1)))) == (method, None)


def test_choices_between_two_clips_are_2afc():
    rows = [(f"s{n}", f"a{n % 3}", f"a{(n + k) % 3}") for n in range(9) for k in (1, 2)]
    assert proposed(pd.DataFrame(rows, columns=["subject", "winner", "loser"])) == ("2afc", None)


def test_a_pair_of_marks_per_vote_is_dscqs():
    frame = long(panel(5, 95)).rename(columns={"rating": "test"})
    frame["reference"] = np.random.default_rng(1).integers(75, 95, len(frame))
    assert proposed(frame) == ("dscqs", None)


def test_a_reference_for_each_src_makes_it_acr_hr():
    assert proposed(sheet()) == ("acr-hr", None)
    assert proposed(sheet().drop(index=0)) == ("acr", None)


def test_an_hrc_0_that_is_the_worst_is_no_reference():
    frame = sheet().drop(columns="File")
    assert proposed(frame.assign(**{"HRC Num": 7 - frame["HRC Num"]})) == ("acr", None)


@pytest.mark.parametrize(
    ("stray", "cells"), [(6, 1), (55, 1), (0, 40), (-1, 40), (9, 40), (99, 40)]
)
def test_a_slip_or_a_code_for_no_vote_does_not_pass_as_a_vote_on_a_wider_scale(stray, cells):
    frame = panel(1, 5)
    for cell in np.random.default_rng(2).choice(360, cells, replace=False):
        frame.iloc[cell // 12, 1 + cell % 12] = stray
    assert proposed(frame) == ("acr", None)
    assert "vote-off-scale" in [one.code for one in read_votes([tab(frame)], Settings()).findings]


@pytest.mark.parametrize(
    ("ends", "code"),
    [((0, 10), -1), ((0, 4), -1), ((1, 5), 88), ((1, 7), 0), ((1, 7), 9), ((1, 5), 6)],
)
def test_a_code_is_told_from_a_scales_end_by_the_clips_that_it_falls_on(ends, code):
    frame = panel(*ends)
    for cell in np.random.default_rng(3).choice(360, 12, replace=False):
        frame.iloc[cell // 12, 1 + cell % 12] = code
    assert proposed(frame) == ("acr", None if ends == (1, 5) else (*ends, False))


def test_marks_are_not_passed_over_for_a_column_that_fits_1_to_5():
    frame = long(panel(0, 100)).assign(comfort=long(panel(1, 5, seed=1))["rating"])
    assert "votes-ignored" in [one.code for one in read_votes([tab(frame)], Settings()).findings]
    assert proposed(frame) == ("samviq", None)


def test_a_table_of_means_does_not_pass_as_a_panel_on_a_slider():
    means = panel(1, 5, digits=2, subjects=3).set_axis(["clip", "lab a", "lab b", "lab c"], axis=1)
    assert propose_method([tab(means)], ReadOptions()) == Proposal()


def test_a_stated_scale_is_tried_where_no_usual_one_fits():
    assert proposed(panel(0, 1000), custom_scale=Scale(0, 1000)) == ("acr", (0, 1000, False))


@pytest.mark.parametrize("content", [b"", b"\x00\x01", b"just words", b"PK\x03\x04 broken"])
def test_what_holds_no_votes_proposes_nothing(content):
    assert propose_method([InputFile("x.csv", content)], ReadOptions()) == Proposal()


@pytest.mark.parametrize(
    ("was", "method", "stated", "expected"),
    [
        ("samviq", "acr", None, ("acr", Scale(0, 100, continuous=True))),
        ("samviq", "ccr", None, ("ccr", None)),
        ("samviq", "2afc", None, ("2afc", None)),
        ("acr", "dcr", None, ("dcr", None)),
        ("samviq", None, Scale(0, 100), ("samviq", None)),
        ("dcr", None, Scale(1, 5), ("dcr", None)),
        ("ccr", None, Scale(-2, 2), ("ccr", Scale(-2, 2))),
        ("ccr", None, Scale(0, 10), ("acr", Scale(0, 10))),
    ],
)
def test_a_choice_overrules_only_its_own_part_of_a_proposal(was, method, stated, expected):
    left = Proposal(was, None, "a reason").overruled(method, stated)
    assert (left.method, left.scale) == expected
