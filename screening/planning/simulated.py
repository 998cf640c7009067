"""Simulated votes for every test method, from a seed."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from screening.methods import METHODS
from screening.votes import Codes, Floats, Mask, Stimulus, Subject, Votes


def true_quality(srcs: int, hrcs: int, seed: int = 0) -> Floats:
    """Each PVS's quality on 1..5. HRC 0 is the reference, and quality falls with the HRC."""
    random = np.random.default_rng([seed, 0])
    by_hrc = np.linspace(4.7, 1.3, hrcs)
    wobble = random.normal(0, 0.3, (srcs, hrcs))
    wobble[:, 0] /= 3
    return np.clip(by_hrc + wobble, 1, 5).ravel()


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
    """vote = quality + the subject's bias + noise, brought onto the method's scale.

    The last `random_voters` of the subjects vote at random. `noise` and `bias` are SDs in steps
    of a 5-level scale. With `votes_per_pvs`, each PVS is rated by that many subjects only.
    One `seed` gives the same clips, so another `first_subject` gives a top-up or a second lab.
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
    careless = subject >= subjects - random_voters
    if method == "2afc":
        return _choices(votes, second[trial], quality, careless, random)
    seen = quality[votes.stimulus] + 0.1 * dimension + random.normal(0, bias, subjects)[subject]
    seen += random.normal(0, noise, len(seen))
    seen[careless] = random.uniform(0.5, 5.5, careless.sum())
    return _ratings(votes, method, seen, quality[votes.stimulus // hrcs * hrcs], random)


def _trials(method: str, srcs: int, hrcs: int) -> tuple[Codes, Codes]:
    if method != "2afc":
        return np.arange(srcs * hrcs), np.arange(srcs * hrcs)
    pairs = np.array(list(combinations(range(hrcs), 2)))
    trials = np.concatenate([pairs + src * hrcs for src in range(srcs)])
    return trials[:, 0], trials[:, 1]


def _raters(
    trials: int, subjects: int, per_trial: int | None, random: np.random.Generator
) -> tuple[Codes, Codes]:
    if per_trial is None:
        return np.repeat(np.arange(trials), subjects), np.tile(np.arange(subjects), trials)
    chosen = [np.sort(random.choice(subjects, per_trial, replace=False)) for _ in range(trials)]
    return np.repeat(np.arange(trials), per_trial), np.concatenate(chosen)


def _ratings(
    votes: Votes, method: str, seen: Floats, reference: Floats, random: np.random.Generator
) -> Votes:
    scale = METHODS[method].scale
    order = None
    if method == "samviq":
        seen = (seen - 1) * 25
    elif method == "dscqs":
        seen = (reference - seen) * 25
    elif method == "ccr":
        order = random.choice([1, -1], len(seen))
        seen = (seen - reference) * order
    return replace(votes, value=np.clip(np.rint(seen), scale.low, scale.high) + 0.0, order=order)


def _choices(
    votes: Votes,
    other: Codes,
    quality: Floats,
    careless: Mask,
    random: np.random.Generator,
) -> Votes:
    """The qualities serve as Bradley-Terry strengths."""
    swap = random.random(len(other)) < 0.5
    first, second = np.where(swap, other, votes.stimulus), np.where(swap, votes.stimulus, other)
    chance = np.where(careless, 0.5, 1 / (1 + np.exp(quality[second] - quality[first])))
    value = (random.random(len(other)) < chance).astype(np.float64)
    return replace(votes, stimulus=first, second=second, value=value)
