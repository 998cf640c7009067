import numpy as np

from screening.distribution import count_votes
from screening.methods import QUALITY, Scale


def test_votes_are_counted_by_group_under_the_scales_words():
    names, counts = count_votes(np.array([1.0, 5, 5, 2, 3]), np.array([0, 0, 0, 1, -1]), 2, QUALITY)
    assert names == ["1 Bad", "2 Poor", "3 Fair", "4 Good", "5 Excellent"]
    assert counts == [[1, 0, 0, 0, 2], [0, 1, 0, 0, 0]]


def test_a_sliders_votes_fall_into_ten_ranges_of_which_the_last_holds_the_top():
    votes = np.array([0, 9.9, 10, 100])
    names, counts = count_votes(votes, np.zeros(4, int), 1, Scale(0, 100, continuous=True))
    assert (names[0], names[-1]) == ("0 to 10", "90 to 100")
    assert counts == [[2, 1, 0, 0, 0, 0, 0, 0, 0, 1]]
