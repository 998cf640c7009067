"""What each test method's files hold beyond one vote per PVS."""

import pytest

from screening.methods import Scale
from screening.settings import Settings
from screening.votes import Stimulus
from tests.screening.formats.samples import answer, finding, matrix, read, votes_of


def table(*lines):
    return "\n".join(lines).encode()


def test_dcr_takes_its_labels():
    content = table(
        "pvs,s1,s2", 'a,Imperceptible,"Perceptible, but not annoying"', "b,annoying,Very Annoying"
    )
    assert matrix(votes_of(content, "dcr")) == [[5, 4], [2, 1]]


def test_a_test_may_have_labels_and_a_scale_of_its_own():
    settings = Settings(custom_scale=Scale(0, 2, labels=("None", "Źle", "良い")))
    assert matrix(votes_of(table("pvs,s1,s2", "a,None,źle", "b,良い,2"), settings)) == [
        [0, 1],
        [2, 2],
    ]


def test_samviq_ignores_an_unheaded_mean_that_fits_its_scale():
    content = table("a,10,20,31,20.3", "b,50,65,71,62", "c,90,80.5,75,81.8", "d,5,9,12,8.7")
    assert matrix(votes_of(content, "samviq"))[0] == [10, 20, 31]


def test_samviq_ignores_models_that_fit_its_scale():
    content = table(
        "pvs,QP,Anna,Ben,VMAF,PSNR", "a,37,10,20,30,31", "b,27,50,65,70,36", "c,22,90,80,95,44"
    )
    assert matrix(votes_of(content, "samviq")) == [[10, 20], [50, 65], [90, 80]]


TWO_MARKS = {
    "differences": table(
        "subject,src,hrc,vote", "1,31,1,20.2", "2,31,1,-5", "1,31,2,40", "2,31,2,0"
    ),
    "two columns": table(
        "subject,pvs,reference,test", "1,a,70.3,50.1", "2,a,60,65", "1,b,90,50", "2,b,80,80"
    ),
    "two scores": table(
        "subject,src,hrc,test score,ref score",
        "1,1,1,50.1,70.3",
        "2,1,1,65,60",
        "1,1,2,50,90",
        "2,1,2,80,80",
    ),
    "A and B": table(
        "subject,pvs,mark A,mark B,reference position",
        "1,a,70.3,50.1,A",
        "2,a,65,60,B",
        "1,b,50,90,B",
        "2,b,80,80,A",
    ),
    "two rows": table(
        "subject,pvs,shown,score",
        "1,a,ref,70.3",
        "1,a,test,50.1",
        "2,a,test,65",
        "2,a,ref,60",
        "1,b,ref,90",
        "1,b,test,50",
        "2,b,ref,80",
        "2,b,test,80",
    ),
    "paired headings": table(
        "pvs,s1_ref,s1_test,s2_ref,s2_test", "a,70.3,50.1,60,65", "b,90,50,80,80"
    ),
    "a row of marks": table(
        ",s1,,s2,", "pvs,Ref,Test,Ref,Test", "a,70.3,50.1,60,65", "b,90,50,80,80"
    ),
    "a row of scores": table(
        ",s1,,s2,",
        "pvs,ref score,test score,ref score,test score",
        "a,70.3,50.1,60,65",
        "b,90,50,80,80",
    ),
    "wide, two rows": table(
        "pvs,shown,s1,s2",
        "a,source,70.3,60",
        "a,processed,50.1,65",
        "b,source,90,80",
        "b,processed,50,80",
    ),
}


@pytest.mark.parametrize("name", TWO_MARKS)
def test_dscqs_is_the_references_mark_minus_the_tests(name):
    assert matrix(votes_of(TWO_MARKS[name], "dscqs")) == [[20.2, -5], [40, 0]]


def test_dscqs_leaves_out_half_a_pair_and_says_so():
    reading = read(
        table("subject,pvs,reference,test", "1,a,70,", "1,a,60,50", "2,a,60,65"), "dscqs"
    )
    assert reading.votes.value.tolist() == [10, -5]
    assert finding(reading, "mark-unpaired").row == 2


def test_dscqs_does_not_guess_which_of_a_and_b_was_the_reference():
    assert finding(
        read(table("subject,pvs,A,B", "1,a,70,50", "2,a,60,65"), "dscqs"), "order-unclear"
    )


