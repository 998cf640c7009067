"""Simulated tests in every layout, under headings that say nothing."""

from collections import Counter

import pytest

from screening.formats import ReadOptions, read_votes
from tests.screening.formats.strangers import LAYOUTS, is_right, stranger

SEEDS = range(20)


def outcome(layout, seed):
    own = stranger(layout, seed)
    reading = read_votes(own.files, own.settings)
    if reading.votes is not None:
        return "at once" if is_right(reading.votes, own.matrix) else f"wrong: {layout} {seed}"
    for choice in reading.findings[0].choices:
        answered = read_votes(own.files, own.settings, ReadOptions.from_json(choice.options))
        if is_right(answered.votes, own.matrix):
            return "after a choice"
    return f"not offered: {layout} {seed}"


def test_none_is_misread_most_are_right_at_once_and_the_rest_after_one_choice():
    outcomes = Counter(outcome(layout, seed) for layout in LAYOUTS for seed in SEEDS)
    assert outcomes.keys() <= {"at once", "after a choice"}
    assert outcomes["at once"] >= 0.85 * outcomes.total()


@pytest.mark.parametrize("seed", [1721, 1726, 2234])
def test_the_counter_and_the_factors_of_a_very_small_test_need_no_question(seed):
    assert outcome("subject-columns", seed) == "at once"
