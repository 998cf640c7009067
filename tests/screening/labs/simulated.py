"""Simulated panels and score tables for the comparison tests."""

import numpy as np

from screening.labs.panels import whole_panels
from screening.labs.recipe import SupersetSource
from screening.votes import Stimulus, Subject, Votes

HRCS = 6


def votes_of(matrix, labs=None):
    """Rows are clips, six HRCs (0 to 5) to an SRC; NaN is no vote."""
    matrix = np.asarray(matrix, dtype=float)
    stimulus, subject = np.nonzero(~np.isnan(matrix))
    return Votes(
        tuple(
            Stimulus(f"clip{at}", str(at // HRCS + 1), str(at % HRCS)) for at in range(len(matrix))
        ),
        tuple(Subject(str(at + 1), labs and labs[at]) for at in range(matrix.shape[1])),
        stimulus,
        subject,
        matrix[stimulus, subject],
    )


def panel_of(name, matrix):
    votes = votes_of(matrix)
    (panel,) = whole_panels(name, votes, np.ones(len(votes), bool), "acr")
    return panel


def ratings(quality, subjects, seed, gaps=0.0, spread=0.6):
    random = np.random.default_rng(seed)
    noise = random.normal(0, spread, (len(quality), subjects))
    matrix = np.clip(np.rint(np.asarray(quality)[:, None] + noise), 1, 5)
    matrix[random.random(matrix.shape) < gaps] = np.nan
    return matrix


def true_quality(src, hrc):
    return 4.8 - 0.6 * hrc - 0.02 * src


def source(name, gain=1.0, offset=0.0, srcs=(1, 11, 12)):
    """Scores that are exactly gain x quality + offset. SRCs 11 and 12 are the common set."""
    return SupersetSource(
        name,
        [
            {
                "pvs": f"{name}_{src}_{hrc}.avi",
                "src": str(src),
                "hrc": str(hrc),
                "n": 24,
                "mos": gain * true_quality(src, hrc) + offset,
                "mos_sd": 0.5,
                "mos_ci95": 0.2,
            }
            for src in srcs
            for hrc in range(HRCS)
        ],
    )


def tab_file(code, subjects=24, seed=0, gain=1.0, offset=0.0, srcs=(1, 2, 11, 12)):
    clips = [(src, hrc) for src in srcs for hrc in range(HRCS)]
    quality = [gain * true_quality(*clip) + offset for clip in clips]
    matrix = ratings(quality, subjects, seed, spread=0.35)
    header = ["Experiment ID", "SRC ID", "HRC ID", "PVS File name", *range(1, subjects + 1)]
    rows = [
        [code, src, hrc, f"{code.lower()}_src{src}_hrc{hrc}.avi", *votes.astype(int)]
        for (src, hrc), votes in zip(clips, matrix, strict=True)
    ]
    return "".join("\t".join(map(str, row)) + "\n" for row in (header, *rows)).encode()


def outputs_csv(codes="AB", noise=0.1, skip=(), heading="output"):
    """A model's outputs for the clips of `tab_file`, but for the (code, src, hrc) in `skip`."""
    random = np.random.default_rng(0)
    clips = [(code, src, hrc) for code in codes for src in (1, 2, 11, 12) for hrc in range(HRCS)]
    rows = [
        f"{code},{src},{hrc},{10 * (true_quality(src, hrc) + random.normal(0, noise))}\n"
        for code, src, hrc in clips
        if (code, src, hrc) not in skip
    ]
    return f"experiment,src,hrc,{heading}\n" + "".join(rows)
