"""Background jobs: claimed by conditional update, held by a lease, and re-sent until finished."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import F, Q, QuerySet
from django.db.models.expressions import Combinable
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.module_loading import import_string

from experiments.common.broker import wake
from experiments.models import Job, JobStatus

logger = logging.getLogger(__name__)

# Each is called as handler(job, **arguments), and writes its result inside `finishing(job)`.
HANDLERS = {
    "upload": "experiments.uploads.services.intake.process",
    "mail": "experiments.common.mail.deliver",
    "publish": "experiments.datasets.services.publishing.build",
    "scramble": "experiments.results.services.second_opinion.run_scramble",
    "jod": "experiments.results.services.jod.compute",
    "compare": "experiments.results.services.conclusions.compute",
    "superset": "experiments.comparison.services.supersets.build",
    "evaluate": "experiments.comparison.services.evaluations.evaluate",
}
_PROGRESS_STEP = 0.02


class LostClaim(Exception):
    """This worker no longer holds the job, so it must not write a result."""


class Failure(Exception):
    """A job cannot succeed, however often it is tried. The message tells its users why."""


def enqueue(kind: str, *, queue: str = "slow", **arguments: Any) -> Job:
    """Store a job, and wake a worker for it once the present transaction commits.

    Args:
        kind: A key of `HANDLERS`.
        queue: The Celery queue: "slow", or "uploads" for small uploads.
        **arguments: What the handler is called with. They are stored as JSON.
    """
    job = Job.objects.create(kind=kind, arguments=arguments, queue=queue, sent_at=timezone.now())
    transaction.on_commit(partial(wake, job.pk, queue))
    return job


def retry(job: Job) -> bool:
    """Give a failed job a new set of attempts. Returns whether it had failed."""
    failed = Job.objects.filter(pk=job.pk, status=JobStatus.FAILED)
    if not failed.update(status=JobStatus.QUEUED, attempts=0, error="", finished_at=None):
        return False
    logger.info("%s is queued again", job)
    transaction.on_commit(partial(wake, job.pk, job.queue))
    return True


def run(job_id: int) -> None:
    """Claim a job and run its handler.

    Nothing happens unless the job is still queued, so a message may arrive twice. If the handler
    raises, the job is queued again, or fails if that was its last attempt or a `Failure`.
    """
    job = _claim(job_id)
    if job is None:
        return
    started = time.monotonic()
    try:
        with _heartbeat(job):
            import_string(HANDLERS[job.kind])(job, **job.arguments)
        _if_still_claimed(job).update(status=JobStatus.DONE, finished_at=timezone.now())
        logger.info("%s finished in %.2f s", job, time.monotonic() - started)
    except LostClaim:
        logger.warning("%s was taken over by another worker; this result is dropped", job)
    except Failure as failure:
        logger.exception("%s cannot succeed", job)
        _fail(job, str(failure))
    except Exception as error:
        logger.exception("%s failed in attempt %d", job, job.attempts)
        _release(job, f"The job stopped with an internal error ({type(error).__name__}).")


@contextmanager
def finishing(job: Job) -> Iterator[None]:
    """Open the one transaction in which a handler writes its result, and mark the job done in it.

    Raises:
        LostClaim: If this worker no longer holds the job.
    """
    with transaction.atomic():
        if not _if_still_claimed(job).update(
            status=JobStatus.DONE, progress=1, finished_at=timezone.now()
        ):
            raise LostClaim
        yield


def report_progress(job: Job, share: float) -> None:
    """Store the `share` of the job that is done, from 0 to 1.

    Raises:
        LostClaim: If this worker no longer holds the job.
    """
    if not _if_still_claimed(job).update(progress=share):
        raise LostClaim


def progress_reporter(job: Job) -> Callable[[float], None]:
    """Return a function that does `report_progress` for `job`, in steps that a bar can show."""
    reported = 0.0

    def report(share: float) -> None:
        nonlocal reported
        if share >= reported + _PROGRESS_STEP:
            report_progress(job, reported := share)

    return report


@transaction.atomic
def sweep() -> None:
    """Free the jobs of dead workers, and send every job that has waited too long again."""
    for job in _lock_skipping_busy(
        Job.objects.filter(status=JobStatus.RUNNING, lease_until__lt=Now())
    ):
        logger.warning("%s lost its worker in attempt %d", job, job.attempts)
        _release(job, "The worker died each time that it ran this job.")
    long_ago = Now() - timedelta(seconds=settings.JOB_RESEND_SECONDS)
    overdue = Job.objects.filter(Q(sent_at=None) | Q(sent_at__lt=long_ago), status=JobStatus.QUEUED)
    waiting = _lock_skipping_busy(overdue)
    Job.objects.filter(pk__in=[job.pk for job in waiting]).update(sent_at=Now())
    for job in waiting:
        transaction.on_commit(partial(wake, job.pk, job.queue))


def recover() -> None:
    """Free every running job and send every queued one again, without waiting for any lease.

    Call this only as the sole worker starts, when nobody else can be running anything.
    """
    Job.objects.filter(status=JobStatus.RUNNING).update(lease_until=F("created_at"))
    Job.objects.filter(status=JobStatus.QUEUED).update(sent_at=None)
    sweep()


def _claim(job_id: int) -> Job | None:
    """Mark a queued job as running, and return it. None if it was not queued."""
    with transaction.atomic():
        claimed = Job.objects.filter(pk=job_id, status=JobStatus.QUEUED).update(
            status=JobStatus.RUNNING,
            claims=F("claims") + 1,
            attempts=F("attempts") + 1,
            lease_until=_lease_end(),
        )
        return Job.objects.get(pk=job_id) if claimed else None


def _if_still_claimed(job: Job) -> QuerySet[Job]:
    """The job's row, or no row if it has been finished, freed or claimed again since."""
    return Job.objects.filter(pk=job.pk, claims=job.claims, status=JobStatus.RUNNING)


def _lock_skipping_busy(jobs: QuerySet[Job]) -> list[Job]:
    """Lock and return these jobs, except those that another transaction has locked.

    A worker that is writing its result holds its row. Waiting for it would stall the sweep.
    """
    return list(jobs.select_for_update(skip_locked=True, no_key=True))


def _release(job: Job, error: str) -> None:
    """Queue a running job again, or fail it with `error` if its attempts are used up."""
    if job.attempts < settings.JOB_MAX_ATTEMPTS:
        _if_still_claimed(job).update(status=JobStatus.QUEUED, sent_at=None)
    else:
        _fail(job, error)


def _fail(job: Job, error: str) -> None:
    if _if_still_claimed(job).update(
        status=JobStatus.FAILED, error=error, finished_at=timezone.now()
    ):
        logger.error("%s has failed for good, and waits on the queue page: %s", job, error)


def _lease_end() -> Combinable:
    """When a lease taken now ends, by the database's clock, as the workers' clocks may differ."""
    return Now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


@contextmanager
def _heartbeat(job: Job) -> Iterator[None]:
    """Renew the job's lease from a thread while the block runs."""
    stopped = threading.Event()

    def renew() -> None:
        while not stopped.wait(settings.JOB_LEASE_SECONDS / 3):
            try:
                _if_still_claimed(job).update(lease_until=_lease_end())
            except DatabaseError as error:
                logger.warning("The lease of %s was not renewed: %s", job, error)
            finally:
                connection.close()

    threading.Thread(target=renew, name=f"lease-{job.pk}", daemon=True).start()
    try:
        yield
    finally:
        stopped.set()
