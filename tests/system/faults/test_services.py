"""Redis and PostgreSQL going away under a running portal. Nothing else is restarted."""

import signal
import time

import requests

from tests.system.faults.tools import (
    assert_accepted_once,
    assert_released_once,
    job_of,
    reading_held,
    wait_for_blocked,
    writes_blocked,
)
from tests.system.processes.process import wait_for
from tests.system.processes.vote_files import lab_file
from tests.system.processes.workflow import Trial, ok
from vqeg_portal.settings.jobs import REDIS_TIMEOUT_SECONDS


def test_uploads_sent_while_redis_is_stopped_reach_their_verdicts(portal, trial):
    portal.redis.stop()
    try:
        uploads = [trial.upload(lab_file(seed)) for seed in range(2)]
        assert [trial.status(upload) for upload in uploads] == ["queued"] * 2
        assert portal.is_healthy()
        for name in ("web", "worker", "beat"):
            service = portal.services[name]
            service.wait_until(lambda s=service: "onnection refused" in s.output, f"{name}'s log")
    finally:
        portal.redis.start()
    assert_accepted_once(trial, *uploads)


def test_uploads_are_answered_while_redis_takes_connections_and_never_answers(portal, trial):
    web = portal.services["web"]
    logged = len(web.output)
    # The kernel goes on accepting connections for a stopped process.
    portal.redis.process.signal(signal.SIGSTOP)
    try:
        uploads = [trial.upload(lab_file(seed)) for seed in range(3)]
        assert [trial.status(upload) for upload in uploads] == ["queued"] * 3
        wait_for(lambda: "Timeout" in web.output[logged:], "the portal to give up on Redis")
    finally:
        portal.redis.process.signal(signal.SIGCONT)
    assert_accepted_once(trial, *uploads)


def test_workers_that_finish_while_redis_is_silent_all_take_uploads_afterwards(portal):
    def occupy_both_workers(then):
        busy = [Trial(portal) for _ in range(2)]
        with reading_held(portal) as wait_for_readers:
            held = [trial.upload(name="held.csv") for trial in busy]
            wait_for_readers(2)
            then()
        for trial, upload in zip(busy, held, strict=True):
            assert_accepted_once(trial, upload)

    try:
        occupy_both_workers(then=lambda: portal.redis.process.signal(signal.SIGSTOP))
        # Long enough for whatever they have to tell Redis to time out.
        time.sleep(3 * REDIS_TIMEOUT_SECONDS)
    finally:
        portal.redis.process.signal(signal.SIGCONT)
    occupy_both_workers(then=lambda: None)


def test_an_upload_whose_message_is_flushed_reaches_its_verdict(portal, trial):
    busy = [Trial(portal) for _ in range(2)]
    with reading_held(portal) as wait_for_readers:
        for other in busy:
            other.upload(name="held.csv")
        wait_for_readers(2)
        upload = trial.upload()
        message = f"[{job_of(portal, upload)[0]}]".encode()
        wait_for(
            lambda: any(message in sent for sent in portal.redis.call("LRANGE", "uploads", 0, -1)),
            "the message to be in Redis",
        )
        portal.redis.call("FLUSHALL")
    assert_accepted_once(trial, upload)


def test_work_in_hand_when_postgresql_crashes_is_finished_after_its_restart(portal, trial):
    publishing = Trial(portal).approved()
    with writes_blocked(portal, "analysis"), writes_blocked(portal, "dataset"):
        upload = trial.upload()
        ok(publishing.publish())
        wait_for_blocked(portal, writers=2)
        portal.postgres.stop()
    try:
        assert requests.get(f"{portal.url}/healthz", timeout=30).status_code == 503
        refused = trial.send(lab_file(1))
        assert (refused.status_code, refused.json()["code"]) == (503, "unavailable")
        page = requests.get(f"{portal.url}/login/", cookies={"sessionid": "x" * 32}, timeout=30)
        assert page.status_code == 503
        assert "Try again" in page.text
    finally:
        portal.postgres.start()
    assert portal.is_healthy()
    assert_accepted_once(trial, upload, trial.upload(lab_file(1)))
    assert_released_once(publishing)
