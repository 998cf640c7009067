import io

import numpy as np
import pandas as pd
import pytest

from screening.analysis import analyse
from screening.conclusions.comparing import compare
from screening.frames import read_frame, to_frames
from screening.planning.simulated import simulated_votes
from screening.settings import Settings
from tests.screening.conclusions.studies import codec_csv

WIDE = pd.read_csv(io.StringIO(codec_csv()))
CLIP = list(WIDE.columns[:4])
WIDE.loc[0, "viewer3"] = np.nan
LONG = WIDE.melt(CLIP, var_name="subject", value_name="vote")
MOS = WIDE.set_index("video").filter(like="viewer").mean(axis=1).to_dict()


@pytest.mark.parametrize(
    "frame",
    [
        WIDE,
        WIDE.set_index(CLIP),
        LONG.dropna().sample(frac=1, random_state=0),
        LONG.astype({"vote": "Int64", "codec": "category"}),
        LONG.pivot(index="video", columns="subject", values="vote"),
        LONG.pivot(index="subject", columns="video", values="vote"),
        LONG.pivot_table(index="video", columns="subject", values=["vote"]),
        WIDE.set_index("video").rename_axis(None),
    ],
)
def test_a_frame_of_any_shape_gives_its_means_and_the_saving(frame):
    analysis = analyse(read_frame(frame).votes, Settings(rule="none"))
    stimuli = to_frames(analysis)["stimuli"].set_index("pvs")
    assert stimuli["mos"].to_dict() == pytest.approx(MOS)
    tables = to_frames(compare(analysis))
    assert tables["bd"]["rate_percent"].iloc[-1] == pytest.approx(-40, abs=6)
    assert tables["curves"].set_index("pvs")["score"].to_dict() == pytest.approx(MOS)


def test_factors_become_columns():
    stimuli = to_frames(analyse(read_frame(WIDE).votes, Settings()))["stimuli"]
    assert stimuli[CLIP[2:]].equals(WIDE[CLIP[2:]])


def test_choices_give_their_further_tables():
    tables = to_frames(analyse(simulated_votes("2afc"), Settings("2afc")))
    assert {"a", "b", "p"} <= set(tables["pairs"])


@pytest.mark.parametrize("frame", [pd.DataFrame(), WIDE.replace({"viewer1": {3: 77}})])
def test_a_faulty_frame_gives_findings(frame):
    reading = read_frame(frame)
    assert (reading.votes, reading.findings[0].severity) == (None, "error")
