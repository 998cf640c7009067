"""Two requests at once, on gunicorn and PostgreSQL.

The first is stopped inside its transaction until the second has arrived, so each order is
really tried, and not left to chance.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.system.faults.tools import (
    actions,
    assert_accepted_once,
    assert_released_once,
    at_once,
    reading_held,
    wait_for_blocked,
    wait_until_idle,
    writes_blocked,
)
from tests.system.processes.vote_files import lab_file
from tests.system.processes.workflow import ok


def overlapping(portal, first, second):
    with ThreadPoolExecutor(2) as pool, writes_blocked(portal, "auditevent"):
        started = [pool.submit(first)]
        wait_for_blocked(portal)
        started.append(pool.submit(second))
        wait_for_blocked(portal, writers=2)
    return [future.result() for future in started]


def refusal(response):
    return response.status_code, response.json()["code"]


def test_two_uploads_screened_at_once_both_count(portal, trial):
    with writes_blocked(portal, "analysis"):
        with reading_held(portal) as wait_for_readers:
            uploads = at_once(*(partial(trial.upload, lab_file(n), "held.csv") for n in (0, 1)))
            wait_for_readers(2)
        wait_for_blocked(portal, writers=2)
    assert_accepted_once(trial, *uploads)


def test_one_file_sent_twice_at_once_is_one_upload(portal, trial):
    first, second = overlapping(portal, trial.send, trial.send)
    assert (first.status_code, second.status_code) == (202, 200)
    assert first.json()["id"] == second.json()["id"]
    assert_accepted_once(trial, first.json()["id"])


def test_an_upload_just_before_submitting_blocks_it(portal, trial):
    trial.collected()
    with reading_held(portal):
        top_up = partial(trial.send, lab_file(1), "held.csv")
        sent, submitted = overlapping(portal, top_up, trial.submit)
    assert refusal(submitted) == (409, "upload-pending")
    assert trial.verdict(ok(sent)["id"]) == "accepted"
    assert trial.read()["state"] == "collecting"


def test_an_upload_just_after_submitting_is_refused_and_changes_nothing(portal, trial):
    digest = trial.collected().read()["digest"]
    submitted, sent = overlapping(portal, trial.submit, partial(trial.send, lab_file(1)))
    ok(submitted)
    assert refusal(sent) == (409, "wrong-state")
    wait_until_idle(portal)
    assert (trial.read()["state"], trial.read()["digest"]) == ("submitted", digest)


@pytest.mark.parametrize(
    ("first", "second", "state"),
    [("approve", "reject", "approved"), ("reject", "approve", "rejected")],
)
def test_of_two_reviewers_at_once_only_the_first_counts(portal, trial, first, second, state):
    digest = trial.submitted().read()["digest"]
    won, lost = overlapping(
        portal,
        partial(trial.review, digest, "ilg-a", first),
        partial(trial.review, digest, "ilg-b", second),
    )
    assert won.status_code == 201
    assert refusal(lost) == (409, "wrong-state")
    assert trial.read()["state"] == state
    assert [a for a in actions(trial) if a.endswith(("approved", "rejected"))] == [
        f"experiment-{state}"
    ]


def test_publish_pressed_twice_makes_one_version(portal, trial):
    trial.approved()
    with writes_blocked(portal, "dataset"):
        with ThreadPoolExecutor(2) as pool, writes_blocked(portal, "job"):
            pressed = [pool.submit(trial.publish) for _ in range(2)]
            wait_for_blocked(portal, writers=2)
        assert [future.result().status_code for future in pressed] == [202, 202]
    wait_until_idle(portal)
    assert_released_once(trial)
    assert refusal(trial.publish()) == (409, "wrong-state")
