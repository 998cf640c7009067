from django.db import models


class JobStatus(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


UNFINISHED = (JobStatus.QUEUED, JobStatus.RUNNING)


class Job(models.Model):
    """The row is the job; a Celery message only wakes a worker."""

    kind = models.CharField(max_length=30)
    arguments = models.JSONField(default=dict)
    queue = models.CharField(max_length=12)
    status = models.CharField(max_length=12, choices=JobStatus, default=JobStatus.QUEUED)
    # Each claim raises `claims`, which never falls: a worker that lost its lease cannot write.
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
        return self.status in UNFINISHED
