"""The Celery tasks. Never rename one: messages that wait in the broker refer to it by name."""

from celery import shared_task
from django.conf import settings

from experiments.common import jobs
from experiments.private.services import analyses as private_analyses
from experiments.workflow.services import reminders


@shared_task
def run(job_id: int) -> None:
    """Run the job `job_id`, unless it is no longer queued."""
    jobs.run(job_id)


@shared_task
def sweep() -> None:
    """Free the jobs of dead workers, send those that wait again, and do what is due by now."""
    jobs.sweep()
    # The links in a reminder would lead to an address that lets nobody else in.
    if not settings.FOR_ONE_PERSON:
        reminders.send_due()
    private_analyses.delete_those_of_removed_users()
