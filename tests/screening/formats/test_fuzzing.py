"""A seeded sample of the fuzzer, and each input with which it has broken the reader."""

import pytest

from screening.settings import Settings
from tests.screening.formats.fuzzing import check, try_seed
from tests.screening.formats.samples import finding, read, votes_of


@pytest.mark.parametrize("first", range(0, 600, 200))
def test_damaged_files_get_votes_or_findings(first):
    for seed in range(first, first + 200):
        try_seed(seed)


FOUND = {
    "2AFC told to be wide": (b"Observer,1,2\na,5,3\nb,2,3\n", "2afc", {"layout": "subject-rows"}),
    "an HRC that reads as unstated": (b"hrc,s1,s2\nnan,5,3\nlow,2,3\n", "acr", {}),
}


@pytest.mark.parametrize("name", FOUND)
def test_what_once_broke_the_reader_gets_votes_or_findings(name):
    content, method, options = FOUND[name]
    check(content, Settings(method), options)


@pytest.mark.parametrize("clip", ["first", "pvs,first"])
def test_a_comparison_needs_its_second_clip_where_the_first_is_named(clip):
    cells = ",".join(["{}"] * len(clip.split(",")))
    rows = [f"{who},{cells.format(one, 'ref')},{len(one)}" for who in "abc" for one in ("x", "yy")]
    content = "\n".join([f"subject,{clip},vote", *rows]).encode()
    reading = read(content, "ccr", column=["first=first"])
    assert "none names the second" in finding(reading, "pair-unnamed").message


def test_a_column_that_no_src_stands_over_still_has_a_name():
    rows = [["SRC", "", 1, 2], ["HRC", "", 1, 1], ["s1", 3, 4, 5], ["s2", 2, 4, 4]]
    votes = votes_of(rows, column=["vote=@B"], layout="subject-rows")
    assert [one.pvs for one in votes.stimuli] == ["unnamed", "src1_hrc1", "src2_hrc1"]
