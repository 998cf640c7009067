"""Workers that die, hang, or get a message twice."""

import os
import signal
from contextlib import contextmanager

from celery import Celery

from tests.system.faults.tools import (
    assert_accepted_once,
    assert_released_once,
    job_of,
    reading_held,
    wait_for_blocked,
    wait_until_idle,
    writes_blocked,
)
from tests.system.processes.process import wait_for
from tests.system.processes.services import query
from tests.system.processes.vote_files import lab_file
from tests.system.processes.workflow import Trial, ok


@contextmanager
def killed(service):
    service.kill()
    try:
        yield
    finally:
        service.start()


def deliver(portal, job, queue, times):
    with Celery(broker=portal.redis.url, set_as_current=False) as app:
        for _ in range(times):
            app.send_task("experiments.tasks.run", [job], queue=queue, ignore_result=True)


def test_an_upload_whose_worker_is_killed_during_screening_is_accepted_once(portal, trial):
    with writes_blocked(portal, "analysis"):
        upload = trial.upload()
        wait_for_blocked(portal)
        with killed(portal.services["worker"]):
            assert trial.status(upload) == "running"
            assert trial.read("screening/")["votes"] == 0
    assert_accepted_once(trial, upload)
    assert job_of(portal, upload)[1:] == ("done", 2)
    assert "lost its worker in attempt 1" in portal.services["worker"].output


def test_a_worker_killed_during_publishing_leaves_no_half_built_release(portal, trial):
    trial.approved()
    datasets = trial.lab.all("datasets/")
    # The history is written last: after the zip, the dataset and the new state.
    with writes_blocked(portal, "auditevent"):
        ok(trial.publish())
        wait_for_blocked(portal)
        with killed(portal.services["slow-worker"]):
            assert (trial.read()["state"], trial.read()["dataset"]) == ("approved", None)
            assert trial.lab.all("datasets/") == datasets
    assert_released_once(trial)
    assert len(trial.lab.all("datasets/")) == len(datasets) + 1


def test_a_task_delivered_twice_is_done_once(portal, trial):
    with reading_held(portal) as wait_for_readers:
        upload = trial.upload(name="held.csv")
        wait_for_readers()
        job = job_of(portal, upload)[0]
        deliver(portal, job, "uploads", times=2)
        # This one is behind the copies in the queue, so its verdict shows that they were handled.
        Trial(portal).collected()
        assert len(wait_for_readers()) == 1
    trial.verdict(upload)
    deliver(portal, job, "uploads", times=2)
    Trial(portal).collected()
    assert_accepted_once(trial, upload)
    assert job_of(portal, upload)[1:] == ("done", 1)


def test_a_worker_that_wakes_after_losing_its_lease_writes_nothing(portal, trial):
    with reading_held(portal) as wait_for_readers:
        upload = trial.upload(name="held.csv")
        (frozen,) = wait_for_readers()
        os.kill(frozen, signal.SIGSTOP)
        try:
            wait_for_readers(2)
        finally:
            os.kill(frozen, signal.SIGCONT)
    worker = portal.services["worker"]
    wait_for(lambda: "this result is dropped" in worker.output, "the late worker to give up")
    assert_accepted_once(trial, upload)


def test_a_file_that_kills_every_worker_fails_and_others_go_on(portal, trial):
    fatal = trial.upload(name="fatal.csv")
    meanwhile = trial.upload(lab_file(1))
    assert trial.verdict(fatal) == "failed"
    assert job_of(portal, fatal)[1:] == ("failed", 3)
    assert "worker died" in trial.lab.get(f"uploads/{fatal}/").text
    assert_accepted_once(trial, meanwhile, trial.upload(lab_file(2)))
    ok(trial.submit())


def test_a_slow_job_keeps_its_claim_and_holds_up_no_upload(portal, trial):
    slow, others = trial, [Trial(portal) for _ in range(2)]
    with writes_blocked(portal, "dataset"):
        ok(slow.approved().publish())
        wait_for_blocked(portal)
        wait_for_an_expired_lease(portal)
        # Only the sweeper can bring these to a worker, so it must not be waiting for that job.
        with killed(portal.services["worker"]):
            uploads = [other.upload() for other in others]
            portal.redis.call("FLUSHALL")
        for other, upload in zip(others, uploads, strict=True):
            assert_accepted_once(other, upload)
        assert slow.read()["state"] == "approved"
    assert_released_once(slow)
    wait_until_idle(portal)


def wait_for_an_expired_lease(portal):
    sql = "SELECT id FROM experiments_job WHERE status = 'running' AND lease_until < now()"
    wait_for(lambda: query(portal.database_url, sql), "a lease to run out")
