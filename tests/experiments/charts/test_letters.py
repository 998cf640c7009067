from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from experiments.charts.letters import letters_for

PAIRS = [frozenset(pair) for pair in combinations(range(7), 2)]


def test_a_level_between_two_that_differ_has_the_letters_of_both():
    assert letters_for(4, {frozenset(pair) for pair in [(0, 2), (0, 3), (1, 3), (2, 3)]}) == [
        "a",
        "ab",
        "b",
        "c",
    ]


@given(st.sets(st.sampled_from(PAIRS)))
def test_two_levels_share_a_letter_exactly_when_they_do_not_differ(differing):
    letters = letters_for(7, differing)
    assert all(letters)
    for pair in PAIRS:
        first, second = (set(letters[at]) for at in pair)
        assert first.isdisjoint(second) == (pair in differing)


def test_more_groups_than_the_alphabet_has_letters_give_none():
    assert letters_for(27, set(map(frozenset, combinations(range(27), 2)))) is None
