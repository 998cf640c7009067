import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from screening.analysis import analyse
from screening.methods import METHODS
from screening.planning.simulated import simulated_votes
from screening.rules import RULES
from screening.scores import ESTIMATORS
from screening.scramble import scramble_test, why_no_scramble_test
from screening.second_opinion import at_threshold, has_second_opinion, second_opinion
from screening.settings import Decision, Settings
from screening.votes import Stimulus, Subject, Votes

any_settings = st.builds(
    Settings,
    method=st.sampled_from(list(METHODS)),
    rule=st.sampled_from(list(RULES)),
    estimator=st.sampled_from(list(ESTIMATORS)),
    exactly=st.booleans(),
    student_t=st.booleans(),
    crush=st.booleans(),
    rule_chosen=st.booleans(),
)


def reordered(votes, random):
    stimuli, subjects = (random.permutation(len(x)) for x in (votes.stimuli, votes.subjects))
    stimulus_at, subject_at = np.argsort(stimuli), np.argsort(subjects)
    return replace(
        votes,
        stimuli=tuple(votes.stimuli[code] for code in stimuli),
        subjects=tuple(votes.subjects[code] for code in subjects),
        stimulus=stimulus_at[votes.stimulus],
        subject=subject_at[votes.subject],
        second=None if votes.second is None else stimulus_at[votes.second],
    ).take(random.permutation(len(votes)))


def rejected(result):
    return {row["id"] for row in result["subjects"] if row["status"] == "rejected"}


def scores(result):
    return {
        (row["pvs"], name): value
        for row in result["stimuli"]
        for name, value in row.items()
        if name.startswith(("mos", "dmos", "strength", "n"))
    }


@settings(max_examples=150)
@given(any_settings, st.integers(0, 10_000), st.sampled_from([None, 13]), st.sampled_from([9, 24]))
def test_the_order_of_subjects_and_pvss_changes_no_rejection_and_no_score(
    chosen, seed, votes_per_pvs, required
):
    chosen = replace(chosen, required=required)
    votes = simulated_votes(
        chosen.method,
        subjects=14,
        random_voters=3,
        noise=0.7,
        votes_per_pvs=votes_per_pvs,
        seed=seed,
    )
    one = analyse(votes, chosen).to_json()
    other = analyse(reordered(votes, np.random.default_rng(seed)), chosen).to_json()
    assert rejected(one) == rejected(other)
    assert one["quota"] == other["quota"]
    if not any(row["status"] == "surplus" for row in one["subjects"]):
        assert scores(one) == pytest.approx(scores(other), abs=1e-6)


@st.composite
def awkward_experiments(draw):
    chosen = replace(draw(any_settings), required=draw(st.sampled_from([2, 24])))
    names = st.sampled_from([None, "0", "1"])
    stimuli = [
        Stimulus(f"p{at}", draw(names), draw(names), draw(st.sampled_from([None, None, "x"])))
        for at in range(draw(st.integers(1, 6)))
    ]
    subjects = [Subject(str(at), draw(names)) for at in range(draw(st.integers(1, 5)))]
    size, scale = draw(st.integers(0, 40)), chosen.scale

    def column(values, kind=np.intp):
        return np.array(draw(st.lists(values, min_size=size, max_size=size)), kind)

    on_scale = st.sampled_from([scale.low, scale.high, (scale.low + scale.high) / 2])
    values = draw(
        st.sampled_from([on_scale, on_scale, st.floats(scale.low, scale.high), st.floats()])
    )
    stimulus, dimensions = st.integers(0, len(stimuli) - 1), draw(st.sampled_from([(), ("a", "b")]))
    votes = Votes(
        tuple(stimuli),
        tuple(subjects),
        column(stimulus),
        column(st.integers(0, len(subjects) - 1)),
        column(values, float),
        dimensions,
        column(st.integers(0, 1)) if dimensions else None,
        column(stimulus) if chosen.method == "2afc" else None,
        column(st.sampled_from([1, -1])) if chosen.method == "ccr" else None,
    )
    decision = st.builds(Decision, st.integers(0, 6), st.sampled_from(["discard", "keep"]))
    return votes, chosen, draw(st.lists(decision, max_size=3))


@settings(max_examples=400)
@given(awkward_experiments())
def test_no_input_gives_nan_or_a_crash(experiment):
    analysis = analyse(*experiment)
    outputs = [analysis.to_json()]
    if has_second_opinion(analysis):
        outputs += [second_opinion(analysis), at_threshold(analysis, 0.5)]
    if not why_no_scramble_test(analysis):
        outputs.append(scramble_test(analysis, 2).to_json())
    json.dumps(outputs, allow_nan=False)
    assert outputs[0]["stimuli"] or outputs[0]["findings"]
