"""Random runs of top-ups, corrections and withdrawals, against a plain account of what counts."""

import random

import pandas as pd
import pytest

from tests.sheets import LEAD, sheet


def votes_in(lab, frame):
    long = frame.melt(LEAD, var_name="subject", value_name="vote")
    return {(lab, row.subject, row.File): row.vote for row in long.itertuples()}


def counting(uploads):
    held = {}
    for _, _, is_correction, votes in uploads:
        if is_correction:
            corrected = {place[:2] for place in votes}
            held = {place: vote for place, vote in held.items() if place[:2] not in corrected}
        held |= votes
    return held


@pytest.mark.parametrize("seed", range(3))
def test_the_scores_are_those_of_the_uploads_that_count(as_, owner, ilg, seed):
    owner.patch(labs=["lab", "lab-b"])
    ilg.post("override/", rule="none", reason="Every vote is to count.")
    draw, uploads = random.Random(seed), []
    for step in range(20):
        if uploads and draw.random() < 0.3:
            lab, upload, *_ = uploads.pop(draw.randrange(len(uploads)))
            assert as_(lab).act_on(upload, "withdraw", reason="Wrong.").status_code == 200
        else:
            lab, subjects = draw.choice(["lab", "lab-b"]), draw.sample(range(1, 7), 3)
            frame = sheet(subjects, seed=draw.randrange(2)).sample(30, random_state=step)
            votes, held = votes_in(lab, frame), counting(uploads)
            clashes = any(held.get(place, vote) != vote for place, vote in votes.items())
            upload = as_(lab).upload(frame)
            assert upload["status"] == ("needs_input" if clashes else "accepted")
            if clashes:
                upload = as_(lab).reread(upload, clash="correction")
            uploads.append((lab, upload, clashes, votes))
        expected = pd.Series(counting(uploads), dtype=float)
        scores = {row["pvs"]: row["mos"] for row in ilg.screening["stimuli"]}
        assert scores == pytest.approx(expected.groupby(lambda place: place[2]).mean().to_dict())
