"""From sending a file to seeing its verdict: alone, in a burst, and beside a large job."""

import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.speed import Outcome
from tests.system.processes.portals import Production
from tests.system.processes.services import query
from tests.system.processes.vote_files import lab_file
from tests.system.processes.workflow import Trial

RUNS, SHARE_OF_SUREAL = 15, 0.5
CLIENTS, UPLOADS, EXPERIMENTS = 20, 200, 40
VOTES_IN_A_FILE = 168 * 24


def seconds_to_verdict(trial: Trial, file: Path) -> float:
    """Upload `file` to the experiment of `trial`, and time how long it takes to be accepted."""
    content, start = file.read_bytes(), time.perf_counter()
    verdict = trial.verdict(trial.upload(content, file.name), every=0.02)
    if verdict != "accepted":
        raise RuntimeError(f"{file.name} ended as {verdict}")
    return time.perf_counter() - start


def alone_and_in_a_burst(
    portal: Production, file: Path, sureal_seconds: float
) -> Iterator[Outcome]:
    """Time a lab's `file` against `sureal_seconds` for the same votes, and then run the burst."""
    times = [seconds_to_verdict(Trial(portal), file) for _ in range(RUNS)]
    median = statistics.median(times)
    measured = (
        f"{median:.2f} s (median of {RUNS}; slowest {max(times):.2f} s), "
        f"against {sureal_seconds:.2f} s for sureal: "
        f"{median / sureal_seconds:.2f} of it ({SHARE_OF_SUREAL})"
    )
    met = median < SHARE_OF_SUREAL * sureal_seconds
    yield Outcome(["a lab's file, upload to verdict", measured], met)
    yield burst(portal)


def burst(portal: Production) -> Outcome:
    """Send many uploads at once, and check that each is accepted and counted exactly once.

    Each experiment gets five panels at the same time, so a lost or doubled one shows.
    """
    trials = [Trial(portal) for _ in range(EXPERIMENTS)]
    files = [lab_file(seed) for seed in range(UPLOADS // EXPERIMENTS)]
    work = [(trial, content) for trial in trials for content in files]
    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        uploads = list(clients.map(lambda item: item[0].upload(item[1]), work))
    answered = time.perf_counter() - start
    accepted = sum(
        trial.verdict(upload, every=0.25) == "accepted"
        for (trial, _), upload in zip(work, uploads, strict=True)
    )
    finished = time.perf_counter() - start
    votes = sum(trial.read("screening/")["votes"] for trial in trials)
    sql = (
        "SELECT id FROM experiments_auditevent "
        "WHERE action = 'upload-accepted' AND experiment_id = ANY(%s)"
    )
    recorded = len(query(portal.database_url, sql, [trial.id for trial in trials]))
    measured = (
        f"answered in {answered:.1f} s and finished in {finished:.1f} s: {accepted} accepted, "
        f"{recorded} in the history, {votes:,} votes held ({UPLOADS * VOTES_IN_A_FILE:,})"
    )
    exact = accepted == recorded == UPLOADS and votes == UPLOADS * VOTES_IN_A_FILE
    return Outcome([f"{UPLOADS} uploads from {CLIENTS} clients", measured], exact)


def beside_a_crowd(crowd: Trial, crowds_file: Path, labs_file: Path) -> Iterator[Outcome]:
    """Time a crowd's upload, and a lab's that is sent just after it.

    The lab's target is to have its verdict while the crowd's job is still running.
    """
    lab = Trial(crowd.portal)
    seconds_to_verdict(Trial(crowd.portal), labs_file)
    start = time.perf_counter()
    upload = crowd.upload(crowds_file.read_bytes(), crowds_file.name)
    seconds = seconds_to_verdict(lab, labs_file)
    overtaken = crowd.status(upload) == "running"
    accepted = crowd.verdict(upload) == "accepted"
    yield Outcome(["upload to verdict", f"{time.perf_counter() - start:.1f} s"], accepted)
    yield Outcome(["a lab's file sent just after it", f"{seconds:.2f} s"], overtaken)
