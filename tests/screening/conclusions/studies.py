"""Simulated codec tests, whose true saving is known."""

from dataclasses import replace
from itertools import product

import numpy as np

from screening.analysis import analyse
from screening.conclusions.comparing import compare
from screening.conclusions.options import ComparisonOptions
from screening.settings import Settings
from screening.votes import Stimulus
from tests.screening.helpers import votes_of

RATES = (500, 1000, 2000, 4000, 8000)
SOURCES = ("park", "crowd", "text")


def codec_clips(sources=SOURCES, codecs=("old", "new"), rates=RATES):
    return [
        Stimulus(f"{src}_{codec}_{rate}k.mp4", src, factors={"codec": codec, "bitrate": rate})
        for src, codec, rate in product(sources, codecs, rates)
    ]


def true_quality(rate, needs=1.0):
    """A codec that `needs` 0.6 reaches each quality at 60% of the rate."""
    return 3 + 0.6 * np.log2(rate / needs / 2500)


def codec_table(clips, needs=0.6, subjects=24, seed=0, noise=0.6):
    random = np.random.default_rng(seed)
    quality = [
        true_quality(clip.factors["bitrate"], needs if clip.factors["codec"] == "new" else 1)
        for clip in clips
    ]
    votes = np.c_[quality] + random.normal(0, 0.3, subjects)
    return np.clip(np.round(votes + random.normal(0, noise, votes.shape)), 1, 5)


def codec_csv(clips=None, **more):
    """A wide table with the columns video, source, codec and bitrate_kbps."""
    clips = clips or codec_clips()
    table = codec_table(clips, **more)
    viewers = [f"viewer{at + 1}" for at in range(table.shape[1])]
    rows = [["video", "source", "codec", "bitrate_kbps", *viewers]]
    rows += [
        [clip.pvs, clip.src, *clip.factors.values(), *own.astype(int)]
        for clip, own in zip(clips, table, strict=True)
    ]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def analysed(clips, table, **settings):
    votes = replace(votes_of(table), stimuli=tuple(clips))
    return analyse(votes, Settings(**{"rule": "none"} | settings))


def compared(clips, table, settings=None, **options):
    return compare(analysed(clips, table, **settings or {}), ComparisonOptions(**options))


def codes(comparison):
    return {finding.code for finding in comparison.findings}
