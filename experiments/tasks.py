"""The Celery tasks. Never rename one: messages that wait in the broker refer to it by name."""

from celery import shared_task

from experiments.common import jobs
from experiments.private.services import analyses as private_analyses


@shared_task
def run(job_id: int) -> None:
    """Run the job `job_id`, unless it is no longer queued."""
    jobs.run(job_id)


@shared_task
def sweep() -> None:
    """Free the jobs of dead workers, and send every job that has waited too long again."""
    jobs.sweep()
    private_analyses.delete_those_of_removed_users()
