"""Telling a worker about a job, from a thread, so that a silent broker holds up no request."""

import logging
import os
import threading
from contextlib import suppress
from functools import cache
from queue import Full, Queue

from celery import current_app

logger = logging.getLogger(__name__)


def wake(job_id: int, queue: str) -> None:
    """Ask a worker on `queue` to run the job, without waiting for the broker.

    A message that is lost here is sent again by the sweeper.
    """
    with suppress(Full):
        _outbox(os.getpid()).put_nowait((job_id, queue))


@cache
def _outbox(process_id: int) -> Queue[tuple[int, str]]:
    """The messages that wait to be sent. The first call starts the thread that sends them.

    Each process has its own, as a fork inherits no threads.
    """
    outbox: Queue[tuple[int, str]] = Queue(maxsize=1000)
    threading.Thread(target=_send_for_ever, args=[outbox], name="waker", daemon=True).start()
    return outbox


def _send_for_ever(outbox: Queue[tuple[int, str]]) -> None:
    while True:
        job_id, queue = outbox.get()
        try:
            current_app.send_task(
                "experiments.tasks.run", [job_id], queue=queue, ignore_result=True
            )
        except Exception as error:
            logger.warning("The broker did not take job %d, which stays queued: %s", job_id, error)
