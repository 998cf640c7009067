"""Simulated files in which a heading, or a reading that merely fits, would mislead."""

import itertools
import json

import numpy as np
import pytest

from screening.settings import Settings
from tests.screening.formats.samples import answer, finding, read, votes_of
from tests.screening.formats.strangers import is_right

SCENES = ["meadow", "harbour", "train", "forest", "market", "rain", "bridge", "dance"]
CLIPS = list(itertools.product(SCENES, ["h264", "av1"], [500, 2000, 8000]))
SUBJECTS = range(16)
_RNG = np.random.default_rng(11)
_QUALITY = [
    [3 + 0.8 * np.log2(rate / 2000) / 1.3 + (codec == "av1") / 2] for _, codec, rate in CLIPS
]
_QUALITY += np.repeat(_RNG.normal(0, 0.4, (8, 1)), 6, axis=0)
VOTES = np.clip(np.round(_QUALITY + _RNG.normal(0, 0.6, (48, 16))), 1, 5)
PLAYLISTS = [_RNG.permutation(48) for _ in SUBJECTS]


def log(header, row, votes=VOTES):
    """A row per vote. `row` is given the subject, the clip's three factors and the vote."""
    cast = [(who, at) for who in SUBJECTS for at in PLAYLISTS[who] if not np.isnan(votes[at, who])]
    return [header, *(row(who + 1, *CLIPS[at], int(votes[at, who])) for who, at in cast)]


def rightly_read(content, votes=VOTES, settings="acr"):
    """How the right reading is reached: "at once", "offered", "asked", or None."""
    reading = read(content, settings)
    if is_right(reading.votes, votes):
        return "at once"
    choices = [choice for one in reading.findings for choice in one.choices][:8]
    if any(is_right(read(content, settings, **one.options).votes, votes) for one in choices):
        return "asked" if reading.votes is None else "offered"
    return None


def sparse(per_scene, seed):
    """Each subject sees only some of each scene's six versions."""
    rng = np.random.default_rng(seed)
    seen = rng.permuted(np.tile(np.arange(6) < per_scene, (8, 16, 1)), axis=2)
    return np.where(seen.transpose(0, 2, 1).reshape(48, 16), VOTES, np.nan)


HEADERS = {
    "known": ["user", "video", "codec", "bitrate", "rating"],
    "half known": ["user", "video", "kodek", "przeplywnosc", "rating"],
    "foreign": ["kto", "scena", "kodek", "przeplywnosc", "jakosc"],
}


@pytest.mark.parametrize("header", HEADERS)
def test_a_pvs_is_made_of_all_its_factors(header):
    assert rightly_read(log(HEADERS[header], lambda *cells: cells)) == "at once"


@pytest.mark.parametrize("per_scene", [1, 2, 4])
@pytest.mark.parametrize("header", HEADERS)
def test_a_factor_is_not_pooled_where_subjects_see_only_some_versions(header, per_scene):
    votes = sparse(per_scene, seed=per_scene)
    rows = log(HEADERS[header], lambda *cells: cells, votes)
    assert rightly_read(rows, votes) in ("at once", "asked")


def test_a_factor_that_only_some_scenes_have_is_not_averaged_as_repeats():
    votes = VOTES.copy()
    votes[[scene != "rain" and codec == "av1" for scene, codec, _ in CLIPS]] = np.nan
    header = ["user", "scene", "distance", "bitrate", "rating"]
    rows = log(header, lambda who, a, b, *rest: [who, a, 7.5 if b == "av1" else 15, *rest], votes)
    assert rightly_read(rows, votes) in ("at once", "asked")


