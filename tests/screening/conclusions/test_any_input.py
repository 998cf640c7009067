import json
import random
import re
from pathlib import Path

import numpy as np

from screening.findings import errors_in
from screening.formats.name_factors import factors_in
from screening.votes import Stimulus
from tests.screening.conclusions.studies import compared

REPOSITORY = Path(__file__).parents[3]
RATES = [0, -5, 1e-300, 1, 100, 101, 500, 2000, 1e99, "5 Mbps", "high", None]
NAMES = ["park", "1", "ref", "x264", "4k", "0k", "750k", "qp0", "1080p", ".yuv", "/", "", "é", "_"]


def any_clip(draw, number):
    levels = {"codec": draw.choice(["a", "b", 3, None]), "bitrate": draw.choice(RATES)}
    factors = {name: level for name, level in levels.items() if level is not None}
    ids = draw.choice(["1", "1", "2", None]), draw.choice(["0", "1", None])
    return Stimulus(str(number), *ids, factors=factors)


def test_any_design_gives_figures_or_findings_and_never_nan():
    draw, generator, outcomes = random.Random(0), np.random.default_rng(0), set()
    for _ in range(300):
        clips = [any_clip(draw, number) for number in range(draw.choice([1, 3, 12, 40]))]
        table = generator.integers(1, draw.choice([2, 6]), (len(clips), draw.choice([1, 2, 6])))
        table = np.where(generator.random(table.shape) < draw.choice([0, 0.6]), np.nan, table)
        settings = {
            "method": draw.choice(["acr", "acr", "acr-hr", "dscqs"]),
            "estimator": draw.choice(["mean", "bias-removed", "subject-model"]),
            "common_src": draw.choice([(), ("2",)]),
        }
        by = draw.choice([None, None, "codec", "src", "hrc", "bitrate"])
        result = compared(clips, table, settings, by=by, rate=draw.choice([None, "bitrate"]))
        json.dumps(result.to_json(), allow_nan=False)
        assert not re.search(r"\b(nan|inf|None)\b", result.summary)
        assert bool(errors_in(result.findings)) != bool(result.levels)
        outcomes.add((bool(result.levels), any(row["low"] for row in result.bd)))
    assert outcomes == {(False, False), (True, False), (True, True)}


def test_any_names_give_a_factor_table():
    draw = random.Random(0)
    for _ in range(500):
        names = [
            draw.choice("_-. ").join(draw.choices(NAMES, k=draw.randint(1, 4)))
            for _ in range(draw.randint(1, 6))
        ]
        found = factors_in(names, draw.choice([(), draw.choices("ab", k=len(names))]))
        assert len(found) == len(names)
        assert all(level != "" for own in found for level in own.values())


def test_the_manual_lists_every_finding():
    sources = "".join(f.read_text() for f in (REPOSITORY / "screening/conclusions").glob("*.py"))
    manual = "".join(page.read_text() for page in (REPOSITORY / "docs").glob("*.md"))
    codes = set(re.findall(r'Finding\(\s*"([a-z-]+)"', sources))
    assert len(codes) > 20
    assert [code for code in codes if f"`{code}`" not in manual] == []
