"""Simulated vote sheets in the plan's format, made without the code under test."""

import numpy as np
import pandas as pd

from screening.formats import InputFile

LEAD = ["Experiment ID", "SRC Num", "HRC Num", "File"]


def sheet(subjects=range(1, 25), *, code="SIM", random_voters=(), seed=0):
    """48 PVSs, with HRC 0 as the reference. A subject's votes depend on their id and the seed."""
    clips = [(src, hrc) for src in range(1, 7) for hrc in range(8)]
    quality = np.array([4.8 - 0.5 * hrc for _, hrc in clips])
    frame = pd.DataFrame([(code, s, h, f"src{s}_hrc{h}.avi") for s, h in clips], columns=LEAD)
    for subject in subjects:
        random = np.random.default_rng([seed, *str(subject).encode()])
        seen = quality + random.normal(0, 0.45, len(clips))
        if subject in random_voters:
            seen = random.permutation(seen)
        frame[str(subject)] = np.clip(np.rint(seen), 1, 5).astype(int)
    return frame


def in_slots(fewest):
    """Each PVS has from `fewest` to 30 votes, in numbered slots. Any rule rejects the third."""
    frame = sheet(range(1, 31), random_voters=[3])
    for row in frame.index:
        filled = fewest + row % (31 - fewest)
        frame.loc[row, [str(slot) for slot in range(filled + 1, 31)]] = np.nan
    return frame.rename(columns={str(slot): f"vote_{slot}" for slot in range(1, 31)})


def tab(frame, name="votes.tab"):
    return InputFile(name, frame.to_csv(sep="\t", index=False).encode())


def mos(frame):
    return frame.drop(columns=LEAD).mean(axis=1).tolist()


def other_vote(frame, row, subject):
    changed = frame.copy()
    changed.loc[row, subject] = frame.loc[row, subject] % 5 + 1
    return changed


def findings_of(answer):
    """Without the hint that each of these sheets draws as ACR, for its HRC 0."""
    return [finding for finding in answer["findings"] if finding["code"] != "may-be-acr-hr"]


def codes(answer):
    return [finding["code"] for finding in findings_of(answer)]