def test_several_scales_in_a_bare_file_per_viewer_are_no_panel():
    others = np.random.default_rng(6).integers(1, 6, (16, 48, 4))
    files = {
        f"user{who}/log": [
            [at // 6 + 1, 10 + at % 6, VOTES[at, who], *others[who, at]] for at in range(48)
        ]
        for who in SUBJECTS
    }
    assert rightly_read(files) == "asked"


@pytest.mark.parametrize("seed", range(6))
def test_the_trials_number_is_no_pvs_where_clips_hardly_differ(seed):
    votes = np.random.default_rng(seed).integers(2, 5, VOTES.shape).astype(float)
    turns = itertools.cycle(range(1, 49))
    header = ["Observer", "Material", "Opinion", "Trial"]
    rows = log(header, lambda who, *clip: [who, str(clip[:3]), clip[3], next(turns)], votes)
    assert rightly_read(rows, votes) == "at once"


def test_sessions_that_each_have_their_own_scenes_hold_no_repeats():
    def row(who, scene, codec, rate, vote):
        return [who, scene, f"{codec} {rate}", vote, SCENES.index(scene) + 1]

    rows = log(["Subject", "Title", "Condition", "Score", "Session"], row)
    assert rightly_read(rows) == "at once"


def test_a_subject_who_votes_1_2_3_4_is_no_counter():
    votes = np.array([[2, 1, 1, 1], [2, 2, 3, 2], [4, 3, 3, 4], [5, 4, 4, 5]], float)
    rows = [
        ["File", "Ann", "Ben", "Cy", "Di"],
        *([f"{n}.mp4", *row] for n, row in enumerate(votes)),
    ]
    assert rightly_read(rows, votes) == "at once"


def test_faulty_cells_under_a_dimensions_name_are_errors_and_no_reason_to_read_another_column():
    rows = [["pvs", "comfort", "2"], ["a", "x", 3], ["b", 9, 4]]
    reading = read(rows, Settings(method="acr", dimensions=("comfort",)))
    assert {one.code for one in reading.findings} == {"not-a-vote", "vote-off-scale"}


def test_votes_that_cross_a_group_by_chance_are_kept():
    votes = VOTES[:, :8].copy()
    votes[[0, 20]] = [3, 4, 4, 3, 4, 3, 3, 4]
    header = ["Subject", "Gender", *(f"{scene}_{codec}_{rate}" for scene, codec, rate in CLIPS)]
    rows = [header, *([who + 1, "mmffmmff"[who], *votes[:, who]] for who in range(8))]
    assert rightly_read(rows, votes) == "at once"


def test_a_header_that_counts_five_subjects_is_no_row_of_votes():
    rows = [["Title", 1, 2, 3, 4, 5, "CI"]]
    rows += [[f"{clip}", *VOTES[at, :5], 0.1 + at / 99] for at, clip in enumerate(CLIPS)]
    assert rightly_read(rows, VOTES[:, :5]) == "at once"


@pytest.mark.parametrize("hint", ["a model's scores", "composed names", "a banner"])
def test_what_stands_beside_the_votes_tells_which_way_round_a_narrow_test_is(hint):
    votes = np.random.default_rng(4).integers(2, 5, (12, 16)).astype(float)
    names = [f"{a}_{b}_{c}" for a, b, c in CLIPS] if hint == "composed names" else range(101, 113)
    rows = [["Title", *range(1, 17)], *([names[at], *row] for at, row in enumerate(votes))]
    if hint == "a model's scores":
        rows = [[*row, 30.5 + at if at else "PSNR"] for at, row in enumerate(rows)]
    if hint == "a banner":
        rows.insert(0, ["", "ACR - Observers"])
    assert rightly_read(rows, votes) == "at once"


def test_a_column_made_from_the_vote_is_no_factor():
    header = [*HEADERS["known"], "verdict", "normalised_rating"]
    rows = log(header, lambda *cells: [*cells, "ok" if cells[-1] > 2 else "no", cells[-1] / 5])
    assert rightly_read(rows) == "at once"


def test_a_condition_between_subjects_is_not_pooled_quietly():
    rows = [["user", "video", "ekran", "rating"]]
    for who, at in itertools.product(SUBJECTS, range(48)):
        vote = max(VOTES[at, who] - who % 2, 1)
        rows.append([f"u{who}", f"clip{at}.mp4", ["maly", "duzy"][who % 2], vote])
    condition = answer(finding(read(rows), "column-unclear"), "is a condition")
    assert len(votes_of(rows, **condition).stimuli) == 96


def test_a_second_rating_scale_is_not_dropped_quietly():
    rows = log([*HEADERS["foreign"], "ostrosc"], lambda *cells: [*cells, min(cells[-1] + 1, 5)])
    reading = read(rows)
    assert reading.votes is None
    both = votes_of(rows, **answer(reading.findings[0], "Each column is a dimension"))
    assert both.dimensions == ("jakosc", "ostrosc")


def test_columns_headed_as_scores_beside_a_row_per_subject_may_be_the_pvss():
    header = ["ParticipantID", "Clicks", *(f"{a}-{b} Score" for a in "QR" for b in "HML")]
    rows = [header, *([who + 1, 7 + who % 9, *VOTES[:6, who]] for who in SUBJECTS)]
    assert rightly_read(rows, VOTES[:6]) in ("at once", "asked")


@pytest.mark.parametrize("blank", [False, True])
def test_votes_and_their_subjects_may_be_lists_in_cells(blank):
    votes = sparse(4, seed=5) * 20
    rows = [["signal", "condition", "ratings", "participant_ids", "file"]]
    for at, (scene, codec, rate) in enumerate(CLIPS):
        who = np.flatnonzero(~np.isnan(votes[at]))
        file = "" if blank and rate == 500 else f"{scene}/{codec}_{rate}.wav"
        rows.append([scene, f"{codec} {rate}", votes[at, who].tolist(), who.tolist(), file])
    assert rightly_read(rows, votes, "samviq") == "at once"


@pytest.mark.parametrize("headings", [("userID", "conditions", "ratings"), ("zaq", "kex", "vuj")])
@pytest.mark.parametrize("as_json", [False, True])
def test_a_subjects_row_may_list_its_pvss_beside_its_votes(headings, as_json):
    votes = sparse(4, seed=5)
    seen = [np.flatnonzero(~np.isnan(column)) for column in votes.T]
    rows = [[f"w{who}", at.tolist(), votes[at, who].tolist()] for who, at in enumerate(seen)]
    records = json.dumps([dict(zip(headings, row, strict=True)) for row in rows]).encode()
    reached = rightly_read(records if as_json else [headings, *rows], votes)
    assert reached == "at once" or (reached, headings[0]) == ("asked", "zaq")


def test_anonymous_votes_keep_their_factors_apart():
    seconds = itertools.count(2.5, 0.01)
    header = ["scene", "codec", "bitrate", "rating", "seconds"]
    rows = log(header, lambda who, *cells: [*cells, round(next(seconds), 2)])
    assert len(votes_of(rows).stimuli) == 48


def test_a_rescaled_copy_of_the_vote_is_no_second_scale():
    header = [*HEADERS["known"], "normalised_rating"]
    rows = log(header, lambda *cells: [*cells[:-1], 15 * cells[-1], 20 * cells[-1] - 3])
    assert rightly_read(rows, 15 * VOTES, "samviq") == "at once"


@pytest.mark.parametrize("slip", ["anna", "Anna.", "Ａnna"])
def test_a_subject_spelt_in_two_ways_gets_a_warning(slip):
    rows = log(HEADERS["known"], lambda who, *cells: ["Anna" if who == 1 else who, *cells])
    rows[1][0] = slip
    assert slip in finding(read(rows), "names-alike").message


def test_a_clip_that_some_got_in_another_format_gets_a_warning():
    def row(who, scene, codec, rate, vote):
        return [who, f"{scene}_{codec}_{rate}.{'mp4' if who % 2 else 'webm'}", vote]

    assert "ending" in finding(read(log(["user", "url", "vote"], row)), "names-alike").message


def test_a_file_name_that_some_rows_lack_gives_way_to_the_factors():
    header = ["user", "source", "condition", "file", "rating"]

    def row(who, scene, codec, rate, vote):
        return [who, scene, f"{codec} {rate}", f"{scene}_{codec}_{rate}.mp4" * (rate > 500), vote]

    assert rightly_read(log(header, row)) == "at once"


def test_a_log_per_viewer_without_a_header_is_no_panel():
    files = {
        f"viewer{who}.csv": [
            [
                20310101,
                103000 + 977 * at + who,
                9000 + 131 * at,
                VOTES[at, who],
                1.1 + at / 17,
                *clip,
            ]
            for at, clip in enumerate(CLIPS)
        ]
        for who in SUBJECTS
    }
    assert rightly_read(files) == "at once"


def test_subjects_named_like_statistics_and_a_scene_named_train_are_kept():
    people = ["Max", "Nan", "Dev", "Anna", "Min", "Ben", "Sd", "Emil"]
    rows = [["Scene", "Codec", "Bitrate", *people]]
    rows += [[*clip, *VOTES[at, :8]] for at, clip in enumerate(CLIPS)]
    assert rightly_read(rows, VOTES[:, :8]) == "at once"


def test_a_narrow_range_test_with_no_telling_heading_is_asked_about():
    rng = np.random.default_rng(2)
    votes = (
        3 + rng.normal(0, 0.15, (20, 1)) + rng.normal(0, 0.45, 18) + rng.normal(0, 0.6, (20, 18))
    )
    votes = np.clip(np.round(votes), 1, 5)
    rows = [
        ["zaq", *(f"k{n}" for n in range(18))],
        *([n + 101, *row] for n, row in enumerate(votes)),
    ]
    assert rightly_read(rows, votes) == "asked"


def test_a_bare_matrix_has_a_row_per_pvs_and_offers_the_other_way_round():
    rows = VOTES.T.tolist()
    assert is_right(votes_of(rows), VOTES.T)
    turned = answer(finding(read(rows), "layout-assumed"), "Each row is a subject")
    assert is_right(votes_of(rows, **turned), VOTES)


def test_a_choice_has_its_counts_and_its_picture_and_needs_no_second_answer():
    rows = log([*HEADERS["foreign"], "ostrosc"], lambda *cells: [*cells, min(cells[-1] + 1, 5)])
    rows[5][4] = -1
    choices = read(rows).findings[0].choices
    assert 2 <= len(choices) <= 8
    assert "48 PVSs, from “scena”, “kodek” and “przeplywnosc”" in choices[0].label
    assert "16 subjects, from “kto”" in choices[0].label
    assert all(one.picture and read(rows, **one.options).votes is not None for one in choices)


def test_a_hidden_reference_under_another_name_is_offered():
    rows = log(
        ["user", "src", "hrc", "vote"], lambda who, a, b, c, vote: [who, a, f"{b}@{c}", vote]
    )
    best = finding(read(rows, "acr-hr"), "reference-unclear").choices[0]
    assert best.options == {"hidden_reference": ["av1@8000"]}
    named = votes_of(rows, "acr-hr", **best.options)
    assert sorted(one.src for one in named.stimuli if one.hrc == "0") == sorted(SCENES)
