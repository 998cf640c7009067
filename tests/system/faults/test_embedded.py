"""The embedded server, killed and started again."""

import os
import signal
from functools import partial

import pytest

from tests import needs
from tests.system.faults.tools import (
    SETTINGS,
    assert_accepted_once,
    assert_released_once,
    at_once,
    reading_held,
)
from tests.system.processes.vote_files import lab_file
from tests.system.processes.workflow import Trial, ok


@pytest.fixture(scope="module")
def portal(portal_with_users):
    """Leases and re-sending outlast the test, so only the start can take up what was left."""
    if os.name == "nt":
        needs.missing("POSIX signals")
    never = {"JOB_LEASE_SECONDS": 3600, "JOB_RESEND_SECONDS": 3600}
    with portal_with_users(**SETTINGS | never) as embedded:
        yield embedded


def test_running_and_waiting_uploads_are_taken_up_after_a_kill(portal, trial):
    with reading_held(portal) as wait_for_readers:
        running = trial.upload(name="held.csv")
        wait_for_readers()
        waiting = trial.upload(lab_file(1))
        assert [trial.status(running), trial.status(waiting)] == ["running", "queued"]
        portal.stop()
    portal.start()
    assert_accepted_once(trial, running, waiting)


def test_a_release_asked_for_just_before_a_kill_is_built_once(portal, trial):
    trial.approved()
    with reading_held(portal) as wait_for_readers:
        # A large file goes to the queue that releases use, and keeps this one waiting.
        Trial(portal).upload(lab_file() + b"\n" * 2**21, "held.csv")
        wait_for_readers()
        ok(trial.publish())
        Trial(portal).collected()
        assert trial.read()["state"] == "approved"
        portal.stop()
    portal.start()
    assert_released_once(trial)


def test_a_file_that_kills_the_server_does_not_keep_it_down(portal, trial):
    with reading_held(portal) as wait_for_readers:
        held = trial.upload(name="held.csv")
        wait_for_readers()
        fatal = trial.upload(lab_file(1), "fatal.csv")
    for _ in range(3):
        assert portal.server.child.wait(90) == -signal.SIGKILL
        portal.server.start()
    portal.server.wait_until(portal.is_healthy, "the fourth start")
    assert trial.verdict(fatal) == "failed"
    assert_accepted_once(trial, held, trial.upload(lab_file(2)))


def test_uploads_at_once_take_turns_on_sqlite(trial):
    uploads = at_once(*(partial(trial.upload, lab_file(seed)) for seed in range(6)))
    assert_accepted_once(trial, *uploads)


def test_the_server_stops_quietly_when_told_to(portal):
    logged = len(portal.server.output)
    portal.server.child.terminate()
    assert portal.server.child.wait(60) == 0
    assert "Traceback" not in portal.server.output[logged:]
    portal.start()
