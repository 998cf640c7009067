"""Whatever names an experiment holds, its release is built, verifies, and gives them back."""

import csv
import io
import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from experiments.releases.table_rows import table_rows
from experiments.releases.verification import verify
from screening.formats.writers import table_csv
from screening.planning.simulated import simulated_votes
from screening.votes import Stimulus
from tests.experiments.releases.made import FACTS, files_of, release_of, superset_release
from tests.experiments.releases.odd_texts import STORABLE, VERY_LONG, odd
from tests.screening.labs.simulated import source

PIECES = (*STORABLE, "\0")
CELLS = st.lists(st.sampled_from(PIECES), max_size=3).map(lambda pieces: "x" + "".join(pieces))


@given(st.lists(st.tuples(CELLS, CELLS).map(list), min_size=1), st.sampled_from(",\t"))
def test_a_table_reads_back_as_written_here_and_in_pythons_reader(rows, delimiter):
    content = table_csv(rows[0], rows[1:], delimiter)
    assert table_rows(".csv" if delimiter == "," else ".tab", content) == rows
    assert list(csv.reader(io.StringIO(content.decode(), newline=""), delimiter=delimiter)) == rows


def with_odd_names(votes, draw):
    srcs = {clip.src: odd(draw, f"s{clip.src}", PIECES) for clip in votes.stimuli}
    hrcs = {clip.hrc: odd(draw, f"h{clip.hrc}", PIECES) for clip in votes.stimuli} | {"0": "0"}
    clips = [
        Stimulus(odd(draw, clip.pvs, PIECES), srcs[clip.src], hrcs[clip.hrc])
        for clip in votes.stimuli
    ]
    names = [odd(draw, name, PIECES) for name in ("codec", "rate", "size")]
    for at, clip in enumerate(clips):
        levels = (odd(draw, "av1", PIECES), float(at % 5), clip.hrc)
        clips[at] = replace(clip, factors=dict(zip(names, levels, strict=True)))
    clips[1] = replace(clips[1], pvs=draw.choice(VERY_LONG))
    labels = [odd(draw, "north", PIECES), odd(draw, "south", PIECES) + draw.choice(VERY_LONG)]
    return replace(
        votes,
        stimuli=tuple(clips),
        subjects=tuple(replace(one, lab=draw.choice(labels)) for one in votes.subjects),
        dimensions=tuple(odd(draw, name, PIECES) for name in votes.dimensions),
    )


@pytest.mark.parametrize(
    ("seed", "method", "dimensions"),
    [(0, "acr-hr", ()), (1, "acr", ("depth", "comfort")), (2, "ccr", ()), (3, "2afc", ())],
)
def test_a_release_with_odd_names_and_texts_verifies(seed, method, dimensions):
    draw = random.Random(seed)
    panel = simulated_votes(method, srcs=3, hrcs=5, random_voters=1, dimensions=dimensions)
    votes = with_odd_names(panel, draw)
    facts = {name: odd(draw, name) for name in ("title", "description", "campaign", "correction")}
    facts |= {"owner": odd(draw, "owner"), "labs": [odd(draw, "lab")]}
    facts["review"] = FACTS["review"] | {"comment": odd(draw, "comment")}
    content = release_of(votes, method, facts=facts)
    outcome = verify(content)
    assert outcome.verified, outcome.findings
    header, *rows = table_rows("scores.csv", files_of(content)["scores.csv"])
    written = {row[header.index("pvs")].lstrip("'") for row in rows}
    assert written == {clip.pvs.lstrip("'") for clip in votes.stimuli}


def test_a_superset_of_odd_names_verifies():
    draw, sources = random.Random(4), [source("A"), source("B", gain=0.5)]
    for row in (row for one in sources for row in one.stimuli):
        row["pvs"] = odd(draw, row["pvs"], PIECES)
    sources[0].stimuli[0]["pvs"] = VERY_LONG[0]
    outcome = verify(superset_release(sources))
    assert outcome.verified, outcome.findings


def test_a_bare_carriage_return_as_the_first_release_wrote_it_is_part_of_its_cell():
    assert table_rows("scores.csv", b"pvs,n\na\rb,0\r\n") == [["pvs", "n"], ["a\rb", "0"]]


@pytest.mark.parametrize("content", [b'a\n"b\nc\n', b'a\nb"c"\n', b'a\n"b"c\n'])
def test_a_stray_quotation_mark_is_named_by_its_row(content):
    with pytest.raises(ValueError, match="row 2 has a quotation mark"):
        table_rows("votes.csv", content)
