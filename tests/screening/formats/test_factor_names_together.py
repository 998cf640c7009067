"""What only a test's names together, or its names beside its columns, can show."""

from itertools import product

import pytest

from screening.formats.name_factors import factors_in, with_all_factors
from screening.formats.name_terms import rate_in
from screening.votes import Stimulus

SOURCES = ("park", "big_crowd", "tree")
CELLS = list(product(SOURCES, ("h264", "hevc"), (500, 1000)))


def read(form, cells, *factors):
    found = factors_in([form.format(*cell) for cell in cells])
    return [tuple(map(one.get, factors)) for one in found]


def settled(form, columns):
    clips = [
        Stimulus(form.format(*cell), factors=columns(at, *cell[1:]))
        for at, cell in enumerate(CELLS)
    ]
    return [clip.factors for clip in with_all_factors(clips)]


@pytest.mark.parametrize(
    ("columns", "added"),
    [
        (lambda at, codec, rate: {"codec": codec}, {"bitrate"}),
        (lambda at, codec, rate: {"bitrate_kbps": rate + at}, {"codec"}),
        (lambda at, codec, rate: {"Encoder": codec, "Datenrate": rate / 1000}, set()),
        (lambda at, codec, rate: {"system": codec[:2], "rate": rate + at}, set()),
        (lambda at, codec, rate: {"step": "low" if rate < 600 else "high"}, {"codec", "bitrate"}),
    ],
)
def test_names_fill_in_what_the_columns_lack(columns, added):
    found = settled("{}_{}_{}k_1080p.mp4", columns)
    for at, (source, codec, rate) in enumerate(CELLS):
        named = {name: {"codec": codec, "bitrate": rate}[name] for name in added}
        assert found[at] == columns(at, codec, rate) | named | {"source": source}


@pytest.mark.parametrize(
    ("form", "sources"),
    [("{}_{}_{}.mp4", [cell[0] for cell in CELLS]), ("{}{}{}.mp4", [None] * len(CELLS))],
)
def test_the_source_is_what_the_columns_leave_of_a_name(form, sources):
    found = settled(form, lambda at, codec, rate: {"method": codec, "bitrate": rate})
    assert [one.get("source") for one in found] == sources


@pytest.mark.parametrize(
    "ladder",
    [
        {"0_5Mbps": 500, "1Mbps": 1000, "1_5Mbps": 1500, "5Mbps": 5000},
        {"1_5M": 1500, "2_0M": 2000},
        {"0_5M": 500, "1_5M": 1500, "2_5M": 2500},
        {"360p_0_75M": 750, "720p_1_5M": 1500, "1080p_4M": 4000},
        {"0,5Mbps": 500, "1,500kbps": 1500},
        {"500k": 500, "1m": 1000, "1.5m": 1500, "2_5m": 2500},
        {"100k_aac_128k": 100, "2000k_aac_128k": 2000},
        {"128k_aac_500k": 500, "128k_aac_2000k": 2000},
        {"crf23_aac_128k": None, "crf30_aac_128k": None},
    ],
)
@pytest.mark.parametrize("sources", [("park", "tree"), ("scene_1", "scene_2")])
def test_rates_are_read_as_the_ladder_means_them(sources, ladder):
    cells = list(product(sources, ladder))
    expected = [(source, ladder[rate]) for source, rate in cells]
    assert read("{}_h264_{}.mp4", cells, "source", "bitrate") == expected


@pytest.mark.parametrize(
    "sources", [("scene_1", "scene_2"), ("scene_0", "scene_1"), ("park", "park_2"), ("walk_5m",)]
)
def test_a_sources_number_is_no_part_of_the_rate(sources):
    cells = list(product(sources, (5, 10)))
    assert read("{}_{}Mbps", cells, "source", "bitrate") == [(s, 1000 * r) for s, r in cells]


def test_a_rate_in_a_column_may_have_a_comma():
    assert list(map(rate_in, ["0,5 Mbit/s", "1,500 kbit/s", "12,2 kbps"])) == [500, 1500, 12.2]


@pytest.mark.parametrize(
    "form",
    [
        "{1}_{0}_{2}k",
        "{0}_{1}_{2}k",
        "clips/{1}/{0}_{2}k",
        "{0}/{1}_{2}k",
        "{0}/{1}/{2}k",
        "{1}/{0}/{2}k",
        "{0}/{1}/enc_{2}k",
    ],
)
@pytest.mark.parametrize(
    ("sources", "systems"),
    [(SOURCES, ("alpha", "beta")), (("park", "tree"), ("anchor", "proposed", "zeta"))],
)
def test_the_system_is_told_from_the_source_wherever_it_stands(form, sources, systems):
    cells = list(product(sources, systems, (500, 1000)))
    assert read(form, cells, "source", "variant", "bitrate") == cells


def test_a_system_may_stand_first_and_the_source_last():
    cells = list(product(SOURCES, ("anchor", "ours"), (500, 1000)))
    assert read("{1}_{2}k_{0}", cells, "source", "variant", "bitrate") == cells


def test_a_folder_is_the_source_where_the_files_name_none():
    assert read("{}/{}/enc_{}kbps.mp4", CELLS, "source", "codec", "bitrate") == CELLS


@pytest.mark.parametrize("form", ["session{1}/{0}_500k", "{0}/{0}_{1}00k", "step{1}/{0}_{1}00k"])
def test_folders_that_only_sort_the_clips_give_nothing(form):
    cells = list(product(SOURCES, (1, 2)))
    assert read(form, cells, "source", "variant") == [(source, None) for source, _ in cells]


def test_two_codec_names_side_by_side_are_one_codec():
    codecs = {"h264": "h264", "lcevc_h264": "lcevc_h264", "HEVC+LCEVC": "lcevc_hevc"}
    codecs |= {"hevc_x265": "x265", "VTM_vvc": "vtm"}
    cells = list(product(SOURCES, codecs))
    assert read("{}_{}_500k", cells, "source", "codec") == [(s, codecs[c]) for s, c in cells]


def test_a_codec_with_one_preset_keeps_it_where_another_has_several():
    systems = [("x264", "fast"), ("x264", "slow"), ("x265", "fast")]
    cells = [(source, *system) for source in SOURCES for system in systems]
    assert read("{}_{}_{}_500k", cells, "source", "codec", "variant") == cells
