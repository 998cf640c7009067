"""Choosing how a private analysis is read, screened and scored."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from accounts.models import User
from experiments.common import guards
from experiments.common.errors import Conflict, Invalid
from experiments.models import Experiment, Upload, UploadStatus
from experiments.private.services.analyses import require_own
from experiments.results.services import analyses
from experiments.uploads.services import proposals, resending, uploads
from experiments.workflow.services import voting
from screening.formats import ReadOptions
from screening.formats.containers.grid import parse_number
from screening.method_proposal import Proposal
from screening.methods import METHODS, Scale
from screening.rules import RULES
from screening.scores import ESTIMATORS
from screening.settings import JOD

_OF_THE_RULE = ("rule", "rule_chosen", "r1", "r2")
_OF_THE_READING = ("dimensions", "reference_hrc")


def choose(
    *,
    actor: User,
    private: Experiment,
    method: str = "",
    rule: str = "",
    r1: float | None = None,
    r2: float | None = None,
    estimator: str = "",
    student_t: bool = False,
    **voting_values: Any,
) -> None:
    """Replace all that the actor has chosen for their private analysis, and analyse it again.

    After a change of the method, scale, dimensions or reference, its files are read again.

    Args:
        actor: Its owner.
        private: The private analysis. None of its files may be waiting for a verdict.
        method: A key of `METHODS`, or "" to let the votes propose one.
        rule: A key of `RULES`, or "" for the usual one of the method.
        r1: The rule's threshold r1, or None for its usual one.
        r2: Its threshold r2, likewise.
        estimator: A key of `ESTIMATORS`, or "" for the plan's.
        student_t: Whether intervals use Student's t.
        **voting_values: Any of `voting.FIELDS`. With no `scale`, the votes propose one.
    """
    with analyses.changing(actor, private):
        require_own(actor, private)
        if uploads.pending_uploads(private).exists():
            raise Conflict("upload-pending", "A file is being read. Wait for the verdict.")
        before, choice = _what_reading_depends_on(private), private.method_choice
        scale_before = private.settings.scale
        scale = voting_values.pop("scale", None) or {}
        # With no method, whatever the votes propose must be able to take the values.
        of_voting = voting.with_changes(method or "acr-hr", {}, voting_values)
        private.method, choice.chosen = method or private.method, bool(method)
        choice.scale = _stated_scale(method or "acr", scale)
        choice.save(update_fields=["chosen", "scale"])
        private.overrides = {
            "common_src": list(private.settings.common_src),
            "student_t": student_t,
            **of_voting,
            **_screening(private, rule, {"r1": r1, "r2": r2}),
            **_estimator(private, estimator),
        }
        if _what_reading_depends_on(private) != before:
            proposals.adopt(private, Proposal())
            originals = _wanted(private)
            for upload in originals:
                upload.options = _without_codes_on(choice.stated_scale, scale_before, upload)
            resending.start_over(actor=actor, experiment=private, originals=originals)


def choose_rule(*, actor: User, private: Experiment, rule: str) -> None:
    """Screen the actor's private analysis by `rule`, with its usual thresholds. All else stays."""
    with analyses.changing(actor, private):
        require_own(actor, private)
        kept = {name: one for name, one in private.overrides.items() if name not in _OF_THE_RULE}
        private.overrides = kept | _screening(private, rule, {"r1": None, "r2": None})


def _stated_scale(method: str, given: Mapping[str, Any]) -> dict[str, Any] | None:
    """The validated scale as JSON. None if neither end is given, as the votes then propose it."""
    if given.get("low") is None and given.get("high") is None:
        if given.get("labels"):
            raise Invalid(low="Give the ends of the scale that these labels are for.")
        return None
    custom = voting.with_changes(method, {}, {"scale": given}).get("custom_scale")
    return (custom or asdict(METHODS[method].scale)) | {"labels": list(given.get("labels") or ())}


def _screening(
    private: Experiment, rule: str, thresholds: Mapping[str, float | None]
) -> dict[str, Any]:
    if rule and rule not in RULES:
        raise Invalid(rule=f"Choose one of {', '.join(RULES)}.")
    if not rule and all(value is None for value in thresholds.values()):
        return {}
    # Named, so that a change of method cannot give the thresholds to another rule.
    rule = rule or private.campaign.plan.settings(private.method).rule
    guards.require_thresholds(rule, thresholds)
    return {"rule": rule, "rule_chosen": True, **thresholds}


def _estimator(private: Experiment, estimator: str) -> dict[str, str]:
    if estimator and estimator not in ESTIMATORS:
        raise Invalid(estimator=f"Choose one of {', '.join(ESTIMATORS)}.")
    if estimator == JOD and private.method != "2afc":
        raise Invalid(estimator="JOD is for choices between two clips, which is the method 2AFC.")
    return {"estimator": estimator} if estimator else {}


def _what_reading_depends_on(private: Experiment) -> object:
    chosen = {name: one for name, one in private.overrides.items() if name in _OF_THE_READING}
    choice = private.method_choice
    return json.dumps([choice.chosen and private.method, choice.scale, chosen], sort_keys=True)


def _without_codes_on(stated: Scale | None, before: Scale, upload: Upload) -> dict[str, Any]:
    """The upload's options, less the codes for "no vote" that the `stated` scale makes votes."""

    def is_now_a_vote(code: str) -> bool:
        number = parse_number(code)
        was_off = number is not None and not before.low <= number <= before.high
        return bool(
            stated and number is not None and was_off and stated.low <= number <= stated.high
        )

    options = ReadOptions.from_json(upload.options)
    missing = tuple(code for code in options.missing if not is_now_a_vote(code))
    return replace(options, missing=missing).to_json()


def _wanted(private: Experiment) -> list[Upload]:
    """One reading of each file that the owner means to count, in the order in which they came.

    That is the reading that counts now. A file that an earlier choice made unreadable, and the
    newest file, are wanted too, in their last reading.
    """
    readings: dict[int, list[Upload]] = {}
    first_of: dict[int | None, int] = {}
    for upload in private.uploads.order_by("pk"):
        first_of[upload.pk] = first_of.get(upload.reread_of_id, upload.pk)
        readings.setdefault(first_of[upload.pk], []).append(upload)
    wanted = []
    for first, own in readings.items():
        last = own[-1]
        is_meant = any(one.accepted_at for one in own) or first == max(readings)
        is_dropped = last.check_only or last.outcome == UploadStatus.WITHDRAWN
        if counted := [one for one in own if one.position is not None]:
            wanted += counted
        elif is_meant and not is_dropped:
            wanted.append(last)
    return wanted
