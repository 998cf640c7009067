import numpy as np
import pytest

from screening.findings import InputError
from screening.formats.containers.files import InputFile
from screening.formats.writers import table_xlsx
from screening.planning.designs import full_grid, read_design
from screening.planning.matching import check_against, on_design
from screening.settings import Settings
from screening.votes import Stimulus, Subject, Votes


def read(text):
    return read_design(InputFile("design.csv", text.encode()), "XY")


def rows(design):
    return [(clip.pvs, clip.src, clip.hrc) for clip in design.clips]


@pytest.mark.parametrize(
    "text",
    [
        "src,hrc,pvs\n1,0,xy_src1_hrc0.avi\n2,7,xy_src2_hrc7.avi",
        "hrc;src\n0;1\n7;2",
        "PVS file name\nxy_src1_hrc0.avi\nxy_src2_hrc7.avi",
        "SRC ID\tHRC ID\tPVS File name\t1\n1\t0\txy_src1_hrc0.avi\t5\n2\t7\txy_src2_hrc7.avi\t3",
        "SRC,0,7\n1,x,\n2,,x",
        "SRC/HRC,0,7\n1,1,0\n2,0,1",
        ",0,7\n1,xy_src1_hrc0.avi,\n2,,xy_src2_hrc7.avi",
    ],
)
def test_a_design_is_read_from_a_list_or_a_grid(text):
    assert rows(read(text)) == [("xy_src1_hrc0.avi", "1", "0"), ("xy_src2_hrc7.avi", "2", "7")]


def test_a_workbook_gives_sources_descriptions_and_training_too():
    header = ["SRC", "HRC", "PVS", "Source", "HRC description", "Training"]
    body = [[1, 2, "a.mp4", "Harbour", "2 Mbit/s", "no"], [None, None, "t.mp4", None, None, "yes"]]
    design = read_design(InputFile("d.xlsx", table_xlsx({"Design": (header, body)})))
    assert rows(design) == [("a.mp4", "1", "2")]
    assert (design.sources, design.hrcs) == ({"1": "Harbour"}, {"2": "2 Mbit/s"})
    assert design.training == ("t.mp4",)


def test_spellings_of_one_src_are_joined_and_a_sign_is_kept():
    assert rows(read("src,hrc,pvs\n1,5,a\n01,-5,b")) == [("a", "1", "5"), ("b", "1", "-5")]


@pytest.mark.parametrize(
    ("text", "code", "row"),
    [
        ("src,hrc,pvs\n1,1,a\n2,,b", "design-gap", 3),
        ("src,hrc,pvs\n1,1,a\n2,1,a", "design-clash", 3),
        ("src,hrc,pvs,training\n1,1,a,perhaps", "bad-value", 2),
        ("src,hrc,pvs", "design-empty", None),
        ("colour,size\nred,4", "design-columns", None),
    ],
)
def test_a_faulty_design_is_refused_with_its_place(text, code, row):
    with pytest.raises(InputError) as refused:
        read(text)
    assert [(f.code, f.row) for f in refused.value.findings] == [(code, row)]


DESIGN = full_grid("xy", ["1", "2"], ["0", "1"])


def fitted(*stimuli, method="acr", training=()):
    count = len(stimuli)
    columns = np.arange(count), np.zeros(count, np.intp), np.arange(1.0, count + 1)
    votes = Votes(stimuli, (Subject("1"),), *columns)
    given = DESIGN, training, votes, Settings(method=method)
    return on_design(*given), [(found.code, found.severity) for found in check_against(*given)]


def test_renamed_clips_are_known_by_src_and_hrc_and_bare_names_get_them():
    votes, findings = fitted(
        Stimulus("mine.mp4", "01", "reference"),
        Stimulus("C:\\clips\\XY_src1_hrc1.mp4"),
        *DESIGN[2:],
    )
    assert findings == []
    assert [(s.src, s.hrc) for s in votes.stimuli] == [(s.src, s.hrc) for s in DESIGN]


@pytest.mark.parametrize(
    "stranger", [Stimulus("other.avi", "3", "1"), Stimulus(DESIGN[3].pvs, "1", "1"), Stimulus("x")]
)
def test_a_pvs_outside_the_design_or_under_other_ids_is_an_error(stranger):
    assert fitted(*DESIGN[:3], stranger)[1] == [("not-in-design", "error")]


def test_a_pvs_without_votes_is_a_warning_unless_it_is_a_reference_that_nobody_rates():
    assert fitted(DESIGN[1], DESIGN[3])[1] == [("design-not-covered", "warning")]
    assert fitted(DESIGN[1], DESIGN[3], method="dcr")[1] == []


def test_votes_on_training_clips_are_left_out():
    votes, findings = fitted(Stimulus("warm.avi"), *DESIGN, training=["warm.avi"])
    assert findings == [("training-left-out", "info")]
    assert [votes.stimuli[code] for code in votes.stimulus] == list(DESIGN)
    assert votes.value.tolist() == [2, 3, 4, 5]


def test_two_names_for_one_pvs_become_one_and_unrated_pvss_are_listed():
    votes, _ = fitted(Stimulus("xy_src2_hrc1"), DESIGN[0], Stimulus("mine", "2", "1"))
    assert votes.stimuli == (DESIGN[3], *DESIGN[:3])
    assert votes.stimulus.tolist() == [0, 1, 0]
