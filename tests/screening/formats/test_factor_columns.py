import numpy as np
import pandas as pd
import pytest

from screening.formats import InputFile, ReadOptions, read_votes
from screening.formats.writers import votes_csv
from screening.settings import Settings
from screening.votes import Stimulus, Votes
from tests.screening.conclusions.studies import codec_clips, codec_table

CLIPS = codec_clips()
TABLE = codec_table(CLIPS).astype(int)
EXPECTED = [clip.factors for clip in CLIPS]


def described(**more):
    rows = [{"pvs": f"clip{at}.mp4", "src": c.src, **c.factors} for at, c in enumerate(CLIPS)]
    return pd.DataFrame(rows).assign(**more)


def wide(**more):
    return described(**more).join(pd.DataFrame(TABLE).add_prefix("viewer"))


def long(**more):
    clips = described(**more)
    return wide(**more).melt(list(clips), var_name="subject", value_name="vote")


def read(*frames, **options):
    texts = (frame.to_csv(index=False).encode() for frame in frames)
    files = [InputFile(f"{at}.csv", text) for at, text in enumerate(texts)]
    reading = read_votes(files, Settings(), ReadOptions(**options))
    assert reading.votes is not None, reading.findings
    return reading


def factors(reading):
    return [clip.factors for clip in reading.votes.stimuli]


@pytest.mark.parametrize("table", [wide(), long(), long().drop(columns="pvs")])
def test_columns_that_describe_the_clips_are_kept(table):
    reading = read(table)
    assert factors(reading) == EXPECTED
    assert reading.summary.endswith("720 votes; factors: codec, bitrate")


@pytest.mark.parametrize("layout", [wide, long])
def test_what_follows_from_votes_or_tells_of_people_is_no_factor(layout):
    twice = ["Ann Lee", "Bo Kim"] * 15
    table = layout(
        MOS=TABLE.mean(1),
        outcome=25 * TABLE.mean(1) + 10,
        spread=10 + TABLE.std(1),
        liked=100 * (TABLE > 3).mean(1),
        tested_by=twice,
        comments=twice,
        sent=["ann@example.org", "bo@example.org"] * 15,
        day=["2020-01-02", "2020-01-03"] * 15,
        key=np.arange(30) + 100,
        resolution=1080,
    )
    assert factors(read(table)) == EXPECTED


def test_a_column_of_the_subjects_is_no_factor_though_each_group_saw_its_own_clips():
    table = long()
    is_early = table["subject"].str[6:].astype(int) < 12
    table = table.assign(cohort=np.where(is_early, "pupils", "pensioners"), age=20 + 50 * is_early)
    assert factors(read(table[is_early == (table["src"] == "park")])) == EXPECTED


def test_one_subjects_log_gives_only_factors_of_the_design():
    table = long(mood=["calm", "tired", "calm"] * 10)
    assert factors(read(table[table["subject"] == "viewer0"])) == EXPECTED
    assert factors(read(table))[0] == EXPECTED[0] | {"mood": "calm"}


def test_a_file_per_codec_gives_the_codec_and_files_that_disagree_give_none():
    table = wide()
    old, new = (table[table["codec"] == codec] for codec in ("old", "new"))
    assert {one["codec"] for one in factors(read(old, new))} == {"old", "new"}
    other = table.replace("old", "older").rename(columns=lambda name: name.replace("viewer", "s"))
    assert factors(read(table, other))[0] == {"bitrate": 500}


def test_an_ignored_column_is_no_factor():
    reading = read(wide(), column=("ignore=codec",))
    assert reading.summary.endswith("factors: bitrate; ignored: codec")


def test_names_add_nothing_to_columns_that_say_as_much():
    table = wide(pvs=[clip.pvs.replace("_old", "_vp9") for clip in CLIPS])
    assert factors(read(table)) == EXPECTED
    bare = table.drop(columns=["codec", "bitrate"]).replace("_new", "_av1", regex=True)
    assert factors(read(bare))[0] == {"codec": "vp9", "bitrate": 500, "source": "park"}


@pytest.mark.parametrize("dropped", [[], ["src", "codec", "bitrate"]])
def test_exported_votes_read_back_with_their_factors(dropped):
    votes = read(wide(pvs=[clip.pvs for clip in CLIPS]).drop(columns=dropped)).votes
    again = read_votes([InputFile("votes.csv", votes_csv(votes, Settings()))], Settings()).votes
    for before, after in zip(votes.stimuli, again.stimuli, strict=True):
        assert (after.pvs, after.hrc) == (before.pvs, None)
        assert {"source": after.src} | after.factors == {"source": before.src} | before.factors


def test_factors_are_stored_and_votes_without_any_are_stored_as_before():
    votes = read(wide()).votes
    assert [clip.factors for clip in Votes.from_bytes(votes.to_bytes()).stimuli] == EXPECTED
    assert Stimulus("a").to_json() == {"pvs": "a", "src": None, "hrc": None, "against": None}
