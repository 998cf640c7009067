"""Simulated files whose subjects share ids, and ways to answer the questions about them."""

import pandas as pd

from tests.sheets import LEAD, sheet

DOZEN = range(1, 13)


def labelled(frame, label):
    return frame.melt(LEAD, var_name="subject", value_name="vote").assign(lab=label)


def labs(**subjects):
    frames = [
        labelled(sheet(ids, seed=sum(label.encode())), label) for label, ids in subjects.items()
    ]
    return pd.concat(frames)


def question(upload):
    assert upload["status"] == "needs_input"
    (finding,) = (found for found in upload["findings"] if found["severity"] == "error")
    return finding


def option(asked, words):
    (options,) = (one["options"] for one in asked["choices"] if words in one["label"])
    return options


def answer(lab, upload, words):
    return lab.reread(upload, **option(question(upload), words))


def two_days(lab):
    monday = lab.upload(sheet(DOZEN), "monday.tab")
    return monday, answer(lab, lab.upload(sheet(DOZEN, seed=1), "tuesday.tab"), "New subjects")


def people(experiment):
    """Each subject's votes by clip, under their id and label."""
    experiment.refresh_from_db()
    merged = experiment.merged_votes()
    votes = merged.votes
    found = {(member.id, member.lab): {} for member in merged.roster}
    assert len(found) == len(merged.roster)
    for subject, clip, vote in zip(votes.subject, votes.stimulus, votes.value, strict=True):
        own = found[merged.roster[subject][1:]]
        assert votes.stimuli[clip].pvs not in own
        own[votes.stimuli[clip].pvs] = vote
    return found


def votes_of(frame, subject):
    return dict(zip(frame["File"], frame[subject], strict=True))
