"""Random runs of a truthful but untidy lab: nobody counts twice, and nobody is overwritten."""

import random
from dataclasses import dataclass

import pytest

from tests.experiments.uploads.namesakes import labelled, option, people, question, votes_of
from tests.sheets import sheet

IDS = ("1", "2", "3")


@dataclass
class Sent:
    day: int
    name: str
    upload: dict
    votes: dict


def file_of(votes, label, padded):
    frame = sheet([]).assign(**{one.zfill(1 + padded): [*votes[one].values()] for one in votes})
    return labelled(frame, label) if label else labelled(frame, "").drop(columns="lab")


def drawn(ids, seed):
    frame = sheet(ids, seed=seed)
    return {one: votes_of(frame, one) for one in ids}


def truthfully(lab, upload, own_files):
    """Answer as a lab that knows which of its counted files hold the same day's people."""
    for _ in range(4):
        if upload["status"] == "accepted":
            return upload
        asked = question(upload)
        labels = [choice["label"] for choice in asked["choices"]]
        if not own_files:
            words = "New subjects"
        else:
            fitting = (one for one in labels if any(name in one for name in own_files))
            words = next(fitting, None) or (
                "A correction" if asked["code"] == "subjects-clash" else "The same people"
            )
        upload = lab.reread(upload, **option(asked, words))
    raise AssertionError("The questions do not end.")


@pytest.mark.parametrize("seed", (1, 3))
def test_each_person_counts_once_with_their_own_last_votes(lab, ilg, experiment, seed):
    ilg.post("override/", rule="none", reason="Every vote is to count.")
    draw, counted, labels = random.Random(seed), [], {}

    def truth():
        return {(sent.day, one): votes for sent in counted for one, votes in sent.votes.items()}

    for step in range(12):
        day = draw.randrange(3)
        own = [sent for sent in counted if sent.day == day]
        if own and draw.random() < 0.3:
            # A day's files all hold its three people, so each may go by itself.
            gone = draw.choice(own)
            counted.remove(gone)
            assert lab.act_on(gone.upload, "withdraw", reason="Wrong.").status_code == 200
        else:
            votes = drawn(IDS, step)
            if own:
                votes |= {one: truth()[day, one] for one in draw.sample(IDS, draw.randrange(4))}
            else:
                labels[day] = draw.choice([None, f"site{step}x"]), draw.random() < 0.3
            label, padded = labels[day]
            if own and label:
                label = draw.choice([label, label.upper(), label[:-1]])
            name = f"day{day}_file{step}.tab"
            upload = lab.upload(file_of(votes, label, padded), name)
            upload = truthfully(lab, upload, [sent.name for sent in own])
            counted.append(Sent(day, name, upload, votes))
        held = [sorted(votes.items()) for votes in people(experiment).values()]
        assert sorted(held) == sorted(sorted(votes.items()) for votes in truth().values())
