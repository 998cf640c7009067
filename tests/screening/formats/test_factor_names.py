"""The names imitate the styles of public codec studies."""

from itertools import product

import pytest

from screening.formats.name_factors import factors_in

ALL = {"bitrate": 750, "resolution": 360, "fps": 59.94, "codec": "h264"}


@pytest.mark.parametrize(
    ("name", "source", "factors"),
    [
        ("ball_game_8bit_750kbps_360p_59.94fps_h264.mkv", "ball_game_8bit", ALL),
        ("Dream_SDR_8s_3840x2160_8_750kbps_360p_59.94fps_h264", "Dream_SDR_8s_3840x2160_8", ALL),
        ("fr-041_3840x2160_60p_4_750k_360p_59.94fps_h264.mp4", "fr-041_3840x2160_60p_4", ALL),
        ("H.264-640x360-5994fps-0.75Mbps-park.mp4", "park", ALL),
        ("h264/360p59.94/park 750 kbps.mp4", "park", ALL),
        ("D:\\clips\\park\\H264_640x360@59.94_750K.mp4", "park", ALL),
        ("park_4k_750k.mp4", "park", {"resolution": 2160, "bitrate": 750}),
        ("park_UHD_5M.mp4", "park", {"resolution": 2160, "bitrate": 5000}),
        ("park_1080i25_1p5Mbps.ts", "park", {"resolution": "1080i", "fps": 25, "bitrate": 1500}),
        (
            "Drive_1920x1080_50_VTM_QP32.yuv",
            "Drive",
            {"resolution": 1080, "codec": "vtm", "qp": 32},
        ),
        ("doll_crf_23_120fps.webm", "doll", {"crf": 23, "fps": 120}),
        ("videoSRC01_1280x720_30_qp_07.264", "videoSRC01", {"resolution": 720, "qp": 7}),
        ("park_libaom-av1_br300k.mp4", "park", {"codec": "libaomav1", "bitrate": 300}),
        ("marathon_10k_x265_2000k.mp4", "marathon_10k", {"codec": "x265", "bitrate": 2000}),
    ],
)
def test_a_name_gives_the_terms_that_have_a_unit_or_a_keyword(name, source, factors):
    assert factors_in([name]) == [factors | {"source": source}]


@pytest.mark.parametrize(
    "names",
    [
        ["Bunny_20_288_375.yuv", "Bunny_30_384_550.yuv", "Bunny_25fps.yuv"],
        ["hd1_src01_hrc00.v1.avi", "hd1_src01_hrc01.v1.avi"],
        ["marathon_10k.mp4", "park.mp4", "crowd.mp4"],
        ["rhythm_1.mp4", "havoc_2.mp4", "walk_5m.mp4", "50pence.mp4"],
        ["speech_48k.wav", "speech_16k.wav"],
    ],
)
def test_names_that_state_no_factor_give_none(names):
    assert factors_in(names) == [{}] * len(names)


def test_8k_is_a_rate_among_low_rates():
    found = factors_in([f"talk_{rate}k.3gp" for rate in (8, 16, 32, 64)])
    assert [one["bitrate"] for one in found] == [8, 16, 32, 64]


def test_a_reference_has_its_source_and_no_rate():
    coded = [f"{src}_{rate}k_hevc.mp4" for src in ("cut_1", "cut_13") for rate in (500, 900, 2000)]
    references = ["cut_1.yuv", "Cut_13_original_4k.yuv", "other_ref.yuv"]
    sources = [{"source": name} for name in ("cut_1", "cut_13", "other")]
    assert factors_in(coded + references)[6:] == sources


def test_one_codec_gets_one_spelling_and_an_encoder_stays_apart():
    names = [f"park_{codec}_500k.mp4" for codec in ("HEVC", "H.265", "h265", "x265")]
    assert [one["codec"] for one in factors_in(names)] == ["hevc", "hevc", "hevc", "x265"]


@pytest.mark.parametrize("form", ["{}_{}_{}k.mp4", "{0}_{2}k_{1}.mp4", "{0}_x264_{1}_{2}k_final"])
def test_an_unknown_word_that_every_source_varies_is_a_variant(form):
    cells = list(product(("park", "big_crowd"), ("fast", "slow"), (500, 1000)))
    found = factors_in([form.format(*cell) for cell in cells])
    assert [(one["source"], one["variant"], one["bitrate"]) for one in found] == cells


@pytest.mark.parametrize("sources", [("a_1", "a_2", "b_1", "b_2"), ("a_x", "a_y", "b_x", "c_z")])
def test_numbered_or_uneven_stems_stay_whole(sources):
    found = factors_in([f"{source}_500k.mp4" for source in sources])
    assert found == [{"bitrate": 500, "source": source} for source in sources]


def test_the_source_may_stand_last():
    cells = list(product(("Wide_Park", "Game5_P2", "Roses"), ("av1", "vvc"), (1000, 5000)))
    for form, reference in (
        ("2560_1440_{2}K_{1}_{0}.mkv", "3840_2160_original_Wide_Park.mkv"),
        ("test1_{1}_{2}k_{0}.mp4", "test1_ref_Wide_Park.mp4"),
    ):
        *found, last = factors_in([*(form.format(*cell) for cell in cells), reference])
        assert [(one["source"], one["codec"], one["bitrate"]) for one in found] == cells
        assert (last["source"], "codec" in last) == ("Wide_Park", False)


@pytest.mark.parametrize("form", ["{0}_{1}_{2}k", "{1}_{0}_{2}k", "{0}.y4m_pass2_{2}k_{1}"])
def test_a_word_in_the_place_of_a_known_codec_is_a_codec(form):
    cells = list(product(("park", "big_crowd"), ("av1", "netfm", "netrt"), (500, 1000)))
    found = factors_in([form.format(*cell) for cell in cells])
    assert [dict(zip(("source", "codec", "bitrate"), cell, strict=True)) for cell in cells] == found


def test_rate_points_are_variants_and_what_goes_with_a_codec_is_none():
    cells = list(product(("S01", "S02"), (("Codec1", "HM"), ("Codec2", "AV1")), (1, 2)))
    names = [f"{s}_60fps_10bit_420p_{a}_{b}_R{r}_QP{30 + r}.yuv" for s, (a, b), r in cells]
    expected = {"fps": 60, "codec": "av1", "qp": 32, "variant": "R2", "source": "S02"}
    assert factors_in(names)[-1] == expected


def test_stems_that_vary_within_a_known_src_are_no_sources():
    cells = list(product(("park", "crowd"), ("H", "L"), (720, 1080)))
    found = factors_in([f"{level}_{size}p" for _, level, size in cells], [src for src, *_ in cells])
    assert found == [{"resolution": size, "variant": level} for _, level, size in cells]


def test_4k_stays_4k_beside_sizes_whose_lines_are_unknown():
    found = factors_in([f"car_{size}K_QP22" for size in (2, 4, 6)])
    assert [one["resolution"] for one in found] == ["2k", "4k", "6k"]
