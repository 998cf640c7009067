"""Simulated tables as papers print them. The new codec always saves 40%."""

import pandas as pd
import pytest

from screening.conclusions.comparing import compare_scores
from screening.conclusions.score_tables import read_scored
from screening.formats import InputFile
from screening.formats.plain_tables import read_table
from screening.settings import Settings
from tests.screening.conclusions.studies import true_quality


def table():
    rows = [
        (src, codec, rate * harder, true_quality(rate, needs))
        for src, harder in (("park", 1), ("crowd", 3))
        for codec, needs in (("old", 1), ("new", 0.6))
        for rate in (500, 1000, 2000, 4000)
    ]
    return pd.DataFrame(rows, columns=["src", "codec", "kbps", "mos"])


def compared(frame):
    file = InputFile("scores.csv", frame.to_csv(index=False).encode())
    return compare_scores(read_scored([read_table(file)], Settings()))


def severities(result):
    return {finding.code: finding.severity for finding in result.findings}


SPELLINGS = {
    "sequence": lambda t: t.rename(columns={"src": "sequence"}),
    "video": lambda t: t.rename(columns={"src": "video"}),
    "falling DMOS": lambda t: t.assign(dmos=100 - 20 * t.pop("mos")),
    "DMOS beside MOS": lambda t: t.assign(dmos=5 - t["mos"]),
    "thousands": lambda t: t.assign(kbps=t["kbps"].map("{:,}".format)),
    "steps first": lambda t: pd.concat([pd.Series([1, 2, 3, 4] * 4, name="rate"), t], axis=1),
    "audio first": lambda t: pd.concat([(t["kbps"] ** 0.5).rename("audio_bitrate"), t], axis=1),
    "target first": lambda t: pd.concat([(t["kbps"] ** 0.5).rename("target_bitrate"), t], axis=1),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_saving_does_not_depend_on_how_the_table_is_written(spelling):
    assert compared(SPELLINGS[spelling](table())).bd[-1]["rate_percent"] == pytest.approx(-40)


def test_sources_that_nothing_states_draw_a_warning():
    nameless = table().drop(columns="src").assign(kbps=[500, 1000, 2000, 4000] * 4)
    assert severities(compared(nameless))["best-at-rate"] == "warning"


def test_two_experiments_hrcs_of_one_number_are_two_conditions():
    rows = [(code, src, hrc, 3 + hrc / 2) for code in "AB" for src in (1, 2) for hrc in (1, 2)]
    result = compared(pd.DataFrame(rows, columns=["experiment", "src", "hrc", "dmos"]))
    assert [row["level"] for row in result.levels] == ["1 of A", "2 of A", "1 of B", "2 of B"]
    assert severities(result)["table-of-scores"] == "warning"
