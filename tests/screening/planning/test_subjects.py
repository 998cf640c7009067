import pytest

from screening.planning.eligibility import demographics, eligibility
from screening.planning.records import SubjectRecord
from screening.planning.side_files import About, about, subject_facts
from screening.plans import PLANS

LIMITS = [
    ("avhd", "expert", False, True),
    ("avhd", "recent_test", False, True),
    ("avhd", "months_since_test", 6, 5),
    ("avhd", "language", True, False),
    ("avhd", "acuity", "20/30", "20/32"),
    ("avhd", "acuity", "pass", "fail"),
    ("avhd", "colour_vision", True, False),
    ("p3d", "acuity", "20/30", "20/40"),
    ("p3d", "plates_missed", 2, 3),
    ("p3d", "stereo", 140, 141),
    ("p3d", "hearing_4k", 15, 16),
    ("p3d", "hearing_8k", 25, 26),
]


@pytest.mark.parametrize(("plan", "name", "good", "bad"), LIMITS)
def test_a_subject_is_eligible_up_to_the_limit_and_not_past_it(plan, name, good, bad):
    rules = PLANS[plan].requirements
    assert not eligibility(SubjectRecord(**{name: good}), rules, audio=True).failed
    assert len(eligibility(SubjectRecord(**{name: bad}), rules, audio=True).failed) == 1


def test_hearing_does_not_matter_without_audio():
    assert not eligibility(SubjectRecord(hearing_4k=60), PLANS["p3d"].requirements).failed


def test_what_was_not_tested_is_not_a_failure():
    result = eligibility(SubjectRecord(acuity="20/20"), PLANS["p3d"].requirements)
    assert (result.failed, result.not_stated) == ((), ("colour vision", "stereo acuity"))


@pytest.mark.parametrize(
    ("name", "meaning"),
    [
        ("XYZ_sub12.txt", About("XYZ", subject="12")),
        ("files\\A_B_Subject_03.TXT", About("A_B", subject="03")),
        ("xyz_src1_hrc7.txt", About("xyz", src="1", hrc="7")),
        ("notes.txt", None),
        ("XYZ_SubjectiveData.txt", None),
        ("subjects.txt", None),
    ],
)
def test_a_side_file_is_attached_by_its_name(name, meaning):
    assert about(name) == meaning


def test_known_lines_are_read_out_of_free_text():
    text = "Came early\nAge: 31\nSex = F\nVisual acuity: 6/9\nColor vision: normal\nTea: no"
    facts = {"age": 31, "gender": "female", "acuity": "20/30", "colour_vision": True}
    assert subject_facts("a_sub1.txt", text) == (facts, [])


@pytest.mark.parametrize(("written", "read"), [("0,67", "20/30"), ("1.0", "20/20"), ("ok", "pass")])
def test_acuity_is_read_in_any_usual_notation(written, read):
    assert subject_facts("f", f"acuity: {written}")[0] == {"acuity": read}


@pytest.mark.parametrize("written", ["left 20/20, right 20/40", "30", "0", "20/0"])
def test_a_value_that_is_not_understood_is_reported_and_not_guessed(written):
    facts, (finding,) = subject_facts("a_sub1.txt", f"age: 20\nacuity: {written}")
    assert facts == {"age": 20}
    assert (finding.severity, finding.file, finding.row) == ("warning", "a_sub1.txt", 2)


def test_demographics_are_totals():
    records = [SubjectRecord(age=21, gender="male"), SubjectRecord(age=29), SubjectRecord(age=30)]
    assert demographics(records) == {"age": {"20 to 29": 2, "30 to 39": 1}, "gender": {"male": 1}}
