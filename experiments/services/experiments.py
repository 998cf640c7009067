"""Registering an experiment, and changing what it is."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.db.models import QuerySet

from experiments import access
from experiments.errors import Conflict, Invalid, NotAllowed, require_text
from experiments.models import Campaign, Experiment, Phase, Role
from experiments.services import analyses, audit, guards
from screening.formats import ReadOptions, read_votes
from screening.methods import METHODS
from screening.rules import RULES
from screening.scores import ESTIMATORS
from screening.votes import Votes
from vqeg_portal.accounts.models import Organisation, User

# The code becomes part of file names.
CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,39}")
VOTING = ("custom_scale", "dimensions", "reference_hrc", "crush")


def check_register(actor: User, campaign: Campaign) -> None:
    if access.role_in(actor, campaign) not in (Role.ILG, Role.PROPONENT):
        raise NotAllowed("Only the ILG and proponents register experiments; they name their labs.")
    guards.require_open(campaign)


def possible_labs(campaign: Campaign) -> QuerySet[Organisation]:
    return Organisation.objects.filter(
        participations__campaign=campaign,
        participations__role__in=(Role.LAB, Role.ILG, Role.PROPONENT),
    )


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
    **voting: Any,
) -> Experiment:
    """`voting` may hold the settings named in VOTING."""
    with guards.locked_campaign(campaign):
        check_register(actor, campaign)
        experiment = Experiment(
            campaign=campaign,
            owner=guards.organisation_of(actor),
            code=code,
            title=title,
            description=description,
            method=method or campaign.plan.methods[0],
            pilot=pilot,
            voting=_stated(voting),
        )
        _validate(actor, experiment)
        experiment.save()
        _name_labs(experiment, labs)
        analyses.refresh(experiment)
        audit.record(actor, experiment, "register", "registered the experiment")
    return experiment


def edit(*, actor: User, experiment: Experiment, **changes: Any) -> Experiment:
    """Takes any of the values that `register` takes."""
    with analyses.changing(actor, experiment):
        guards.require_owner_or_ilg(actor, experiment)
        before = _description(experiment)
        voting = {name: changes.pop(name) for name in VOTING if name in changes}
        experiment.voting = _stated(experiment.voting | voting)
        if "labs" in changes:
            _name_labs(experiment, changes.pop("labs"))
        for name, value in changes.items():
            setattr(experiment, name, value)
        _validate(actor, experiment)
        changed = [name for name, now in _description(experiment).items() if now != before[name]]
        if "code" in changed and experiment.datasets.exists():
            raise Invalid(code="The code stays as it was published.")
        if {"method", "voting"} & set(changed) and experiment.analysis.vote_count:
            _check_new_method(actor, experiment)
        if changed:
            audit.record(actor, experiment, "edit", f"changed the {', '.join(changed)}")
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
    """Screen this experiment otherwise than its plan says. With nothing given, as the plan does."""
    with analyses.changing(actor, experiment):
        guards.require_ilg(actor, experiment.campaign)
        require_text(reason=reason)
        if rule and rule not in RULES:
            raise Invalid(rule=f"Choose one of {', '.join(RULES)}.")
        if estimator and estimator not in ESTIMATORS:
            raise Invalid(estimator=f"Choose one of {', '.join(ESTIMATORS)}.")
        planned = experiment.campaign.plan.settings(experiment.method)
        thresholds = {"r1": r1, "r2": r2}
        _check_thresholds(rule or planned.rule, thresholds)
        given = {"rule": rule, "estimator": estimator, **thresholds}
        given = {name: value for name, value in given.items() if value not in ("", None)}
        # The plan's thresholds belong to the plan's rule.
        other_rule = thresholds if rule and rule != planned.rule else {}
        experiment.overrides = given | other_rule | ({"rule_chosen": True} if rule else {})
        experiment.override_reason = reason if given else ""
        stated = ", ".join(f"{name} {value}" for name, value in given.items()) or "the plan's own"
        audit.record(actor, experiment, "override", f"set the screening to {stated}", reason=reason)
    return experiment


def namesakes(experiment: Experiment) -> QuerySet[Experiment]:
    same_code = experiment.campaign.experiments.filter(code__iexact=experiment.code)
    return same_code.exclude(pk=experiment.pk)


def _stated(voting: dict[str, Any]) -> dict[str, Any]:
    return {name: voting[name] for name in VOTING if voting.get(name)}


def _description(experiment: Experiment) -> dict[str, Any]:
    names = ("code", "title", "description", "method", "pilot", "voting")
    return {name: getattr(experiment, name) for name in names} | {"labs": {*experiment.labs.all()}}


def _validate(actor: User, experiment: Experiment) -> None:
    campaign = experiment.campaign
    require_text(title=experiment.title)
    if not CODE.fullmatch(experiment.code):
        raise Invalid(code="Use up to 40 letters, digits, dots, dashes and underscores, as in HD6.")
    taken = namesakes(experiment)
    if campaign.phase == Phase.PLANNING and not access.is_ilg(actor, campaign):
        # Refusing the code of a secret experiment would give it away. Submitting checks again.
        ilg = campaign.participations.filter(role=Role.ILG).values("organisation")
        taken = taken.exclude(owner__in=ilg)
    if taken.exists():
        raise Invalid(code=f"The campaign already has an experiment {experiment.code}.")
    if experiment.method not in METHODS:
        raise Invalid(method=f"Choose one of {', '.join(METHODS)}.")
    if experiment.pilot and not campaign.plan.pilots:
        raise Invalid(pilot="This campaign's test plan allows no pilots.")
    _validate_voting(experiment)


def _validate_voting(experiment: Experiment) -> None:
    settings = experiment.settings
    if len({name.casefold() for name in settings.dimensions}) < len(settings.dimensions):
        raise Invalid(dimensions="Name each dimension once.")
    if experiment.method != "acr-hr" and (settings.crush or settings.reference_hrc):
        field = "crush" if settings.crush else "reference_hrc"
        raise Invalid(**{field: "Only ACR-HR has a hidden reference."})
    if (scale := settings.custom_scale) is None:
        return
    if experiment.method == "2afc":
        raise Invalid(scale="2AFC votes are choices, and have no scale.")
    if not -1e6 <= scale.low < scale.high <= 1e6:
        raise Invalid(scale="The top of the scale must lie above its bottom.")
    if scale.labels and len(scale.labels) != scale.high - scale.low + 1:
        raise Invalid(scale=f"Give one label for each step from {scale.low:g} to {scale.high:g}.")
    if len({label.casefold() for label in scale.labels}) < len(scale.labels):
        raise Invalid(scale="Each step needs a label of its own.")


def _name_labs(experiment: Experiment, labs: Sequence[Organisation]) -> None:
    named = set(labs) or {experiment.owner}
    allowed = {*possible_labs(experiment.campaign), *experiment.labs.all()}
    if strangers := ", ".join(sorted(lab.slug for lab in named - allowed)):
        raise Invalid(labs=f"Not a lab, proponent or ILG of this campaign: {strangers}.")
    with_votes = experiment.uploads.exclude(position=None).values("organisation")
    if dropped := set(experiment.labs.filter(pk__in=with_votes)) - named:
        raise Invalid(labs=f"{dropped.pop()} has votes here. Withdraw its uploads first.")
    experiment.labs.set(named)


def _check_thresholds(rule: str, thresholds: dict[str, float | None]) -> None:
    for name, value in thresholds.items():
        if value is not None and getattr(RULES[rule].thresholds, name) is None:
            raise Invalid(**{name: f"The rule {rule} has no threshold {name}."})
        if value is not None and not -1 <= value <= 1:
            raise Invalid(**{name: "A threshold lies between -1 and 1."})


def _check_new_method(actor: User, experiment: Experiment) -> None:
    """The held votes were read for the old method, and stand only if the new one reads the same."""
    if not access.is_ilg(actor, experiment.campaign):
        raise NotAllowed("After the first vote, only the ILG can change the method or its scale.")
    for upload in experiment.uploads.exclude(position=None):
        options = ReadOptions.from_json(upload.options)
        now = read_votes(upload.input_files(), experiment.settings, options).votes
        if now is None or not _same_votes(now, upload.votes):
            detail = f"{upload} would be read differently under that method. Withdraw it first."
            raise Conflict("votes-do-not-fit", detail)


def _same_votes(one: Votes, other: Votes) -> bool:
    columns = ("stimulus", "subject", "value", "dimension", "second", "order")
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in columns)
