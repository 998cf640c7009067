"""The whole portal in one process: waitress, a Celery worker for each queue, and the sweeper."""

import logging
import socket
import threading
import time
from typing import Any

import waitress
from celery.app import trace
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections

from experiments import tasks
from experiments.common import jobs
from vqeg_portal.celery import app

logger = logging.getLogger(__name__)


def start_jobs() -> None:
    """Start a worker thread for each queue, and the sweeper's thread.

    Without Redis, it also takes back the jobs that the last run left unfinished.
    """
    app.loader.import_default_modules()
    trace.setup_worker_optimizations(app)
    # On Redis there may be other workers, whose running jobs are not ours to take.
    if not settings.REDIS_URL:
        jobs.recover()
    for queue in settings.CELERY_TASK_QUEUES:
        _start_worker(queue)
    threading.Thread(target=_sweep_for_ever, name="sweeper", daemon=True).start()


def serve_pages(listener: socket.socket) -> None:
    """Serve the portal on the `listener` socket, and block until interrupted."""
    waitress.serve(
        get_wsgi_application(),
        sockets=[listener],
        threads=8,
        # select() ends the server once a descriptor's number passes 1023.
        asyncore_use_poll=True,
        # Django reads these headers, and only where TRUSTED_PROXIES says so.
        clear_untrusted_proxy_headers=False,
    )


def _start_worker(queue: str) -> None:
    """Start a Celery worker for `queue` in a thread, and wait until it is ready."""
    ready = threading.Event()
    worker: Any = app.WorkController(
        hostname=f"{queue}@embedded",
        queues=[queue],
        pool_cls="solo",
        concurrency=1,
        # With a limit, the blocking consumer idles for two seconds after each task.
        prefetch_multiplier=0,
        use_eventloop=False,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
        ready_callback=lambda consumer: ready.set(),
    )
    threading.Thread(target=worker.start, name=f"worker-{queue}", daemon=True).start()
    # The choice of queues is the app's, so this worker must read it before the next changes it.
    while not ready.wait(10):
        logger.warning("The %s worker is still waiting for the broker.", queue)


def _sweep_for_ever() -> None:
    while True:
        time.sleep(settings.JOB_SWEEP_SECONDS)
        try:
            close_old_connections()
            tasks.sweep()
        except Exception:
            logger.exception("The sweep failed, and will be tried again.")
