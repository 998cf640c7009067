"""The dashboard's list of tasks: what waits for one person, across their campaigns."""

from collections.abc import Iterator
from typing import NamedTuple

from django.contrib.humanize.templatetags.humanize import naturaltime
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from accounts.models import User
from experiments.campaigns.access import waiting_for, waiting_requests
from experiments.common import access
from experiments.comparison import access as comparison_access
from experiments.models import Experiment, Phase, Role, State, Upload, UploadStatus
from experiments.models.comparison import SupersetState
from experiments.models.planning import CommonSet, HandedInModel, PoolStatus, SourcePool
from experiments.uploads.access import visible_uploads

MOST_OF_A_KIND = 8


class Task(NamedTuple):
    """One line of the dashboard's list.

    Attributes:
        name: What the task concerns, such as an experiment's code.
        about: A few words on why it waits.
        action: The label of its button.
        url: Where the button leads.
    """

    name: str
    about: str
    action: str
    url: str


def tasks_for(user: User) -> list[Task]:
    """List what waits for `user`. The tasks that hold up others come first."""
    return [
        *_upload_questions(user),
        *_rule_requests(user),
        *_workflow_steps(user),
        *_ilg_decisions(user),
        *_subjects_to_run(user),
    ]


def _upload_questions(user: User) -> Iterator[Task]:
    """Yield the organisation's uploads that ask a question.

    One is left out if a later upload with a file of the same name has been accepted.
    """
    sent_again = Upload.objects.filter(
        experiment=OuterRef("experiment"),
        organisation=user.organisation,
        files__name=OuterRef("files__name"),
        pk__gt=OuterRef("pk"),
        accepted_at__isnull=False,
    )
    asked = visible_uploads(user).filter(
        organisation=user.organisation,
        outcome=UploadStatus.NEEDS_INPUT,
        experiment__state=State.COLLECTING,
        experiment__campaign__phase=Phase.TESTING,
    )
    still_open = asked.filter(~Exists(sent_again)).distinct().select_related("experiment")
    for upload in still_open[:MOST_OF_A_KIND]:
        about = f"There is a question about {upload}"
        yield Task(upload.experiment.code, about, "Answer", upload.get_absolute_url())


def _rule_requests(user: User) -> Iterator[Task]:
    """Yield the labs' requests for another rule. Until they are answered, nobody is booked."""
    for request in waiting_requests(user)[:MOST_OF_A_KIND]:
        experiment = request.experiment
        about = (
            f"{request.organisation} asks for another rule · {experiment.analysis.quota_sentence}"
        )
        yield Task(experiment.code, about, "Decide", request.get_absolute_url())


def _workflow_steps(user: User) -> Iterator[Task]:
    """Yield the experiments to submit, review or publish."""
    for experiment in waiting_for(user)[:MOST_OF_A_KIND]:
        if experiment.state == State.COLLECTING:
            yield _quota_task(experiment, "Check and submit")
        else:
            since = naturaltime(experiment.updated_at)
            about = f"{_title(experiment)} · {experiment.state} {since}"
            action = "Review" if experiment.state == State.SUBMITTED else "Publish"
            yield Task(experiment.code, about, action, reverse("review", args=[experiment.pk]))


def _subjects_to_run(user: User) -> Iterator[Task]:
    """Yield the lab's experiments that need more subjects, the nearest to its quota first."""
    below_quota = access.workspaces(user).filter(
        labs=user.organisation_id,
        state=State.COLLECTING,
        campaign__phase=Phase.TESTING,
        current_analysis__needed__gt=0,
    )
    for experiment in below_quota.order_by("current_analysis__to_book", "pk")[:MOST_OF_A_KIND]:
        yield _quota_task(experiment, "Send votes")


def _quota_task(experiment: Experiment, action: str) -> Task:
    about = f"{_title(experiment)} · {experiment.headline}"
    action = "Look" if experiment.in_doubt else action
    return Task(experiment.code, about, action, experiment.get_absolute_url())


def _title(experiment: Experiment) -> str:
    return f"{experiment.title} (pilot)" if experiment.pilot else experiment.title


def _ilg_decisions(user: User) -> Iterator[Task]:
    """Yield the supersets, common sets, source pools and late models that wait for the ILG."""
    as_ilg = Q(campaign__in=access.campaigns_as(user, Role.ILG).exclude(phase=Phase.CLOSED))
    to_approve = Q(state=SupersetState.PROPOSED) & ~Q(proposed_by=user)
    supersets = comparison_access.supersets(user).filter(
        to_approve | Q(state=SupersetState.APPROVED)
    )
    for superset in supersets.filter(as_ilg):
        action = "Review" if superset.state == SupersetState.PROPOSED else "Publish"
        about = f"{superset.title} · a superset, {superset.state}"
        yield Task(superset.code, about, action, superset.get_absolute_url())
    unsettled = CommonSet.objects.filter(as_ilg, settled_at=None, campaign__phase=Phase.TESTING)
    for common_set in unsettled:
        about = f"{common_set.campaign} · its group takes no votes until it is settled"
        yield Task(str(common_set), about, "Settle", common_set.get_absolute_url())
    for pool in SourcePool.objects.filter(as_ilg, status=PoolStatus.SUBMITTED):
        about = f"{pool.campaign} · open for comment"
        yield Task(str(pool), about, "Review", pool.get_absolute_url())
    for model in HandedInModel.objects.filter(as_ilg, late=True, exception="", declined=""):
        about = f"{model.campaign} · handed in late, so not ranked without an exception"
        yield Task(model.name, about, "Decide", reverse("hand-in-exception", args=[model.pk]))
