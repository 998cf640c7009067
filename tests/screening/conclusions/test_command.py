import subprocess
import sys
from itertools import product

import numpy as np
import pytest

from tests.screening.conclusions.studies import codec_clips, codec_csv, true_quality
from tests.screening.helpers import codes, run, run_json


@pytest.fixture
def write(tmp_path):
    def written(text, name="study.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


def score_lines(line, sign=1):
    for clip in codec_clips():
        codec, rate = clip.factors.values()
        score = sign * true_quality(rate, 0.6 if codec == "new" else 1)
        yield line.format(pvs=clip.pvs, src=clip.src, codec=codec, rate=rate, score=score) + "\n"


def test_with_nothing_set_both_commands_lead_with_the_saving(write):
    file = write(codec_csv())
    result = run_json("compare", file)
    assert (result["by"], result["rate"], result["anchor"]) == ("codec", "bitrate_kbps", "old")
    assert result["bd"][-1]["low"] < -40 < result["bd"][-1]["high"]
    assert result["summary"].startswith("new needs ")
    assert run("compare", file).stdout.splitlines()[0] == result["conclusion"]
    assert run("screen", file).stdout.splitlines()[2] == result["conclusion"]
    screened = run_json("screen", file)
    assert screened["stimuli"][0]["factors"] == {"codec": "old", "bitrate_kbps": 500}


def test_screen_concludes_without_scipy_or_pandas(write):
    script = (
        "import sys; from vqeg_portal.cli import main;"
        "main(['screen', sys.argv[1]], standalone_mode=False);"
        "sys.exit(bool({'scipy', 'pandas'} & set(sys.modules)))"
    )
    ran = subprocess.run([sys.executable, "-c", script, write(codec_csv())], capture_output=True)
    assert (ran.returncode, b"less bitrate" in ran.stdout) == (0, True)


def test_hrcs_are_the_default_where_the_file_numbers_them(write):
    header, *rows = codec_csv().splitlines()
    lines = [f"hrc,{header}", *(f"{at % 10 + 1},{row}" for at, row in enumerate(rows))]
    file = write("\n".join(lines))
    result = run_json("compare", file)
    assert (result["by"], len(result["pairs"]), result["bd"]) == ("hrc", 45, [])
    assert result["levels"][0]["label"] == "HRC 1 (old, bitrate_kbps 500)"
    assert "savings-possible" in codes(result)
    assert run_json("compare", file, "--rate", "bitrate_kbps")["by"] == "codec"
    assert "old, bitrate_kbps 500" in run("screen", file).stdout


@pytest.mark.parametrize(
    ("header", "line", "sign", "flags"),
    [
        ("src,codec,bitrate,mos", "{src},{codec},{rate},{score}", 1, []),
        ("video_name,MOS,CI", "{pvs},{score},0.2", 1, []),
        ("scene;encoder;rate;PSNR", "{src};{codec};{rate} kbps;{score}", 1, ["--score=psnr"]),
        ("src,codec,kbps,dmos", "{src},{codec},{rate},{score}", -1, ["--lower-is-better"]),
    ],
)
def test_a_table_of_scores_gives_savings_without_an_interval(write, header, line, sign, flags):
    result = run_json("compare", write("".join([f"{header}\n", *score_lines(line, sign)])), *flags)
    assert result["conclusion"] == "new needs 40% less bitrate than old for the same quality."
    assert result["pairs"][0]["p"] is None


def test_faulty_votes_beside_a_mos_are_not_taken_for_a_table_of_scores(write):
    header, first, *rows = codec_csv().splitlines()
    lines = [f"{header},MOS", f"{first[:-1]}77,3.5", *(f"{row},3.5" for row in rows)]
    ran = run("compare", write("\n".join(lines)), "--json")
    assert (ran.exit_code, "vote-off-scale" in ran.stdout) == (1, True)


def test_an_unknown_factor_ends_with_the_choices(write):
    ran = run("compare", write(codec_csv()), "--by", "colour")
    assert (ran.exit_code, "hrc, src, codec, bitrate_kbps" in ran.stdout) == (1, True)


def test_a_study_whose_factors_stand_only_in_its_names_gives_each_codecs_saving(write):
    random, needs = np.random.default_rng(0), {"hevc": 0.6, "h264": 1, "vp9": 0.7}
    ladder = [(500, 360, 0), (1000, 360, 0), (1000, 720, 1), (2500, 720, 0), (2500, 1080, 1)]
    ladder += [(6000, 1080, 0), (6000, 2160, 0.5)]
    lines = ["video_name," + ",".join(f"user{at + 1}" for at in range(26))]
    for src, fps in (("ball_game_8s", 59.94), ("bunny_8bit_3840x2160", 60.0), ("cut_13", 59.94)):
        clips = {f"{src}_original.mkv": 4.7}
        for (codec, share), (rate, size, loss) in product(needs.items(), ladder):
            name = f"{src}_{rate * random.uniform(0.98, 1.02):.0f}kbps_{size}p_{fps}fps_{codec}.mp4"
            clips[name] = true_quality(rate, share) - loss
        for name, quality in clips.items():
            votes = np.clip(np.round(quality + random.normal(0, 0.45, 26)), 1, 5).astype(int)
            lines.append(",".join([name, *map(str, votes)]))
    result = run_json("compare", write("\n".join(lines)))
    means = {row["test"]: row["rate_percent"] for row in result["bd"] if row["src"] is None}
    assert (result["anchor"], means) == ("h264", pytest.approx({"hevc": -40, "vp9": -30}, abs=6))
    assert [pair["matches"] for pair in result["pairs"]] == [21] * 3
    assert {"near-rates", "best-at-rate"} <= set(codes(result))
