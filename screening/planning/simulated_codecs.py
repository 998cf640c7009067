"""A simulated codec study, whose factors stand only in its clips' names. The model is our own."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from screening.planning.simulated import simulated_votes
from screening.votes import Stimulus, Votes

SOURCES = ("harbour", "meadow", "crowd", "lecture")
RATES = (400, 1000, 2500, 6000, 15000)
NEEDS = {"h264": 1.0, "av1": 0.6}


def simulated_codec_study(
    sources: Sequence[str] = SOURCES,
    needs: Mapping[str, float] = NEEDS,
    rates: Sequence[int] = RATES,
    seed: int = 0,
) -> Votes:
    """Simulate 24 subjects' ACR votes on each source through each codec at each rate.

    Quality rises from 1 to 5 as a logistic function of the logarithm of the rate.

    Args:
        sources: Their names. Each needs a little more rate than the one before.
        needs: For each codec, the share of the rate that it needs for a given quality.
        rates: In kbit/s.
        seed: The same seed gives the same votes.

    Returns:
        Votes on clips named like "harbour_av1_400k.mp4", which state no SRC, HRC or factors.
    """
    halfway = dict(zip(sources, np.geomspace(1500, 3500, len(sources)), strict=True))
    clips = [(source, codec, rate) for source in sources for codec in needs for rate in rates]
    quality = [1 + 4 / (1 + halfway[source] * needs[codec] / rate) for source, codec, rate in clips]
    votes = simulated_votes(srcs=1, hrcs=len(clips), quality=np.array(quality), seed=seed)
    names = (f"{source}_{codec}_{rate}k.mp4" for source, codec, rate in clips)
    return replace(votes, stimuli=tuple(map(Stimulus, names)))
