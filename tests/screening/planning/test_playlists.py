from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from screening.findings import InputError
from screening.planning.playlists import Playlist, Recipe, make_playlists
from screening.planning.rectangular import rectangular_pairs, spiral
from screening.planning.trials import trials_of
from screening.votes import Stimulus


def grid(srcs, hrcs):
    return [Stimulus(f"{s}:{h}", str(s), str(h)) for s in range(srcs) for h in range(hrcs)]


def made(design, subjects, pair_design="full", **recipe):
    recipe = Recipe(**recipe)
    return make_playlists(trials_of(design, recipe.method, pair_design), recipe, subjects)


def names(playlist):
    return [clip for trial in playlist.trials for clip in trial]


def repeats(playlist, part):
    return sum(a.split(":")[part] == b.split(":")[part] for a, b in pairwise(names(playlist)))


def rotations(order):
    return {tuple(order[at:] + order[:at]) for at in range(len(order))}


@given(st.integers(2, 7), st.integers(3, 7), st.integers())
def test_each_pvs_plays_once_and_neighbours_share_neither_src_nor_hrc(srcs, hrcs, seed):
    design = grid(srcs, hrcs)
    for playlist in made(design, 4, seed=seed):
        assert sorted(names(playlist)) == sorted(pvs.pvs for pvs in design)
        assert (repeats(playlist, 0), repeats(playlist, 1)) == (0, 0)


@pytest.mark.parametrize("design", [grid(3, 3), grid(2, 20), grid(20, 2), grid(13, 16), grid(1, 6)])
def test_every_subject_gets_an_order_that_is_no_rotation_of_another(design):
    orders = [names(playlist) for playlist in made(design, 24)]
    assert len({min(rotations(order)) for order in orders}) == 24


def test_a_lopsided_design_repeats_a_src_no_more_than_it_must():
    design = [*grid(1, 10), *(Stimulus(f"{s}:x{s}", str(s), f"x{s}") for s in range(1, 4))]
    assert {repeats(playlist, 0) for playlist in made(design, 6)} == {6}


def test_a_design_with_only_two_clean_orders_shares_them_evenly():
    playlists = made(grid(2, 3), 24)
    assert sorted(Counter(tuple(names(playlist)) for playlist in playlists).values()) == [12, 12]


def test_a_few_orders_are_shared_evenly():
    playlists = made(grid(4, 5), 26, orders=4)
    assert sorted(Counter(tuple(names(p)) for p in playlists).values()) == [6, 6, 7, 7]


def test_the_seed_decides_the_orders():
    assert made(grid(4, 5), 3, seed=7) == made(grid(4, 5), 3, seed=7) != made(grid(4, 5), 3, seed=8)


@pytest.mark.parametrize("recipe", [{}, {"orders": 3}, {"method": "ccr"}, {"method": "samviq"}])
@pytest.mark.parametrize("design", [grid(2, 3), grid(5, 5)])
def test_replacement_subjects_leave_the_earlier_playlists_alone(design, recipe):
    first, more = made(design, 5, **recipe), made(design, 9, **recipe)
    assert more[:5] == first
    stored = [Playlist.from_json(playlist.to_json()) for playlist in first]
    recipe = Recipe(**recipe)
    assert make_playlists(trials_of(design, recipe.method), recipe, 9, stored) == more


def test_sessions_are_even_and_fit_the_time_with_training_counted():
    (playlist,) = made(grid(8, 8), 1, session_minutes=40, clip_seconds=70, training=("t1", "t2"))
    assert [len(session) for session in playlist.sessions] == [20, 22, 22]
    assert playlist.minutes == (27.5, 27.5, 27.5)
    assert playlist.training == ("t1", "t2")


@given(st.lists(st.integers(5, 290), min_size=2, max_size=8))
def test_sources_of_any_length_fit_the_sessions(lengths):
    seconds = {str(src): length for src, length in enumerate(lengths)}
    for playlist in made(grid(len(lengths), 3), 2, session_minutes=5, seconds=seconds):
        for session in playlist.sessions:
            assert 0 < sum(seconds[clip.split(":")[0]] + 5 for (clip,) in session) <= 300


def test_a_clip_longer_than_a_session_is_refused():
    with pytest.raises(InputError, match="a session may last 1"):
        made(grid(2, 2), 1, session_minutes=1, clip_seconds=60)


@pytest.mark.parametrize("method", ["ccr", "2afc"])
def test_the_two_sides_lead_equally_often(method):
    playlists = made(grid(4, 5), 6, method=method)
    assert set(Counter(trial for p in playlists for trial in p.trials).values()) == {3}
    for playlist in playlists:
        assert sum(first < second for first, second in playlist.trials) * 2 == len(playlist.trials)


def test_dcr_shows_the_reference_first():
    (playlist,) = made(grid(2, 3), 1, method="dcr")
    assert sorted(playlist.trials) == [(f"{s}:0", f"{s}:{h}") for s in (0, 1) for h in (1, 2)]


def test_a_paired_method_names_the_src_that_lacks_a_reference():
    with pytest.raises(InputError, match="SRC 0 has no reference"):
        made(grid(2, 3)[1:], 1, method="ccr")


def test_samviq_keeps_the_versions_of_a_scene_together():
    (playlist,) = made(grid(3, 4), 1, method="samviq")
    assert sorted(sorted(clip[0] for clip in trial) for trial in playlist.trials) == [
        [src] * 4 for src in "012"
    ]


def test_twelve_items_lie_on_the_published_spiral():
    assert spiral(range(1, 13)) == [[1, 2, 3, 4], [10, 11, 12, 5], [9, 8, 7, 6]]
    assert len(rectangular_pairs(range(12))) == 30


@pytest.mark.parametrize("count", [2, 3, 5, 7, 11, 13, 17, 23, 36])
def test_a_rectangular_design_compares_all_neighbours_in_rank(count):
    pairs = [frozenset(pair) for pair in rectangular_pairs(range(count))]
    assert len(pairs) == len(set(pairs))
    assert set(map(frozenset, pairwise(range(count)))) <= set(pairs)


def test_a_new_ranking_changes_the_pairs_of_later_subjects_only():
    design, recipe = grid(1, 4), Recipe(method="2afc")
    first = made(design, 1, "adaptive", method="2afc")
    strengths = {"0:0": 2, "0:2": 1, "0:1": 0, "0:3": -1}
    both = make_playlists(trials_of(design, "2afc", "adaptive", strengths), recipe, 2, first)
    pairs = [{"".join(sorted(clip[-1] for clip in t)) for t in p.trials} for p in both]
    assert pairs == [{"01", "12", "23", "03"}, {"02", "12", "13", "03"}]
