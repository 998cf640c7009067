"""The administrator's page of jobs: what waits for a worker, what runs, and what has failed."""

from datetime import timedelta

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import Count, Max, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils import timezone

from accounts.guards import UserRequest, administrator_required
from experiments.common import jobs
from experiments.models import UNFINISHED, Job, JobStatus
from screening.remarks import count

MOST_LISTED = 50
LONG_WAIT = timedelta(minutes=1)


class RetryForm(forms.Form):
    """The id of the failed job to retry. Without one, all failed jobs are retried."""

    job = forms.IntegerField(required=False)


@administrator_required
def queue(request: UserRequest) -> HttpResponse:
    """Show the unfinished and the failed jobs; on POST, queue failed ones again."""
    failed = Job.objects.filter(status=JobStatus.FAILED)
    if request.method == "POST":
        form = RetryForm(request.POST)
        if form.is_valid():
            job_id = form.cleaned_data["job"]
            to_retry = failed if job_id is None else failed.filter(pk=job_id)
            retried = sum(jobs.retry(job) for job in to_retry)
            messages.success(request, f"{count(retried, 'job')} queued again.")
        return redirect("queue")
    unfinished = Job.objects.filter(status__in=UNFINISHED)
    oldest = unfinished.filter(status=JobStatus.QUEUED).order_by("created_at").first()
    context = {
        "oldest": oldest,
        "overdue": oldest is not None and timezone.now() - oldest.created_at > LONG_WAIT,
        "queues": {name: _queue_summary(name) for name in settings.CELERY_TASK_QUEUES},
        "unfinished": unfinished[:MOST_LISTED],
        "failed": failed.order_by("-finished_at")[:MOST_LISTED],
        "failures": failed.count(),
        "listed": MOST_LISTED,
    }
    return render(request, "campaigns/administration/queue.html", context)


def _queue_summary(name: str) -> dict[str, object]:
    """Count a queue's jobs by status, and give under `last` when the latest one finished."""
    return Job.objects.filter(queue=name).aggregate(
        **{status: Count("pk", filter=Q(status=status)) for status in JobStatus.values},
        last=Max("finished_at"),
    )


urlpatterns = [path("administration/queue/", queue, name="queue")]