ORDERS = {
    "in words": table(
        "subject,pvs,order,vote", "1,a,reference-first,-2", "2,a,Reference second,Better"
    ),
    "as a sequence": table("subject,pvs,order,vote", "1,a,ref-test,-2", "2,a,test-ref,2"),
    "as a flag": table("subject,pvs,ref_first,vote", "1,a,TRUE,-2", "2,a,FALSE,+2"),
    "by clip": table(
        "subject,first,second,vote",
        "1,x_src1_hrc0.avi,x_src1_hrc2.avi,-2",
        "2,x_src1_hrc2.avi,x_src1_hrc0.avi,2",
    ),
    "by condition": table("subject,scene,left,right,vote", "1,dog,ref,low,-2", "2,dog,low,ref,2"),
    "beside the PVS": table("subject,pvs,first,second,vote", "1,a,dog,a,-2", "2,a,a,dog,2"),
}


@pytest.mark.parametrize("name", ORDERS)
def test_ccr_keeps_the_vote_as_given_and_the_order_beside_it(name):
    votes = votes_of(ORDERS[name], "ccr")
    assert (len(votes.stimuli), votes.stimuli[0].against) == (1, None)
    assert (votes.value.tolist(), votes.order.tolist()) == ([-2, 2], [1, -1])


NUMBERED_LIKE_THE_SRC = {
    "HRC numbers": ("subject,src,first,second,vote", "1,1,0,1,-2", "2,1,1,0,2"),
    "HRC numbers of two SRCs": ("subject,src,first,second,vote", "1,2,0,2,-2", "2,3,2,0,2"),
    "beside the HRC": ("subject,src,hrc,first,second,vote", "1,1,1,0,1,-2", "2,1,1,1,0,2"),
    "clip names": (
        "subject,src,hrc,first,second,vote",
        "1,1,1,x_src1_hrc0.avi,x_src1_hrc1.avi,-2",
        "2,1,1,x_src1_hrc1.avi,x_src1_hrc0.avi,2",
    ),
    "a reference with no number": (
        "subject,src,hrc,first,second,vote",
        "1,1,1,dog.avi,x_src1_hrc1.avi,-2",
        "2,1,1,x_src1_hrc1.avi,dog.avi,2",
    ),
    "references named by SRC": ("subject,src,first,second,vote", "1,10,10,11,-2", "2,20,21,20,2"),
}


@pytest.mark.parametrize("name", NUMBERED_LIKE_THE_SRC)
def test_ccr_tells_an_hrcs_number_from_its_srcs(name):
    votes = votes_of(table(*NUMBERED_LIKE_THE_SRC[name]), "ccr")
    assert votes.order.tolist() == [1, -1]
    assert not any(stimulus.against for stimulus in votes.stimuli)


@pytest.mark.parametrize("names", [("1_0", "1_1", "1_2"), ("park raw", "park small", "park tiny")])
def test_ccr_takes_the_clip_beside_several_hrcs_for_the_reference(names):
    rows = "1,1,1,{0},{1},-1", "1,1,2,{2},{0},2"
    content = table("subject,src,hrc,first,second,vote", *(row.format(*names) for row in rows))
    assert votes_of(content, "ccr").order.tolist() == [1, -1]


def test_ccr_between_numbered_hrcs_has_no_reference_by_coincidence():
    votes = votes_of(table("subject,src,first,second,vote", "1,1,1,2,-2", "1,1,2,3,1"), "ccr")
    assert [stimulus.against for stimulus in votes.stimuli] == ["1", "2"]


def test_ccr_asks_what_an_unknown_order_means():
    content = table("subject,pvs,order,vote", "1,a,AB,-2", "2,a,BA,2")
    question = finding(read(content, "ccr"), "order-unclear")
    assert votes_of(content, "ccr", **answer(question, "BA")).order.tolist() == [-1, 1]


def test_an_order_that_counts_trials_is_no_order_of_clips():
    content = table("subject,pvs,order,vote", "1,a,3,-2", "1,b,1,2", "1,c,2,0")
    assert votes_of(content, "ccr").order is None


def test_ccr_holds_a_pair_without_reference_one_way_round():
    votes = votes_of(table("subject,first,second,vote", "1,h264,av1,2", "2,av1,h264,-2"), "ccr")
    assert votes.stimuli == (Stimulus("h264", against="av1"),)
    assert (votes.value * votes.order).tolist() == [-2, -2]


