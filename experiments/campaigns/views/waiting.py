"""The dashboard's list of tasks: what waits for one person, across their campaigns."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Q
from django.urls import reverse

from accounts.models import User
from experiments.campaigns.views.turns import DUE_FIRST
from experiments.common import access
from experiments.comparison import access as comparison_access
from experiments.models import Phase, Role, State
from experiments.models.comparison import SupersetState
from experiments.models.planning import CommonSet, HandedInModel, PoolStatus, SourcePool
from experiments.workflow.services.turn_steps import Step, awaited, open_questions
from experiments.workflow.services.turns import Turn, turns_of

MOST_OF_A_KIND = 8
# Opening testing and settling a common set are listed once, not for each experiment that waits.
_ACTIONS = {
    Step.ANSWER_QUESTION: "Answer",
    Step.DECIDE_RULE: "Decide",
    Step.NAME_LAB: "Name a lab",
    Step.RUN_SUBJECTS: "Send votes",
    Step.SUBMIT: "Check and submit",
    Step.MAKE_CHANGES: "Make changes",
    Step.REVIEW: "Review",
    Step.PUBLISH: "Publish",
}


class Task(NamedTuple):
    """One line of the dashboard's list.

    Attributes:
        name: What the task concerns, such as an experiment's code.
        about: A few words on why it waits.
        action: The label of its button.
        url: Where the button leads.
        turn: Since when it waits and by when it is due, if it is an experiment's.
    """

    name: str
    about: str
    action: str
    url: str
    turn: Turn | None = None


def tasks_for(user: User) -> list[Task]:
    """List what waits for `user`. The tasks that hold up others come first."""
    own = sorted(_turns_for(user), key=_urgency)
    to_run = [turn for turn in own if turn.step == Step.RUN_SUBJECTS]
    return [
        *(_task(turn) for turn in own if turn.step != Step.RUN_SUBJECTS),
        *_ilg_decisions(user),
        *map(_task, to_run),
    ]


def _turns_for(user: User) -> list[Turn]:
    """The user's turns: of each kind, those that are due first, and then the nearest to done."""
    organisation = access.organisation_id(user)
    own = awaited(access.workspaces(user)).filter(party=organisation, step__in=_ACTIONS)
    by_step: dict[str, list[int]] = defaultdict(list)
    for pk, step in own.order_by(DUE_FIRST, "current_analysis__to_book", "updated_at").values_list(
        "pk", "step"
    ):
        by_step[step].append(pk)
    asked = open_questions().filter(organisation=organisation)
    chosen = {pk for ids in by_step.values() for pk in ids[:MOST_OF_A_KIND]}
    chosen.update(asked.values_list("experiment", flat=True)[:MOST_OF_A_KIND])
    experiments = access.experiments_where(Q(pk__in=chosen))
    experiments = experiments.prefetch_related("rule_requests__organisation")
    return [
        turn
        for turns in turns_of(experiments, user).values()
        for turn in turns
        if turn.step in _ACTIONS and turn.waits_for(user)
    ]


def _urgency(turn: Turn) -> tuple[object, ...]:
    experiment = turn.experiment
    questions_first = (turn.step != Step.ANSWER_QUESTION, turn.step != Step.DECIDE_RULE)
    to_book = experiment.analysis.to_book if turn.step == Step.RUN_SUBJECTS else 0
    return *questions_first, experiment.due_on or date.max, to_book, turn.since


def _task(turn: Turn) -> Task:
    experiment, action = turn.experiment, _ACTIONS[turn.step]
    title = f"{experiment.title} (pilot)" if experiment.pilot else experiment.title
    about, url = f"{title} · {experiment.headline}", experiment.get_absolute_url()
    if turn.upload:
        about, url = f"There is a question about {turn.upload}", turn.upload.get_absolute_url()
    elif turn.step == Step.DECIDE_RULE and (request := experiment.rule_request):
        quota = experiment.analysis.quota_sentence
        about = f"{request.organisation} asks for another rule · {quota}"
        url = request.get_absolute_url()
    elif turn.step in (Step.REVIEW, Step.PUBLISH):
        about, url = f"{title} · {experiment.state}", reverse("review", args=[experiment.pk])
    elif turn.step == Step.NAME_LAB:
        about = f"{title} · its labs have left the campaign"
        url = reverse("experiment-edit", args=[experiment.pk])
    elif turn.step == Step.MAKE_CHANGES:
        about = f"{title} · the ILG asked for changes"
    elif experiment.in_doubt:
        action = "Look"
    return Task(experiment.code, about, action, url, turn)


def _ilg_decisions(user: User) -> Iterator[Task]:
    """Yield the supersets, phases, common sets, source pools and late models that need the ILG."""
    as_ilg = Q(campaign__in=access.campaigns_as(user, Role.ILG).exclude(phase=Phase.CLOSED))
    to_approve = Q(state=SupersetState.PROPOSED) & ~Q(proposed_by=user)
    supersets = comparison_access.supersets(user).filter(
        to_approve | Q(state=SupersetState.APPROVED)
    )
    for superset in supersets.filter(as_ilg):
        action = "Review" if superset.state == SupersetState.PROPOSED else "Publish"
        about = f"{superset.title} · a superset, {superset.state}"
        yield Task(superset.code, about, action, superset.get_absolute_url())
    planned = access.campaigns_as(user, Role.ILG).filter(
        phase=Phase.PLANNING, experiments__state=State.COLLECTING
    )
    for campaign in planned.distinct():
        about = "its experiments take no votes until you open testing"
        yield Task(str(campaign), about, "Plan", reverse("campaign-planning", args=[campaign.slug]))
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
