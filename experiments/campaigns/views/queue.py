"""What waits for a worker, what runs, and what has failed."""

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

LISTED = 50
LONG_WAIT = timedelta(minutes=1)


class RetryForm(forms.Form):
    """Without a job, all that failed."""

    job = forms.IntegerField(required=False)


@administrator_required
def queue(request: UserRequest) -> HttpResponse:
    failed = Job.objects.filter(status=JobStatus.FAILED)
    if request.method == "POST":
        form = RetryForm(request.POST)
        if form.is_valid():
            chosen = form.cleaned_data["job"]
            retried = sum(map(jobs.retry, failed if chosen is None else failed.filter(pk=chosen)))
            messages.success(request, f"{count(retried, 'job')} queued again.")
        return redirect("queue")
    unfinished = Job.objects.filter(status__in=UNFINISHED)
    oldest = unfinished.filter(status=JobStatus.QUEUED).order_by("created_at").first()
    context = {
        "oldest": oldest,
        "overdue": oldest and timezone.now() - oldest.created_at > LONG_WAIT,
        "queues": {name: _figures(name) for name in settings.CELERY_TASK_QUEUES},
        "unfinished": unfinished[:LISTED],
        "failed": failed.order_by("-finished_at")[:LISTED],
        "failures": failed.count(),
        "listed": LISTED,
    }
    return render(request, "campaigns/administration/queue.html", context)


def _figures(name: str) -> dict[str, object]:
    return Job.objects.filter(queue=name).aggregate(
        **{status: Count("pk", filter=Q(status=status)) for status in JobStatus.values},
        last=Max("finished_at"),
    )


urlpatterns = [path("administration/queue/", queue, name="queue")]
