"""Simulated ACR vote files from attentive subjects."""

import numpy as np


def _votes(quality, rng):
    return np.clip(np.rint(quality + rng.normal(0, 0.5, quality.shape)), 1, 5).astype(int)


def _quality(count):
    return np.random.default_rng(0).uniform(1, 5, count)


def _stimulus(index):
    return f"{index // 14 + 1},{index % 14 + 1},clip{index}.avi"


def lab_file(seed=0, subjects=24, pvs=168):
    """A column per subject. Files of different seeds have the same PVSs and other subjects."""
    votes = _votes(np.tile(_quality(pvs)[:, None], subjects), np.random.default_rng([1, seed]))
    names = ",".join(f"s{seed}-{number}" for number in range(subjects))
    rows = (f"{_stimulus(index)},{','.join(map(str, row))}" for index, row in enumerate(votes))
    return "\n".join([f"src,hrc,pvs,{names}", *rows, ""]).encode()


def crowd_file(pvs=10_000, subjects=2_000, votes_each=50):
    """A row per vote."""
    rng = np.random.default_rng(2)
    rows = (
        f"{_stimulus(index)},w{subject},{vote}"
        for index, quality in enumerate(_quality(pvs))
        for subject, vote in zip(
            rng.choice(subjects, votes_each, replace=False),
            _votes(np.full(votes_each, quality), rng),
            strict=True,
        )
    )
    return "\n".join(["src,hrc,pvs,subject,vote", *rows, ""]).encode()
