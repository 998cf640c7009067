"""Simulated votes for every test method, from a seed. The model is our own."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from screening.methods import METHODS
from screening.votes import Codes, Floats, Mask, Stimulus, Subject, Votes


def true_quality(srcs: int, hrcs: int, seed: int = 0) -> Floats:
    """Draw each PVS's true quality on 1..5.

    Args:
        srcs: How many SRCs there are.
        hrcs: How many HRCs. HRC 0 is the reference, and quality tends to fall with the HRC.
        seed: The same seed gives the same qualities.

    Returns:
        `srcs * hrcs` qualities: all HRCs of the first SRC, then those of the next.
    """
    random = np.random.default_rng([seed, 0])
    by_hrc = np.linspace(4.7, 1.3, hrcs)
    deviation = random.normal(0, 0.3, (srcs, hrcs))
    deviation[:, 0] /= 3
    return np.clip(by_hrc + deviation, 1, 5).ravel()


def simulated_votes(
    method: str = "acr",
    *,
    srcs: int = 6,
    hrcs: int = 8,
    subjects: int = 24,
    random_voters: int = 0,
    votes_per_pvs: int | None = None,
    dimensions: Sequence[str] = (),
    noise: float = 0.5,
    bias: float = 0.3,
    quality: Floats | None = None,
    first_subject: int = 1,
    lab: str | None = None,
    experiment: str = "SIM",
    seed: int = 0,
) -> Votes:
    """Simulate a test: vote = quality + the subject's bias + noise, put on the method's scale.

    Under 2AFC, choices follow the Bradley-Terry model instead, without `noise` and `bias`.

    Args:
        method: The test method's name.
        srcs: How many SRCs, numbered from 1.
        hrcs: How many HRCs, numbered from 0, which is the reference.
        subjects: How many subjects, counting the random voters.
        random_voters: How many of them, the last ones, vote at random.
        votes_per_pvs: How many subjects, drawn at random, rate each PVS or pair; None for all.
        dimensions: The names of the dimensions, where several things are rated.
        noise: The SD of a vote's noise, in steps of a 5-level scale.
        bias: The SD of the subjects' biases, in the same steps.
        quality: Each PVS's true quality on 1..5, SRC by SRC; None draws it from `seed`.
        first_subject: The first subject's id. It seeds the votes too, so another value gives a
            top-up or a second lab on the same clips.
        lab: The lab of all the subjects, if one is to be named.
        experiment: The experiment's id, which also starts each PVS's name.
        seed: The same seed gives the same clips.

    Returns:
        The votes, rounded to whole numbers.
    """
    random = np.random.default_rng([seed, first_subject])
    quality = true_quality(srcs, hrcs, seed) if quality is None else quality
    first, second = _trials(method, srcs, hrcs)
    trial, subject = _raters(len(first), subjects, votes_per_pvs, random)
    dimension = np.repeat(np.arange(max(len(dimensions), 1)), len(trial))
    trial, subject = np.resize(trial, len(dimension)), np.resize(subject, len(dimension))
    votes = Votes(
        stimuli=tuple(
            Stimulus(f"{experiment.lower()}_src{src}_hrc{hrc}.avi", str(src), str(hrc))
            for src in range(1, srcs + 1)
            for hrc in range(hrcs)
        ),
        subjects=tuple(Subject(str(first_subject + code), lab) for code in range(subjects)),
        stimulus=first[trial],
        subject=subject,
        value=np.zeros(len(trial)),
        dimensions=tuple(dimensions),
        dimension=dimension if dimensions else None,
        experiment=experiment,
    )
    is_random = subject >= subjects - random_voters
    if method == "2afc":
        return _choices(votes, second[trial], quality, is_random, random)
    perceived = (
        quality[votes.stimulus] + 0.1 * dimension + random.normal(0, bias, subjects)[subject]
    )
    perceived += random.normal(0, noise, len(perceived))
    perceived[is_random] = random.uniform(0.5, 5.5, is_random.sum())
    reference = votes.stimulus // hrcs * hrcs
    return _ratings(votes, method, perceived, quality[reference], random)


def _trials(method: str, srcs: int, hrcs: int) -> tuple[Codes, Codes]:
    """Return each trial's first and second stimulus. They differ only under 2AFC."""
    if method != "2afc":
        return np.arange(srcs * hrcs), np.arange(srcs * hrcs)
    pairs = np.array(list(combinations(range(hrcs), 2)))
    trials = np.concatenate([pairs + src * hrcs for src in range(srcs)])
    return trials[:, 0], trials[:, 1]


def _raters(
    trials: int, subjects: int, per_trial: int | None, random: np.random.Generator
) -> tuple[Codes, Codes]:
    """Return each vote's trial and subject: all subjects, or `per_trial` drawn at random."""
    if per_trial is None:
        return np.repeat(np.arange(trials), subjects), np.tile(np.arange(subjects), trials)
    chosen = [np.sort(random.choice(subjects, per_trial, replace=False)) for _ in range(trials)]
    return np.repeat(np.arange(trials), per_trial), np.concatenate(chosen)


def _ratings(
    votes: Votes, method: str, perceived: Floats, reference: Floats, random: np.random.Generator
) -> Votes:
    """Fill in the votes from each one's `perceived` quality and its `reference`'s true one."""
    scale = METHODS[method].scale
    order = None
    if method == "samviq":
        perceived = (perceived - 1) * 25
    elif method == "dscqs":
        perceived = (reference - perceived) * 25
    elif method == "ccr":
        order = random.choice([1, -1], len(perceived))
        perceived = (perceived - reference) * order
    # Adding 0.0 turns -0.0 into 0.0.
    return replace(
        votes, value=np.clip(np.rint(perceived), scale.low, scale.high) + 0.0, order=order
    )


def _choices(
    votes: Votes,
    other: Codes,
    quality: Floats,
    is_random: Mask,
    random: np.random.Generator,
) -> Votes:
    """Fill in 2AFC choices, with random sides. The qualities serve as Bradley-Terry strengths."""
    swap = random.random(len(other)) < 0.5
    first, second = np.where(swap, other, votes.stimulus), np.where(swap, votes.stimulus, other)
    chance = np.where(is_random, 0.5, 1 / (1 + np.exp(quality[second] - quality[first])))
    value = (random.random(len(other)) < chance).astype(np.float64)
    return replace(votes, stimulus=first, second=second, value=value)
