import json
from itertools import product

import numpy as np
import pytest

from screening.evaluation.breakdown import break_down
from screening.evaluation.judging import evaluate_model
from screening.evaluation.ranking import rank
from tests.screening.helpers import run, run_json

CLIPS = list(product((1, 2, 3), ("h264", "hevc"), (4000, 500, 1000, 2000)))


def quality(src, rate):
    return np.log2(rate / 200) + src / 10


@pytest.fixture
def files(tmp_path):
    """The model `biased` overrates HEVC by a point."""
    scores, models = ["pvs,src,hrc,mos,mos_sd,n,Genre"], ["pvs,biased,fair"]
    for at, (src, codec, rate) in enumerate(CLIPS):
        name, mos = f"scene{src}_{codec}_{rate}k.mp4", quality(src, rate)
        genre = ("sport", "news", "")[src - 1]
        scores.append(f"{name},{src},{at % 8 + 1},{mos},0.6,24,{genre}")
        models.append(f"{name},{mos + (codec == 'hevc')},{mos}")
    for name, lines in (("scores.csv", scores), ("models.csv", models)):
        (tmp_path / name).write_text("\n".join(lines))
    return tmp_path / "scores.csv", tmp_path / "models.csv"


def test_a_factor_from_the_clips_names_shows_which_codec_a_model_overrates(files):
    found = run_json("evaluate", *files, "--by", "codec")
    older, newer = found["breakdown"]["levels"]
    fair, biased = newer["models"]
    assert (newer["level"], fair["name"], fair["rank"], biased["rank"]) == ("hevc", "fair", 1, 2)
    assert (fair["n"], fair["rmse"], fair["spearman"]) == pytest.approx((12, 0, 1), abs=1e-9)
    assert biased["bias"] > 0.3 and older["models"][1]["bias"] == pytest.approx(-biased["bias"])
    squares = 12 * (biased["rmse"] ** 2 + older["models"][1]["rmse"] ** 2)
    assert squares == pytest.approx(20 * found["models"][0]["rmse"] ** 2)
    assert "Models by codec" in run("evaluate", *files, "--by", "codec").stdout


@pytest.mark.parametrize(
    ("by", "levels", "codes"),
    [
        ("SRC", ["1", "2", "3"], []),
        ("hrc", list("12345678"), ["level-too-small"]),
        ("bitrate", [500, 1000, 2000, 4000], []),
        ("genre", ["sport", "news"], ["level-unknown"]),
    ],
)
def test_ids_names_and_columns_give_the_levels(files, by, levels, codes):
    found = run_json("evaluate", *files, "--by", by)["breakdown"]
    assert [level["level"] for level in found["levels"]] == levels
    assert [finding["code"] for finding in found["findings"]] == codes


def test_an_unknown_factor_is_an_error_that_names_the_known_ones(files):
    ran = run("evaluate", *files, "--by", "colour", "--json")
    (finding,) = json.loads(ran.stdout)["findings"]
    assert (ran.exit_code, finding["code"]) == (1, "factor-unknown")
    assert "codec" in finding["fix"] and "mos" not in finding["fix"]


def test_two_experiments_src_1_are_two_levels():
    ids = [
        {"experiment": code, "src": src, "hrc": hrc}
        for code, src, hrc in product("AB", "12", "123")
    ]
    scored = [clip | {"mos": 1 + at / 3} for at, clip in enumerate(ids)]
    outputs = [clip | {"output": at**2} for at, clip in enumerate(ids)]
    results = rank([evaluate_model("M", outputs, scored, "mos").to_result()])
    levels = break_down(results, scored, "src").levels
    assert [level["level"] for level in levels] == ["A SRC 1", "A SRC 2", "B SRC 1", "B SRC 2"]
