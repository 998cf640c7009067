"""The thumbnail of a reading."""

from screening.formats.pictures import picture
from screening.methods import QUALITY
from tests.screening.formats.samples import votes_of


def test_a_picture_has_a_line_per_subject_and_a_shade_per_vote():
    votes = votes_of(b"pvs,s1,s2\na,5,4\nb,1,\nc,2,1\n")
    assert picture(votes, QUALITY) == ("902", "7.0")


def test_a_large_test_shows_its_first_subjects_and_pvss():
    rows = [["pvs", *(f"s{n}" for n in range(30))], *([f"c{n}", *[5] * 30] for n in range(60))]
    assert picture(votes_of(rows), QUALITY) == ("9" * 48,) * 24
