"""Honest, simulated panels are not accused of copying, of another scale or of a position habit."""

from collections import Counter
from itertools import product

import numpy as np

from screening.analysis import analyse
from screening.planning.simulated import simulated_votes
from screening.plans import PLANS

ACCUSATIONS = {
    "acr": {"identical-subjects", "near-copies"},
    "samviq": {"identical-subjects", "near-copies", "subject-other-scale"},
    "dscqs": {"identical-subjects", "near-copies", "subject-other-scale"},
    "2afc": {"identical-subjects", "near-copies", "flat-voter"},
}
WIDTHS = {"wide": 3.6, "narrow": 1.0}
DESIGNS = {"complete": {"subjects": 24}, "sparse": {"subjects": 40, "votes_per_pvs": 10}}
TESTS_OF_EACH_KIND = 60


def honest_votes(method, width, design, seed):
    random = np.random.default_rng([seed, len(method)])
    srcs, hrcs = random.integers(2, 7), random.integers(3, 9)
    lowest = random.uniform(1.2, 4.8 - width + 1e-9)
    return simulated_votes(
        method,
        srcs=srcs,
        hrcs=hrcs,
        quality=lowest + random.uniform(0, width, srcs * hrcs),
        noise=random.uniform(0.4, 0.9),
        bias=random.uniform(0.1, 0.4),
        seed=seed,
        **design,
    )


def test_under_one_honest_test_in_a_hundred_draws_an_accusation():
    accused = Counter()
    kinds = list(product(ACCUSATIONS, WIDTHS, DESIGNS))
    for (method, width, design), seed in product(kinds, range(TESTS_OF_EACH_KIND)):
        votes = honest_votes(method, WIDTHS[width], DESIGNS[design], seed)
        found = {one.code for one in analyse(votes, PLANS["p913"].settings(method)).findings}
        accused[method] += bool(found & {*ACCUSATIONS[method], "rejected-agree"})
    per_method = TESTS_OF_EACH_KIND * len(WIDTHS) * len(DESIGNS)
    assert max(accused.values()) < per_method / 100, accused
