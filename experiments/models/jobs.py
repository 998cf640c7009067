"""Background jobs. `experiments.common.jobs` queues and runs them."""

from django.db import models


class JobStatus(models.TextChoices):
    """How far a job is. It is failed only once all its attempts are used up."""

    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


UNFINISHED = (JobStatus.QUEUED, JobStatus.RUNNING)


class Job(models.Model):
    """One piece of background work. The row holds its state; a Celery message only wakes a worker.

    Attributes:
        kind: A key of `experiments.common.jobs.HANDLERS`.
        arguments: The keyword arguments for the handler.
        queue: The name of the Celery queue.
        claims: How often a worker has taken it. This never falls, and a worker may write only while
            it is unchanged, so one that lost its lease cannot.
        attempts: Like `claims`, but set back to 0 when a failed job is retried.
        lease_until: When the worker counts as dead, unless it renews the lease first.
        progress: The share that is done, from 0 to 1.
        sent_at: When a worker was last woken for it. None makes the next sweep do so.
    """

    kind = models.CharField(max_length=30)
    arguments = models.JSONField(default=dict)
    queue = models.CharField(max_length=12)
    status = models.CharField(max_length=12, choices=JobStatus, default=JobStatus.QUEUED)
    claims = models.PositiveIntegerField(default=0)
    attempts = models.PositiveIntegerField(default=0)
    lease_until = models.DateTimeField(null=True)
    progress = models.FloatField(default=0)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    sent_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["status"], name="job_status")]

    def __str__(self) -> str:
        return f"{self.kind} job {self.pk}"

    @property
    def pending(self) -> bool:
        """Whether the job is queued or running."""
        return self.status in UNFINISHED
