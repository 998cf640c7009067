"""Stopping a portal at a chosen moment, and checking what it holds afterwards."""

import hashlib
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg2

from experiments.releases.verification import verify
from tests.system.processes.process import REPOSITORY, wait_for
from tests.system.processes.services import query
from tests.system.processes.workflow import ok

SETTINGS = {
    "PYTHONPATH": os.pathsep.join([str(Path(__file__).with_name("traps")), str(REPOSITORY)]),
    "JOB_LEASE_SECONDS": 3,
    "JOB_RESEND_SECONDS": 2,
    "JOB_SWEEP_SECONDS": 0.5,
}
VOTES_IN_A_FILE = 24 * 168


@contextmanager
def writes_blocked(portal, table):
    """Whoever writes to the table stops there, in mid-transaction, until the block ends."""
    with closing(psycopg2.connect(portal.database_url)) as connection:
        connection.cursor().execute(f"LOCK TABLE experiments_{table} IN SHARE MODE")
        yield


def wait_for_blocked(portal, writers=1):
    sql = (
        "SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock' "
        "AND datname = current_database() AND query NOT LIKE 'UPDATE \"experiments_job\"%'"
    )
    wait_for(lambda: len(query(portal.database_url, sql)) >= writers, f"{writers} blocked writers")


@contextmanager
def reading_held(portal):
    """Yields a function that waits until so many processes are reading `held.csv`."""
    hold, readers = portal.folder / "hold", portal.folder / "readers"
    hold.touch()
    readers.write_text("")

    def wait_for_readers(count=1):
        wait_for(lambda: len(readers.read_text().split()) >= count, f"{count} readers")
        return [int(pid) for pid in readers.read_text().split()]

    try:
        yield wait_for_readers
    finally:
        hold.unlink()


def at_once(*calls):
    gate = threading.Barrier(len(calls))

    def when_all_are_ready(call):
        gate.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(when_all_are_ready, calls))


def job_of(portal, upload):
    """The id, status and number of claims."""
    sql = (
        "SELECT job.id, status, claims FROM experiments_job job "
        "JOIN experiments_upload upload ON job_id = job.id WHERE upload.id = %s"
    )
    return query(portal.database_url, sql, upload)[0]


def wait_until_idle(portal):
    sql = "SELECT id FROM experiments_job WHERE status IN ('queued', 'running')"
    wait_for(lambda: not query(portal.database_url, sql), "all jobs to end")


def actions(trial):
    return [event["action"] for event in trial.portal.api("ilg-a").all(f"{trial.path}history/")]


def assert_accepted_once(trial, *uploads):
    assert [trial.verdict(upload) for upload in uploads] == ["accepted"] * len(uploads)
    assert trial.read("screening/")["votes"] == VOTES_IN_A_FILE * len(uploads)
    assert actions(trial).count("upload-accepted") == len(uploads)


def assert_released_once(trial):
    content = trial.release()
    dataset = ok(trial.lab.get(f"datasets/{trial.read()['dataset']}/"))
    assert (dataset["version"], dataset["sha256"]) == (1, hashlib.sha256(content).hexdigest())
    assert verify(content).verified
    assert actions(trial).count("dataset-published") == 1
