"""Simulated ACR vote files from attentive subjects."""

import numpy as np


def lab_file(seed=0):
    """168 PVSs and 24 subjects. Files of different seeds have the same PVSs and other subjects."""
    quality = np.random.default_rng(0).uniform(1, 5, (168, 1))
    noise = np.random.default_rng([1, seed]).normal(0, 0.5, (168, 24))
    votes = np.clip(np.rint(quality + noise), 1, 5).astype(int)
    rows = [["src", "hrc", "pvs", *(f"s{seed}-{number}" for number in range(24))]]
    rows += [[n // 14 + 1, n % 14 + 1, f"clip{n}.avi", *row] for n, row in enumerate(votes)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()
