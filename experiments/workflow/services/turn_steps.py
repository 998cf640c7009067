"""Which step an experiment waits for, and who must take it. Nothing else decides either.

Both are queries, so that a list of any length is filtered and paged in the database.
"""

from typing import Any

from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.lookups import Exact

from experiments.models import (
    AuditEvent,
    Experiment,
    Participation,
    Phase,
    Role,
    RuleRequest,
    State,
    Upload,
    UploadStatus,
)
from experiments.models.campaigns import WORKING
from experiments.models.experiments import UNDER_WAY
from experiments.models.planning import CommonSet, Design
from experiments.workflow.access import independent_ilgs

# The history's entries by which an experiment returns to collecting.
RETURNS = ("changes-requested", "experiment-recalled", "experiment-reopened", "correction-opened")


class Step(models.TextChoices):
    """What somebody must do before an experiment can go on."""

    OPEN_TESTING = "open-testing"
    SETTLE_COMMON_SET = "settle-common-set"
    NAME_LAB = "name-lab"
    RUN_SUBJECTS = "run-subjects"
    ANSWER_QUESTION = "answer-question"
    DECIDE_RULE = "decide-rule"
    SUBMIT = "submit"
    MAKE_CHANGES = "make-changes"
    REVIEW = "review"
    PUBLISH = "publish"


_OF_ANY_ILG = (
    *(Step.OPEN_TESTING, Step.SETTLE_COMMON_SET, Step.NAME_LAB),
    *(Step.DECIDE_RULE, Step.PUBLISH),
)


def under_way(experiments: QuerySet[Experiment]) -> QuerySet[Experiment]:
    """Those of the `experiments` that wait for somebody."""
    return experiments.filter(state__in=UNDER_WAY).exclude(campaign__phase=Phase.CLOSED)


def awaited(experiments: QuerySet[Experiment]) -> QuerySet[Any]:
    """Pair each of the `experiments` with each organisation that it waits for.

    Returns:
        A row for each pair: the experiment, with the `step` and the organisation's id as `party`.
        An upload's question waits beside that step; see `open_questions`.
    """
    pairs = under_way(experiments).annotate(
        step=_step(),
        party=F("campaign__participations__organisation"),
        party_role=F("campaign__participations__role"),
    )
    is_ilg, is_owner = Q(party_role=Role.ILG), Q(owner=F("party"))
    is_lab = Q(Exists(_labs().filter(organisation=OuterRef("party"))))
    is_independent = Q(Exists(independent_ilgs().filter(organisation=OuterRef("party"))))
    return pairs.filter(
        Q(step__in=_OF_ANY_ILG) & is_ilg
        | Q(step=Step.REVIEW) & is_ilg & (is_independent | ~Q(Exists(independent_ilgs())))
        | Q(step__in=(Step.SUBMIT, Step.MAKE_CHANGES)) & (is_owner | is_lab)
        | Q(step=Step.RUN_SUBJECTS) & is_lab,
        party_role__in=WORKING,
    )


def unanswered() -> QuerySet[Upload]:
    """The uploads that asked a question, unless a file of the same name was accepted since."""
    sent_again = Upload.objects.filter(
        experiment=OuterRef("experiment"),
        organisation=OuterRef("organisation"),
        files__name=OuterRef("files__name"),
        pk__gt=OuterRef("pk"),
        accepted_at__isnull=False,
    )
    asked = Upload.objects.filter(~Exists(sent_again), outcome=UploadStatus.NEEDS_INPUT)
    return Upload.objects.filter(pk__in=asked.values("pk"))


def open_questions() -> QuerySet[Upload]:
    """The `unanswered` uploads whose lab works on the experiment, while that takes votes."""
    in_team = Q(organisation=F("experiment__owner")) | Q(organisation=F("experiment__labs"))
    role = Participation.objects.filter(
        campaign=OuterRef("experiment__campaign"), organisation=OuterRef("organisation")
    )
    held = Experiment.objects.filter(_held_by_common_set(), pk=OuterRef("experiment"))
    asked = unanswered().filter(
        Q(Exists(role.filter(role=Role.ILG))) | in_team & Q(Exists(role.filter(role__in=WORKING))),
        experiment__state=State.COLLECTING,
        experiment__campaign__phase=Phase.TESTING,
    )
    return Upload.objects.filter(pk__in=asked.filter(~Exists(held)).values("pk"))


def _step() -> Case:
    """The step of each experiment that is under way. The first condition that holds decides."""
    asked = RuleRequest.objects.filter(experiment=OuterRef("pk"), answer="", ended=False)
    returns = AuditEvent.objects.filter(experiment=OuterRef("pk"), action__in=RETURNS)
    sent_back = Q(Exact(Subquery(returns.values("action")[:1]), "changes-requested"))
    quota_met = Q(current_analysis__needed=0)
    may_submit = quota_met | Q(pilot=True, current_analysis__valid__gt=0)
    working = Participation.objects.filter(campaign=OuterRef("campaign"), role__in=WORKING)
    has_lab = Q(Exists(working.filter(organisation__lab_experiments=OuterRef("pk"))))
    has_team = has_lab | Q(Exists(working.filter(organisation=OuterRef("owner"))))
    conditions = {
        Step.REVIEW: Q(state=State.SUBMITTED),
        Step.PUBLISH: Q(state=State.APPROVED),
        Step.OPEN_TESTING: Q(campaign__phase=Phase.PLANNING),
        Step.DECIDE_RULE: Q(Exists(asked)),
        Step.MAKE_CHANGES: may_submit & sent_back & has_team,
        Step.SUBMIT: quota_met & has_team,
        Step.SETTLE_COMMON_SET: ~quota_met & _held_by_common_set(),
        Step.RUN_SUBJECTS: has_lab,
    }
    cases = [When(condition, then=Value(step.value)) for step, condition in conditions.items()]
    return Case(*cases, default=Value(Step.NAME_LAB.value))


def _labs() -> QuerySet[Any]:
    return Experiment.labs.through.objects.filter(experiment=OuterRef("pk"))


def _held_by_common_set() -> Q:
    """Whether its group's common set is unsettled; or any, while it states no group."""
    unsettled = CommonSet.objects.filter(campaign=OuterRef("campaign"), settled_at=None)
    groups = Design.objects.exclude(format_group="").values("format_group")
    own_unsettled = unsettled.filter(
        format_group__in=groups.filter(experiment=OuterRef(OuterRef("pk")))
    )
    no_group = ~Q(Exists(groups.filter(experiment=OuterRef("pk"))))
    return Q(Exists(own_unsettled)) | no_group & Q(Exists(unsettled))
