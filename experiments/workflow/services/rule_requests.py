"""Asking the ILG for another screening rule, and its answer. A lab never chooses its own."""

from accounts.models import User
from experiments.common import audit, guards, mail, people
from experiments.common.errors import Conflict, Invalid, require_text
from experiments.models import Experiment, RequestStatus, Role, RuleRequest, State
from experiments.workflow.services import experiments
from screening.headline import Doubt

DECISIONS = ("grant", "decline")


def check_ask(actor: User, experiment: Experiment) -> Doubt:
    """Refuse unless the actor is of the owner or a lab and another rule would help; give the doubt.

    No request may be waiting. One that was declined stands until the votes change.
    """
    guards.require_team(actor, experiment)
    guards.require_state(experiment, State.COLLECTING)
    doubt, earlier = experiment.analysis.doubt, experiment.rule_request
    if doubt is None or doubt.rule is None:
        raise Conflict(
            "no-doubt", "Nothing suggests that another rule would suit this test better."
        )
    if earlier and not earlier.answer:
        raise Conflict("already-asked", "The ILG has been asked already.")
    if earlier and earlier.analysis.stored_votes_id == experiment.analysis.stored_votes_id:
        raise Conflict("already-asked", "The ILG has declined that for these votes.")
    return doubt


def ask(*, actor: User, experiment: Experiment) -> RuleRequest:
    """Ask the ILG for the rule that the doubt names, mail it the evidence, and return the request.

    `check_ask` says who may, and when.
    """
    with guards.locked(experiment):
        doubt = check_ask(actor, experiment)
        request = experiment.rule_requests.create(
            analysis=experiment.analysis,
            rule=doubt.rule or "",
            asked_by=actor,
            organisation=guards.organisation_of(actor),
        )
        summary = f"asked the ILG for the rule {request.rule}"
        audit.record(actor, experiment, "rule-requested", summary, reason=doubt.statement)
        mail.notify(
            people.members(experiment.campaign, Role.ILG),
            subject=f"{experiment.code}: {actor.organisation} asks for the rule {request.rule}",
            text=f"{actor} of {actor.organisation} asks you to screen {experiment.code} by the "
            f"rule {request.rule}.\n\n{doubt.statement}",
            path=request.get_absolute_url(),
            but=actor,
        )
    return request


def check_answer(actor: User, experiment: Experiment) -> RuleRequest:
    """Refuse unless the actor is of the ILG and a request waits, and return that."""
    experiments.check_override(actor, experiment)
    request = experiment.rule_request
    if request is None or request.answer:
        raise Conflict("no-request", "No request for another rule waits for an answer.")
    return request


def answer(
    *,
    actor: User,
    experiment: Experiment,
    decision: str,
    reason: str = "",
    digest: str | None = None,
) -> RuleRequest:
    """Grant or decline the waiting request, mail the team, and return it.

    Args:
        actor: Of the ILG.
        experiment: It must be collecting.
        decision: "grant" overrides the rule, and keeps any other estimator. "decline" changes
            nothing.
        reason: Why. A grant without one gives the doubt as its reason.
        digest: That of the analysis which the actor saw. None skips the check.
    """
    with guards.locked(experiment):
        request = check_answer(actor, experiment)
        guards.require_digest(experiment, digest)
        if decision == "grant":
            doubt = experiment.analysis.doubt
            experiments.override(
                actor=actor,
                experiment=experiment,
                reason=reason.strip() or (doubt.statement if doubt else ""),
                rule=request.rule,
                estimator=experiment.overrides.get("estimator", ""),
            )
        elif decision == "decline":
            require_text(reason=reason)
            experiments.close_request(actor, request, RequestStatus.DECLINED, reason)
        else:
            raise Invalid(decision="Choose grant or decline.")
    request.refresh_from_db()
    return request
