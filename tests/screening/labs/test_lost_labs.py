"""A lab that the pooled screening drives out is still compared, and leads the summary."""

from dataclasses import replace

import numpy as np
import pytest

from screening.analysis import analyse
from screening.labs.agreement import compare, compare_all
from screening.labs.lab_screening import screen_labs
from screening.labs.outcome import outcome
from screening.settings import Decision, Settings
from tests.screening.labs.simulated import panel_of, ratings, votes_of

QUALITY = np.random.default_rng(0).uniform(1, 5, 48)
SLIPPED = np.roll(QUALITY, 1)


def lab(subjects, seed, quality=QUALITY, spread=0.4):
    return ratings(quality, subjects, seed, spread=spread)


def pooled(**labs):
    names = [name for name, matrix in labs.items() for _ in range(matrix.shape[1])]
    return votes_of(np.hstack(list(labs.values())), names)


def compared(votes, decisions=(), most=None, **values):
    settings = Settings(**values)
    subjects = analyse(votes, settings, decisions).to_json()["subjects"]
    labs = screen_labs("unnamed", votes, subjects, settings, decisions, most)
    return outcome([labs], compare_all(labs.panels))


def counts(found):
    return [(each.lab, each.subjects, each.rejected, each.valid_alone) for each in found.alone]


def test_a_lab_one_row_off_is_compared_on_the_subjects_who_pass_by_themselves():
    north, honest = lab(12, 1), lab(7, 3, SLIPPED)
    careless = np.random.default_rng(4).integers(1, 6, (48, 1))

    found = compared(pooled(north=north, south=lab(12, 2), west=np.hstack([honest, careless])))

    assert counts(found) == [("west", 8, 8, 7)]
    assert found.pairs[1] == compare(panel_of("north", north), panel_of("west", honest))
    assert found.summary.startswith("west loses over half its subjects")
    assert "in west, the votes have slipped by 1 row. Check" in found.summary
    assert found.summary.endswith("Of 3 pairs of labs, 2 really differ, 1 agrees.")


@pytest.mark.parametrize(
    ("quality", "cause"),
    [
        (np.roll(QUALITY, -2), "in west, the votes have slipped by 2 rows"),
        (6 - QUALITY, "in west, the scale is reversed"),
        (np.sort(QUALITY), "in west, the votes stand beside the wrong clips"),
    ],
)
@pytest.mark.parametrize(("size", "lost"), [(8, ["west"]), (40, ["north", "south"])])
def test_the_faulty_lab_is_named_even_where_it_drives_the_sound_ones_out(
    quality, cause, size, lost
):
    found = compared(pooled(north=lab(8, 1), south=lab(8, 2), west=lab(size, 3, quality)))
    (finding,) = found.findings
    assert [each.lab for each in found.alone] == lost
    assert cause in finding.message


def test_of_two_labs_either_may_be_at_fault():
    found = compared(pooled(north=lab(8, 1), west=lab(16, 2, SLIPPED)))
    assert "in either north or west, the votes have slipped" in found.summary
    assert [pair.verdict for pair in found.pairs] == ["differ"]


def test_a_lab_that_fails_by_itself_too_is_told_apart_from_a_faulty_file():
    careless = np.random.default_rng(4).integers(1, 6, (48, 10))
    found = compared(pooled(north=lab(12, 1), south=lab(12, 2), west=careless))
    assert counts(found) == [("west", 10, 10, 2)]
    assert "voted carelessly" in found.summary


def test_where_every_lab_loses_most_subjects_the_rule_is_blamed():
    narrow = 3 + (QUALITY - 3) / 4
    labs = {name: lab(12, seed, narrow, 0.8) for seed, name in enumerate(("a", "b", "c"))}
    found = compared(pooled(**labs))
    (finding,) = found.findings
    assert finding.message.startswith("a, b and c lose over half their subjects")
    assert "the rule is too strict" in finding.message
    assert (len(found.pairs), "All labs agree" in found.summary) == (3, False)


def test_a_lab_that_copies_another_is_not_passed_as_agreeing():
    found = compared(pooled(north=lab(8, 1), south=lab(8, 2), west=lab(8, 1)))
    assert "repeat another lab's" in found.summary
    assert "All labs agree" not in found.summary


def test_exactly_half_is_not_over_half():
    half = np.hstack([lab(4, 3), lab(4, 4, SLIPPED)])
    found = compared(pooled(north=lab(12, 1), south=lab(12, 2), west=half))
    assert found.summary == "All labs agree with one another."


def test_only_the_dimension_at_fault_is_screened_again():
    comfort = pooled(north=lab(12, 1), south=lab(12, 2), west=lab(8, 3))
    depth = pooled(north=lab(12, 4), south=lab(12, 5), west=lab(8, 6, SLIPPED))
    columns = {
        name: np.r_[getattr(comfort, name), getattr(depth, name)]
        for name in ("stimulus", "subject", "value")
    }
    dimension = np.repeat([0, 1], len(comfort))
    found = compared(
        replace(comfort, **columns, dimensions=("comfort", "depth"), dimension=dimension)
    )
    assert found.summary.startswith("west (depth) loses")
    assert [pair.dimension for pair in found.pairs if pair.verdict == "differ"] == ["depth"] * 2


def test_surplus_subjects_are_no_loss_and_their_lab_is_compared():
    votes = pooled(north=lab(12, 1), south=lab(12, 2), west=lab(8, 3))
    found = compared(votes, exactly=True, required=24)
    assert (found.findings, len(found.pairs)) == ([], 3)


def test_an_exact_quota_does_not_cut_a_lab_that_is_screened_by_itself():
    votes = pooled(north=lab(20, 1), west=lab(8, 3, SLIPPED))
    assert counts(compared(votes, exactly=True, required=6)) == [("west", 8, 8, 8)]


def test_discards_are_no_loss_and_stay_out():
    discards = [Decision(code, "discard") for code in range(24, 29)]
    sound, slipped = (
        compared(pooled(north=lab(12, 1), south=lab(12, 2), west=lab(8, 3, quality)), discards)
        for quality in (QUALITY, SLIPPED)
    )
    assert (counts(sound), counts(slipped)) == ([], [("west", 3, 3, 3)])


@pytest.mark.parametrize(
    ("west", "options"),
    [
        (np.full((48, 4), 3.0), {}),
        (lab(4, 3), {"decisions": [Decision(code, "discard") for code in range(24, 28)]}),
        (lab(4, 3), {"most": 2}),
    ],
    ids=["constant voters", "all discarded", "past the limit"],
)
def test_a_lab_that_is_left_uncompared_is_named(west, options):
    found = compared(pooled(north=lab(12, 1), south=lab(12, 2), west=west), **options)
    assert found.summary.endswith("The two labs that were compared agree. Not compared: west.")
    assert found.findings[-1].code == "lab-not-compared"