def choices(*given, heading="choice"):
    pairs = ("1,dog,hi,lo", "1,dog,lo,hi", "2,cat,hi,lo")
    rows = (f"{pair},{one}" for pair, one in zip(pairs, given, strict=True))
    return table(f"observer,scene,condition A,condition B,{heading}", *rows)


@pytest.mark.parametrize(
    "content",
    [
        choices("A", "B", "tie"),
        choices("left", "Right", "same"),
        choices(1, 2, 0.5),
        choices("hi", "hi", "equal"),
        choices("hi", "hi", "tie", heading="winner"),
        choices(1, 0, 0.5, heading="selection"),
    ],
)
def test_2afc_reads_which_clip_was_preferred(content):
    votes = votes_of(content, "2afc")
    assert votes.value.tolist() == [1, 0, 0.5]
    assert (votes.stimulus.tolist(), votes.second.tolist()) == ([0, 1, 2], [1, 0, 3])
    assert votes.stimuli[1] == Stimulus("dog_lo", "dog", "lo")


def test_2afc_asks_what_zero_and_one_mean():
    question = finding(read(choices(0, 1, 0), "2afc"), "choice-unclear")
    assert votes_of(choices(0, 1, 0), "2afc", **answer(question, "0")).value.tolist() == [1, 0, 1]


def test_2afc_names_a_choice_that_is_neither_clip():
    assert finding(read(choices("A", "B", "C"), "2afc"), "not-a-vote").row == 4


def test_2afc_takes_winner_and_loser():
    votes = votes_of(table("subject,winner,loser", "1,a,b", "1,a,c", "2,c,b"), "2afc")
    sides = zip(votes.stimulus, votes.second, votes.value, strict=True)
    assert [votes.stimuli[a if won else b].pvs for a, b, won in sides] == ["a", "a", "c"]


def test_winner_and_loser_give_no_subject_a_habit_of_position():
    rows = [f"{subject},a,{loser}" for loser in "bcde" for subject in (1, 2)]
    votes = votes_of(table("subject,winner,loser", *rows), "2afc")
    assert [votes.value[votes.subject == code].sum() for code in (0, 1)] == [2, 2]


def test_choices_are_not_read_as_ratings():
    assert finding(read(choices(1, 2, 1)), "wrong-method")


DIMENSIONS = {
    "a column": table(
        "subject,pvs,dimension,vote",
        "1,a,Image Quality,4",
        "1,a,visual_comfort,2",
        "2,a,image quality,5",
        "2,a,visual comfort,1",
    ),
    "a question": table(
        "subject,pvs,question,vote",
        "1,a,quality,4",
        "1,a,comfort,2",
        "2,a,quality,5",
        "2,a,comfort,1",
    ),
    "vote columns": table("subject,pvs,quality,comfort", "1,a,4,2", "2,a,5,1"),
    "a header row": table(
        "Subject,1,1,2,2", "Dimension,quality,comfort,quality,comfort", "a,4,2,5,1"
    ),
    "paired headings": table("pvs,s1 quality,s1 comfort,s2 quality,s2 comfort", "a,4,2,5,1"),
    "the template": table("pvs,Dimension,1,2", "a,image quality,4,5", "a,visual comfort,2,1"),
}


@pytest.mark.parametrize("name", DIMENSIONS)
def test_dimensions_take_the_names_that_the_test_declares(name):
    declared = ("image quality", "visual comfort")
    votes = votes_of(DIMENSIONS[name], Settings(dimensions=declared))
    assert votes.dimensions == declared
    triples = zip(
        votes.subject.tolist(), votes.dimension.tolist(), votes.value.tolist(), strict=True
    )
    assert sorted(triples) == [(0, 0, 4), (0, 1, 2), (1, 0, 5), (1, 1, 1)]


def test_a_clip_of_a_pair_may_be_named_by_its_factors():
    rows = b"user,scene,codec1,qp1,codec2,qp2,selected\n1,car,a,22,a,27,1\n1,car,a,27,b,22,2\n"
    votes = votes_of(rows, "2afc")
    assert [one.pvs for one in votes.stimuli] == ["a_22", "a_27", "b_22"]
    assert (votes.second.tolist(), votes.value.tolist()) == ([1, 2], [1, 0])


def test_two_numbered_marks_with_an_order_are_not_repeats():
    rows = b"user,pvs,score1,score2,reference position\n1,a,80,50,1\n1,b,40,90,2\n"
    assert votes_of(rows, "dscqs").value.tolist() == [30, 50]
