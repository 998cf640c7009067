"""Random votes, written in each layout, read back as they were."""

import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from screening.formats import writers
from screening.formats.templates import template
from screening.settings import Settings
from screening.votes import Stimulus, Subject, Votes
from tests.screening.formats.samples import matrix, read, text, votes_of, workbook

SCALES = {"acr": (1, 5, 1), "ccr": (-3, 3, 1), "samviq": (0, 1000, 10), "dscqs": (-1000, 1000, 10)}


@st.composite
def experiments(draw):
    method = draw(st.sampled_from(list(SCALES)))
    low, high, per_unit = SCALES[method]
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    shape = draw(st.integers(2, 30)), draw(st.integers(2, 12))
    values = rng.integers(low, high + 1, shape) / per_unit
    absent = rng.random(shape) < draw(st.sampled_from([0, 0.1, 0.6]))
    absent[np.arange(shape[0]), rng.integers(shape[1], size=shape[0])] = False
    absent[rng.integers(shape[0], size=shape[1]), np.arange(shape[1])] = False
    form = draw(st.sampled_from(["{}", "s{}", "Viewer {}", "user_{}"]))
    ids = [form.format(n) for n in rng.permutation(shape[1]) + 1]
    return method, np.where(absent, None, values).tolist(), ids


def laid_out(layout, values, ids, blank):
    cells = [[blank if one is None else one for one in row] for row in values]
    names = [f"x_src{at // 4 + 1}_hrc{at % 4}.avi" for at in range(len(cells))]
    if layout == "plan":
        body = [["X", at // 4 + 1, at % 4, names[at], *row] for at, row in enumerate(cells)]
        return [[*writers.PLAN_HEADER, *ids], *body]
    if layout == "columns":
        return [["Title"], ["Video", *ids], *([names[at], *row] for at, row in enumerate(cells))]
    if layout == "rows":
        return [["Subject", *names], *zip(ids, *cells, strict=True)]
    places = [(at, who) for at in range(len(cells)) for who in range(len(ids))]
    return [["subject", "pvs", "vote"], *([ids[b], names[a], cells[a][b]] for a, b in places)]


@pytest.mark.parametrize("layout", ["plan", "columns", "rows", "long"])
@settings(max_examples=120)
@given(experiments(), st.sampled_from(",;\t"), st.sampled_from(["", "NA", "-", -9999]))
def test_each_layout_reads_back(layout, experiment, delimiter, blank):
    method, values, ids = experiment
    votes = votes_of(text(laid_out(layout, values, ids, blank), delimiter), method)
    assert matrix(votes) == values
    assert [subject.id for subject in votes.subjects] == ids


@settings(max_examples=120)
@given(experiments())
def test_a_bare_matrix_reads_back_or_asks(experiment):
    method, values, _ = experiment
    reading = read([["NaN" if one is None else one for one in row] for row in values], method)
    if reading.votes is None:
        assert all(found.choices for found in reading.findings)
    else:
        assert matrix(reading.votes) == values


@settings(max_examples=8)
@given(experiments(), st.sampled_from(["plan", "columns", "rows", "long"]))
def test_a_workbook_reads_back(experiment, layout):
    method, values, ids = experiment
    assert matrix(votes_of(workbook(Votes=laid_out(layout, values, ids, None)), method)) == values


FORMULAS = ["=1+1", "+cmd|' /C calc'!A0", "-x", "@SUM(A1)", "'=quoted", 'a,"b";c']
RATINGS = Votes(
    tuple(Stimulus(name, "1", str(at)) for at, name in enumerate(FORMULAS)),
    (Subject("=s1"), Subject("@s2")),
    np.repeat(np.arange(6), 2),
    np.tile(np.arange(2), 6),
    np.array([1, 2, 3, 4, 5, 1, 2, 3, 4, 5, 1, 2], float),
    experiment="XYZ",
)


def comparable(votes):
    extras = [
        [None] * len(votes) if column is None else [names[code] for code in column]
        for column, names in (
            (votes.second, votes.stimuli),
            (votes.dimension, votes.dimensions),
            (votes.order, [0, 1, -1]),
        )
    ]
    who = [votes.subjects[code] for code in votes.subject]
    what = [votes.stimuli[code] for code in votes.stimulus]
    return sorted(zip(who, what, votes.value.tolist(), *extras, strict=True), key=repr)


EXPORTED = {
    "acr": RATINGS,
    "dcr": replace(RATINGS, dimensions=("depth", "comfort"), dimension=np.arange(12) // 6),
    "ccr": replace(RATINGS, value=RATINGS.value - 3, order=np.array([1, -1, -1] * 4)),
    "2afc": replace(RATINGS, value=RATINGS.value % 3 / 2, second=(RATINGS.stimulus + 1) % 6),
}


@pytest.mark.parametrize("method", EXPORTED)
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_exported_votes_read_back_unchanged(method, kind):
    table = writers.votes_table(EXPORTED[method], Settings(method))
    content = writers.table_csv(*table) if kind == "csv" else writers.table_xlsx({"Votes": table})
    assert comparable(votes_of(content, method)) == comparable(EXPORTED[method])


def test_the_plans_file_and_sureals_json_read_back():
    assert comparable(votes_of(writers.plan_tab(RATINGS, "XYZ"))) == comparable(RATINGS)
    assert comparable(votes_of(writers.sureal_json(RATINGS, Settings(), "XYZ"))) == comparable(
        RATINGS
    )


def test_sureals_json_finds_the_reference_however_it_is_spelled():
    clips = tuple(replace(one, hrc=f"HRC0{one.hrc}") for one in RATINGS.stimuli)
    dataset = json.loads(writers.sureal_json(replace(RATINGS, stimuli=clips), Settings(), "XYZ"))
    assert dataset["ref_videos"][0]["path"] == FORMULAS[0]


def test_text_never_becomes_a_formula():
    lines = writers.table_csv(["name"], [[one] for one in [*FORMULAS[:4], -3]]).decode().split("\n")
    assert [line[0] for line in lines[1:6]] == ["'", "'", "'", "'", "-"]
    book = writers.table_xlsx({"Names": (["name"], [[one] for one in FORMULAS])})
    sheet = zipfile.ZipFile(io.BytesIO(book)).read("xl/worksheets/sheet1.xml")
    assert b"=1+1" in sheet
    assert b"<f>" not in sheet


@pytest.mark.parametrize(
    ("method", "cells", "vote"),
    [("acr", [4, 4], 4), ("ccr", ["reference-first", -2], -2), ("dscqs", [80, 50], 30)],
)
def test_a_template_reads_once_it_is_filled_in(method, cells, vote):
    header, rows = template(RATINGS.stimuli, "XYZ", ["1", "2"], Settings(method))
    blank = writers.table_csv(header, rows, "\t")
    assert [found.code for found in read(blank, method).findings] == ["no-votes"]
    votes = votes_of(writers.table_csv(header, [row[:-2] + cells for row in rows], "\t"), method)
    assert (votes.stimuli, matrix(votes)) == (RATINGS.stimuli, [[vote, vote]] * 6)


def test_the_2afc_template_reads_once_it_is_filled_in():
    header, _ = template(RATINGS.stimuli, "XYZ", ["1"], Settings("2afc"))
    votes = votes_of([header, ["XYZ", "1", "3", "0", "2", "second"]], "2afc")
    assert [(one.src, one.hrc) for one in votes.stimuli] == [("3", "0"), ("3", "2")]
    assert votes.value.tolist() == [0]
