"""The Celery tasks. Their names stand in waiting messages, so they never change."""

from celery import shared_task

from experiments.common import jobs


@shared_task
def run(job_id: int) -> None:
    """Run the job with this id, if it still waits."""
    jobs.run(job_id)


@shared_task
def sweep() -> None:
    """Free the jobs of dead workers, and send those that wait again."""
    jobs.sweep()
