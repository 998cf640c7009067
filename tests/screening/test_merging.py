from collections import Counter
from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from screening.merging import Member, Merged, overlay
from screening.people.identifying import Identification
from screening.votes import Stimulus, Subject, Votes

ROWS = st.lists(
    st.tuples(st.sampled_from("abc"), st.sampled_from("xyz"), st.integers(1, 3)), min_size=1
)
seeded = settings(derandomize=True, deadline=None, database=None)


def table(rows, lab=None):
    subjects, clips = (list(dict.fromkeys(row[at] for row in rows)) for at in (0, 1))
    return Votes(
        tuple(clip if isinstance(clip, Stimulus) else Stimulus(clip) for clip in clips),
        tuple(Subject(subject, lab) for subject in subjects),
        np.array([clips.index(row[1]) for row in rows]),
        np.array([subjects.index(row[0]) for row in rows]),
        np.array([float(row[2]) for row in rows]),
    )


def held(rows, lab=None):
    return overlay(Merged(), table(rows, lab), "lab").merged()


def places(rows):
    seen, found = Counter(), {}
    for subject, clip, vote in rows:
        found[subject, clip, seen[subject, clip]] = vote
        seen[subject, clip] += 1
    return found


def places_in(merged):
    votes = merged.votes
    who = [merged.roster[code].id for code in votes.subject]
    clips = [votes.stimuli[code].pvs for code in votes.stimulus]
    return places(zip(who, clips, votes.value, strict=True))


@seeded
@given(ROWS, ROWS)
def test_merging_is_a_union_of_places_and_a_clash_is_a_place_filled_differently(old, new):
    laid, before, after = overlay(held(old), table(new), "lab"), places(old), places(new)
    assert places_in(laid.merged()) == before | after
    clashing = {place[0] for place in before.keys() & after.keys() if before[place] != after[place]}
    assert {laid.roster[code].id for code in laid.clashing_subjects} == clashing


@seeded
@given(ROWS, ROWS)
def test_a_correction_replaces_exactly_its_own_subjects(old, new):
    corrected = {row[0] for row in new}
    others = places(row for row in old if row[0] not in corrected)
    merged = overlay(held(old), table(new), "lab").merged(correction=True)
    assert places_in(merged) == others | places(new)


@seeded
@given(ROWS, ROWS)
def test_new_subjects_change_no_vote_that_was_held(old, new):
    before = held(old)
    laid = overlay(before, Identification(before, table(new), "lab", as_new=True).votes(), "lab")
    assert not laid.differs.any()
    assert places(old).items() <= places_in(laid.merged()).items()


@seeded
@given(ROWS, ROWS)
def test_another_organisations_subjects_are_always_other_people(old, new):
    merged = overlay(held(old), table(new), "lab-b").merged()
    assert len(merged.votes) == len(old) + len(new)
    assert Merged.from_bytes(merged.to_bytes()).roster == merged.roster


def test_a_lab_label_tells_subjects_apart_only_where_both_files_give_one():
    before = held([("1", "x", 3)], "north")
    assert overlay(before, table([("1", "y", 3)]), "lab").roster == (Member("lab", "1", "north"),)
    assert len(overlay(before, table([("1", "y", 3)], "south"), "lab").roster) == 2


def test_one_file_name_under_two_conditions_is_two_clips():
    before = held([("1", Stimulus("clip", "1", "1"), 3)])
    merged = overlay(before, table([("2", Stimulus("clip", "1", "2"), 4)]), "lab").merged()
    assert [clip.hrc for clip in merged.votes.stimuli] == ["1", "2"]


def test_two_spellings_of_one_src_and_hrc_are_one_pvs():
    ours = [Stimulus("a.avi", "1", "0"), Stimulus("b.avi", "1", "7"), Stimulus("c.avi", "2", "7")]
    theirs = [
        Stimulus("renamed.avi", "SRC01", "reference"),
        Stimulus("b.avi", "src1", "HRC07"),
        Stimulus("c.avi", "SRC02"),
    ]
    before = held([("a", clip, 3) for clip in ours])
    votes = overlay(before, table([("b", clip, 4) for clip in theirs]), "lab-b").merged().votes
    assert (votes.stimuli, votes.stimulus.tolist()) == (tuple(ours), [0, 1, 2, 0, 1, 2])


def test_dimensions_that_differ_only_in_case_are_one():
    def rating(subject, *dimensions):
        votes = table([(subject, "x", 1), (subject, "x", 2)])
        return replace(votes, dimensions=dimensions, dimension=np.array([0, 1]))

    before = overlay(Merged(), rating("a", "Comfort", "Depth"), "lab").merged()
    votes = overlay(before, rating("b", "Quality", "comfort"), "lab").merged().votes
    assert votes.dimensions == ("Comfort", "Depth", "Quality")
    assert votes.dimension.tolist() == [0, 1, 2, 0]
