"""Discarding a subject, keeping a rejected one, and taking either back."""

from django.utils import timezone

from accounts.models import Organisation, User
from experiments.common import access, audit, guards
from experiments.common.errors import Conflict, Invalid, NotAllowed, require_text
from experiments.models import Action, Category, Decision, Experiment, State
from experiments.models.reviews import decisions_on
from experiments.results.services import analyses
from screening.merging import Member


def decision_on(experiment: Experiment, member: Member) -> Decision | None:
    """The decision that a person has made on this subject, if any."""
    return decisions_on(experiment, experiment.analysis.roster).get(member)


def check_decide(actor: User, experiment: Experiment, member: Member, action: str) -> None:
    """Refuse unless the actor may take this `action`, "discard" or "keep", on the subject.

    The subject's lab and the ILG may discard. Only the ILG may keep, and only a rejected subject.
    The experiment must be collecting, and the subject in it with no decision yet.
    """
    _check_may_decide(actor, experiment, member)
    if action == Action.KEEP:
        guards.require_ilg(actor, experiment.campaign)
    if member not in experiment.analysis.roster:
        raise Conflict("unknown-subject", "That subject's votes are no longer in the experiment.")
    if decision_on(experiment, member):
        raise Conflict("already-decided", "A decision on this subject stands. Take it back first.")
    number = str(experiment.analysis.roster.index(member) + 1)
    rows = [row for row in experiment.analysis.result["subjects"] if row["id"] == number]
    if action == Action.KEEP and all(row["status"] != "rejected" for row in rows):
        raise Conflict("not-rejected", "Only a subject whom the rule rejects can be kept.")


def check_undo(actor: User, experiment: Experiment, member: Member) -> Decision:
    """Refuse unless the actor may take back the decision on the subject, and return it.

    The subject's lab and the ILG may, while the experiment is collecting. Only the ILG may take
    back a decision of the ILG.
    """
    _check_may_decide(actor, experiment, member)
    decision = decision_on(experiment, member)
    if decision is None:
        raise Conflict("no-decision", "No decision on this subject stands.")
    if decision.by_ilg and not access.is_ilg(actor, experiment.campaign):
        raise NotAllowed("Only the ILG can take back its own decision.")
    return decision


def decide(
    *,
    actor: User,
    experiment: Experiment,
    member: Member,
    action: str,
    reason: str,
    category: str = Category.OTHER,
    digest: str | None = None,
) -> Decision:
    """Discard a subject or keep a rejected one, analyse again, and return the decision.

    Args:
        actor: Someone whom `check_decide` admits.
        experiment: It must be collecting.
        member: The subject, from the present analysis's roster.
        action: An `Action` value: "discard" or "keep".
        reason: The actor's own words, which stay with the subject's lab and the ILG.
        category: The kind of reason for a discard, which is published.
        digest: That of the analysis which the actor saw, since subjects' numbers shift as
            uploads are withdrawn. It must be the present one. None skips the check.
    """
    with analyses.changing(actor, experiment):
        guards.require_digest(experiment, digest)
        check_decide(actor, experiment, member, action)
        require_text(reason=reason)
        if action not in Action.values:
            raise Invalid(action="Choose discard or keep.")
        decision = experiment.decisions.create(
            organisation=Organisation.with_private.get(slug=member.organisation),
            subject_id=member.id,
            subject_lab=member.lab or "",
            action=action,
            category=category,
            reason=reason,
            decided_by=actor,
            by_ilg=access.is_ilg(actor, experiment.campaign),
            decided_at=timezone.now(),
        )
        verb = "kept" if action == Action.KEEP else "discarded"
        _record(actor, decision, f"subject-{verb}", f"{verb} subject {member.id}", reason)
    return decision


def undo(
    *, actor: User, experiment: Experiment, member: Member, reason: str, digest: str | None = None
) -> None:
    """Take back the decision on a subject, and analyse again.

    `check_undo` says who may, and when. The arguments are as for `decide`.
    """
    with analyses.changing(actor, experiment):
        guards.require_digest(experiment, digest)
        decision = check_undo(actor, experiment, member)
        require_text(reason=reason)
        _record(actor, decision, "decision-undone", f"took back the decision to {decision}", reason)
        decision.delete()


def _check_may_decide(actor: User, experiment: Experiment, member: Member) -> None:
    guards.require_own_or_ilg(actor, experiment, member.organisation)
    guards.require_state(experiment, State.COLLECTING)


def _record(actor: User, decision: Decision, action: str, summary: str, reason: str) -> None:
    lab = decision.organisation
    summary = f"{summary} of {lab}"
    audit.record(actor, decision.experiment, action, summary, reason=reason, private_to=lab)
