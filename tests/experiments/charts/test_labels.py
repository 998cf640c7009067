from hypothesis import given
from hypothesis import strategies as st

from experiments.charts.labels import LINE_LENGTH, MOST_LINES, labels_for

STEM = "american_football_harmonic_8s_2160p_59.94fps_hevc"


def test_short_names_stay_whole():
    assert labels_for(["clip_a.mp4", "clip_b.mp4"]) == ["clip_a.mp4", "clip_b.mp4"]


def test_long_names_lose_only_what_all_share_and_no_part_of_a_number():
    names = [f"{STEM}_1.5Mbps.mp4", f"{STEM}_1.8Mbps.mp4"]
    assert labels_for(names) == ["…1.5Mbps", "…1.8Mbps"]


def test_a_shared_middle_goes_too_but_a_number_keeps_its_word():
    assert labels_for([f"a_{STEM}_qp_22", f"b_{STEM}_qp_37"]) == ["a_…qp_22", "b_…qp_37"]


def test_long_names_that_share_nothing_are_broken_and_not_cut():
    names = [f"{STEM}_750kbps", STEM.upper()]
    assert [label.replace("\n", "") for label in labels_for(names)] == names


def test_an_ending_that_tells_names_apart_stays():
    assert labels_for([f"{STEM}.mp4", f"{STEM}.mkv"]) == ["….mp4", "….mkv"]


def test_an_endless_name_keeps_its_end():
    (label,) = labels_for(["x" * 140_000 + "_750k"])
    assert label.endswith("_750k")
    assert len(label) < (LINE_LENGTH + 1) * MOST_LINES


@given(st.lists(st.text("ab_ .-1\n", max_size=200), min_size=1, max_size=6))
def test_labels_are_distinct_and_fit(names):
    labels = labels_for(names)
    assert len(set(labels)) == len(names)
    for label in labels:
        lines = label.split(" (")[0].split("\n")
        assert len(lines) <= MOST_LINES
        assert max(map(len, lines)) <= LINE_LENGTH
