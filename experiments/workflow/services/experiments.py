"""Registering an experiment, editing it, and overriding its screening."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import Organisation, User
from experiments.common import access, audit, guards, mail, people
from experiments.common.access import secret
from experiments.common.errors import Invalid, NotAllowed, require_text
from experiments.models import Campaign, Experiment, RequestStatus, Role, RuleRequest, State
from experiments.models.campaigns import WORKING
from experiments.results.services import analyses
from experiments.workflow.services import due_dates, voting
from screening.rules import RULES
from screening.scores import ESTIMATORS

# The code becomes part of file names.
CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,39}")


def check_register(actor: User, campaign: Campaign) -> None:
    """Refuse unless the actor is of the ILG or a proponent, and the campaign is open."""
    if access.role_in(actor, campaign) not in (Role.ILG, Role.PROPONENT):
        raise NotAllowed("Only the ILG and proponents register experiments; they name their labs.")
    guards.require_open(campaign)


def check_edit(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the owner or the ILG, and the experiment is collecting."""
    guards.require_owner_or_ilg(actor, experiment)
    guards.require_state(experiment, State.COLLECTING)


def check_override(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the ILG, and the experiment is collecting."""
    guards.require_ilg(actor, experiment.campaign)
    guards.require_state(experiment, State.COLLECTING)


def register(
    *,
    actor: User,
    campaign: Campaign,
    code: str,
    title: str,
    method: str = "",
    labs: Sequence[Organisation] = (),
    description: str = "",
    pilot: bool = False,
    due_on: date | None = None,
    **voting_values: Any,
) -> Experiment:
    """Create an experiment with its first, empty analysis, and return it.

    Args:
        actor: Of the ILG or a proponent. The actor's organisation becomes the owner.
        campaign: It must be open.
        code: A short name such as HD6, which no experiment or superset of the campaign has.
        title: The name in full. It may not be blank.
        method: A key of `METHODS`, or "" for the plan's first.
        labs: The organisations that run it. With none, the owner does.
        description: Free text, which the release states.
        pilot: Whether it may be submitted short of the quota. The plan must allow pilots.
        due_on: The day by which it should be published, if there is one.
        **voting_values: Any of `voting.FIELDS`.
    """
    with guards.locked_campaign(campaign):
        check_register(actor, campaign)
        experiment = Experiment(
            campaign=campaign,
            owner=guards.organisation_of(actor),
            of_ilg=access.is_ilg(actor, campaign),
            code=code,
            title=title,
            description=description,
            method=method or campaign.plan.methods[0],
            pilot=pilot,
        )
        experiment.voting = voting.with_changes(experiment.method, {}, voting_values)
        _validate(experiment)
        _require_free_code(actor, experiment)
        experiment.save()
        _set_labs(experiment, labs)
        analyses.refresh(experiment)
        audit.record(actor, experiment, "experiment-registered", "registered the experiment")
        _tell_new_labs(actor, experiment, set())
        due_dates.change(actor, experiment, due_on)
    return experiment


def edit(*, actor: User, experiment: Experiment, **changes: Any) -> Experiment:
    """Change an experiment, analyse it again, and return it.

    For its owner or the ILG, while it is collecting. `changes` may hold any of the values that
    `register` takes. A published code cannot change. Once there are votes, only the ILG can change
    the method or `voting.FIELDS`, and the files must read the same afterwards.
    """
    with guards.locked_campaign(experiment.campaign), analyses.changing(actor, experiment):
        check_edit(actor, experiment)
        before = _editable_values(experiment)
        voting_values = {name: changes.pop(name) for name in voting.FIELDS if name in changes}
        if "due_on" in changes:
            due_dates.change(actor, experiment, changes.pop("due_on"))
        if "labs" in changes:
            _set_labs(experiment, changes.pop("labs"))
        for name, value in changes.items():
            setattr(experiment, name, value)
        experiment.voting = voting.with_changes(experiment.method, experiment.voting, voting_values)
        _validate(experiment)
        changed = [
            name for name, now in _editable_values(experiment).items() if now != before[name]
        ]
        if "code" in changed:
            if experiment.datasets.exists():
                raise Invalid(code="The code stays as it was published.")
            _require_free_code(actor, experiment)
        if {"method", "voting"} & set(changed) and experiment.analysis.vote_count:
            voting.check_held_votes(actor, experiment)
        _tell_new_labs(actor, experiment, before["labs"])
        if changed:
            audit.record(
                actor, experiment, "experiment-edited", f"changed the {', '.join(changed)}"
            )
    return experiment


def override(
    *,
    actor: User,
    experiment: Experiment,
    reason: str,
    rule: str = "",
    r1: float | None = None,
    r2: float | None = None,
    estimator: str = "",
) -> Experiment:
    """Screen one experiment otherwise than its plan says, and return it.

    Each call replaces the earlier override. With nothing but a reason, the plan holds again. A
    request for this rule that waits is granted by it.

    Args:
        actor: Of the ILG.
        experiment: It must be collecting.
        reason: Why. It may not be blank.
        rule: A key of `RULES`, or "" for the plan's.
        r1: The threshold r1, from -1 to 1. None keeps the plan's, or another rule's own.
        r2: The threshold r2, likewise. Only some rules have each.
        estimator: A key of `ESTIMATORS`, or "" for the plan's.
    """
    with analyses.changing(actor, experiment):
        check_override(actor, experiment)
        asked = experiment.rule_request
        require_text(reason=reason)
        if rule and rule not in RULES:
            raise Invalid(rule=f"Choose one of {', '.join(RULES)}.")
        if estimator and estimator not in ESTIMATORS:
            raise Invalid(estimator=f"Choose one of {', '.join(ESTIMATORS)}.")
        planned = experiment.campaign.plan.settings(experiment.method)
        thresholds = {"r1": r1, "r2": r2}
        if r1 is not None or r2 is not None:
            # Named, so that a change of method or plan cannot give them to another rule.
            rule = rule or planned.rule
            guards.require_thresholds(rule, thresholds)
        given = {"rule": rule, "estimator": estimator, **thresholds}
        given = {name: value for name, value in given.items() if value not in ("", None)}
        experiment.overrides = dict(given)
        if rule and rule != planned.rule:
            # The plan's thresholds belong to the plan's rule, so a None here clears them.
            experiment.overrides |= thresholds
        if rule:
            experiment.overrides["rule_chosen"] = True
        experiment.override_reason = reason if given else ""
        choices = ", ".join(f"{name} {value}" for name, value in given.items()) or "the plan's own"
        audit.record(
            actor,
            experiment,
            "screening-overridden",
            f"set the screening to {choices}",
            reason=reason,
        )
        if asked and not asked.answer and asked.rule == rule:
            close_request(actor, asked, RequestStatus.GRANTED, reason)
    return experiment


def close_request(actor: User, request: RuleRequest, answer: RequestStatus, reason: str) -> None:
    """Store the ILG's `answer` to a request for another rule, and tell the team.

    The experiment must be locked. Nothing is checked.
    """
    experiment = request.experiment
    request.answer, request.reason, request.answered_at = answer, reason, timezone.now()
    request.save()
    audit.record(actor, experiment, f"rule-{answer}", f"{answer} the {request}", reason=reason)
    mail.notify(
        people.team(experiment),
        subject=f"{experiment.code}: the {request} is {answer}",
        text=f"{actor} of {actor.organisation} {answer} the {request}:\n\n{reason}",
        path=experiment.get_absolute_url(),
        but=actor,
    )


def others_with_same_code(experiment: Experiment) -> QuerySet[Experiment]:
    """The campaign's other experiments that have this one's code, ignoring case."""
    same_code = experiment.campaign.experiments.filter(code__iexact=experiment.code)
    return same_code.exclude(pk=experiment.pk)


def _editable_values(experiment: Experiment) -> dict[str, Any]:
    names = ("code", "title", "description", "method", "pilot", "voting")
    return {name: getattr(experiment, name) for name in names} | {"labs": {*experiment.labs.all()}}


def _validate(experiment: Experiment) -> None:
    require_text(title=experiment.title)
    if not CODE.fullmatch(experiment.code):
        raise Invalid(code="Use up to 40 letters, digits, dots, dashes and underscores, as in HD6.")
    if experiment.pilot and not experiment.campaign.plan.pilots:
        raise Invalid(pilot="This campaign's test plan allows no pilots.")


def _require_free_code(actor: User, experiment: Experiment) -> None:
    campaign, taken = experiment.campaign, others_with_same_code(experiment)
    if not access.is_ilg(actor, campaign):
        # Refusing the code of a secret experiment would give it away. Submitting checks again.
        taken = taken.filter(~secret())
    if taken.exists():
        raise Invalid(code=f"The campaign already has an experiment {experiment.code}.")
    if campaign.supersets.filter(code__iexact=experiment.code).exists():
        raise Invalid(code=f"{experiment.code} is the code of a superset. Choose another.")


def possible_labs(
    campaign: Campaign, experiment: Experiment | None = None
) -> QuerySet[Organisation]:
    """Who can be named as a lab: those who work in the campaign, and the experiment's own labs."""
    working = Q(pk__in=people.members(campaign, *WORKING))
    return Organisation.objects.filter(
        working | Q(pk__in=experiment.labs.all()) if experiment else working
    )


def _tell_new_labs(actor: User, experiment: Experiment, earlier: set[Organisation]) -> None:
    """Mail the labs that are not among the `earlier` ones, unless the experiment is a secret."""
    if Experiment.objects.filter(secret(), pk=experiment.pk).exists():
        return
    due = f" It is due on {due_dates.in_words(experiment.due_on)}." if experiment.due_on else ""
    mail.notify(
        set(experiment.labs.all()) - earlier - {guards.organisation_of(actor)},
        subject=f"You are a lab of {experiment.code}",
        text=f"{actor} of {actor.organisation} named you as a lab of {experiment.code}, "
        f"{experiment.title}, in {experiment.campaign}.{due}",
        path=experiment.get_absolute_url(),
        but=actor,
    )


def _set_labs(experiment: Experiment, labs: Sequence[Organisation]) -> None:
    """Make these the experiment's labs, or the owner if there are none.

    A lab with votes stays. If it has left the campaign, it need not be named again for that.
    """
    campaign, named = experiment.campaign, set(labs) or {experiment.owner}
    allowed = {experiment.owner, *possible_labs(campaign, experiment)}
    if strangers := ", ".join(sorted(lab.slug for lab in named - allowed)):
        raise Invalid(labs=f"Not a lab, proponent or ILG of this campaign: {strangers}.")
    with_votes = experiment.uploads.exclude(position=None).values("organisation")
    staying = set(experiment.labs.filter(pk__in=with_votes))
    if dropped := (staying - named) & set(people.members(campaign, *WORKING)):
        raise Invalid(labs=f"{dropped.pop()} has votes here. Withdraw its uploads first.")
    experiment.labs.set(named | staying)
