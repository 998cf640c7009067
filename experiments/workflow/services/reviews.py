"""The ILG's verdict on a submitted experiment."""

from dataclasses import dataclass

from django.db.models import QuerySet

from accounts.models import Organisation, User
from experiments.common import guards, mail, people
from experiments.common.errors import Invalid, NotAllowed
from experiments.models import Experiment, Review, Role, State, Verdict
from experiments.planning.services import related_experiments
from experiments.workflow.access import independent_ilgs
from experiments.workflow.services import corrections, states
from screening.remarks import count, listing

_OUTCOMES = {
    Verdict.APPROVE: (State.APPROVED, "experiment-approved", "approved"),
    Verdict.CHANGES: (State.COLLECTING, "changes-requested", "asked for changes to"),
    Verdict.REJECT: (State.REJECTED, "experiment-rejected", "rejected"),
}


def independent_reviewers(experiment: Experiment) -> QuerySet[Organisation]:
    """The ILG organisations that neither own nor ran the experiment."""
    return Organisation.objects.filter(participations__in=independent_ilgs(experiment))


def check_reviewer(actor: User, experiment: Experiment) -> bool:
    """Refuse unless the actor may review this experiment.

    The reviewer is of an independent ILG. Only if the campaign has none may anyone else of the
    ILG review, provided that they did not upload or submit it themselves.

    Returns:
        Whether the review would be independent.
    """
    guards.require_ilg(actor, experiment.campaign)
    if independent := list(independent_reviewers(experiment)):
        if actor.organisation not in independent:
            others = " or ".join(map(str, independent))
            detail = f"Your organisation owns or ran {experiment.code}, so {others} reviews it."
            raise NotAllowed(detail, "not-independent")
        return True
    if actor in _uploaders(experiment) or experiment.submitted_by == actor:
        detail = f"You uploaded or submitted {experiment.code}, so another ILG person reviews it."
        raise NotAllowed(detail, "not-independent")
    return False


@dataclass(frozen=True)
class Outlook:
    """Who can review an experiment.

    Attributes:
        independent: The slugs of the ILG organisations that neither own nor ran it.
        possible: Whether there is a person whom `check_reviewer` would admit.
        advice: What stands in the way of an independent review, and the way out. Or "".
    """

    independent: list[str]
    possible: bool
    advice: str


def outlook(viewer: User, experiment: Experiment) -> Outlook:
    """Tell who can review the experiment. While it is collecting, suppose the viewer submits it."""
    independent = list(independent_reviewers(experiment))
    ilgs = independent or list(people.members(experiment.campaign, Role.ILG))
    persons = set(User.objects.filter(organisation__in=ilgs, is_active=True))
    if independent:
        names = listing([organisation.name for organisation in independent])
        advice = f"Only {names} may review it, and nobody there has an account. "
        advice += "Ask the administrator to invite someone."
        slugs = [organisation.slug for organisation in independent]
        return Outlook(slugs, bool(persons), "" if persons else advice)
    persons -= set(_uploaders(experiment))
    submitter = experiment.submitted_by
    if experiment.state == State.COLLECTING:
        submitter = viewer if viewer.organisation in people.team(experiment) else None
    another_ilg = "the administrator to add an ILG organisation that had no part in it"
    if persons - {submitter}:
        advice = "Every ILG organisation owns or ran it, so the release will say that its review "
        return Outlook([], True, f"{advice}was not independent. To avoid that, ask {another_ilg}.")
    advice = "Nobody could review it: that takes an ILG person who neither uploaded nor submitted. "
    advice += f"Ask {another_ilg}, or to invite a further person to the ILG."
    if persons:
        advice += " Or let someone else submit it."
    return Outlook([], False, advice)


def review(
    *, actor: User, experiment: Experiment, decision: str, digest: str, comment: str = ""
) -> Review:
    """Approve a submitted experiment, ask for changes or reject it, and mail its team.

    Rejecting a correction puts the experiment back as it was published.

    Args:
        actor: Someone whom `check_reviewer` admits.
        experiment: It must be submitted.
        decision: A `Verdict` value.
        digest: That of the analysis which the actor examined. It must be the present one.
        comment: Needed, except to approve an experiment that has no deviations.

    Returns:
        The stored review.
    """
    with related_experiments.locked(experiment):
        independent = check_reviewer(actor, experiment)
        guards.require_state(experiment, State.SUBMITTED)
        guards.require_digest(experiment, digest)
        _check_comment(experiment, Verdict(decision), comment)
        new_review = experiment.reviews.create(
            analysis=experiment.analysis,
            round=experiment.reviews.count() + 1,
            decision=decision,
            comment=comment,
            reviewer=actor,
            organisation=guards.organisation_of(actor),
            independent=independent,
        )
        state, action, verb = _OUTCOMES[Verdict(decision)]
        what = "the correction of " if experiment.in_correction else ""
        summary = f"{verb} {what}{experiment.code}"
        team = list(people.team(experiment))
        if state == State.REJECTED and experiment.in_correction:
            corrections.restore(experiment, "The correction was rejected.")
            state = State.PUBLISHED
        states.move(actor, experiment, state, action, summary, comment)
        mail.notify(
            team,
            subject=f"The ILG {summary}",
            text=f"{actor} of {actor.organisation} {summary}.\n\n{comment}",
            path=experiment.get_absolute_url(),
            but=actor,
        )
    return new_review


def _uploaders(experiment: Experiment) -> QuerySet[User]:
    accepted = experiment.uploads.exclude(accepted_at=None)
    return User.objects.filter(pk__in=accepted.values("uploaded_by"))


def _check_comment(experiment: Experiment, decision: Verdict, comment: str) -> None:
    if comment.strip():
        return
    if decision != Verdict.APPROVE:
        raise Invalid(comment="Tell the lab why.")
    if deviations := len(experiment.analysis.deviations):
        raise Invalid(comment=f"Say why you accept {count(deviations, 'deviation')} from the plan.")
