"""Submitting, recalling and reopening an experiment.

The other changes of state are in `reviews`, `corrections`, `giving_up` and
`datasets.services.publishing`.
"""

from accounts.models import User
from experiments.common import audit, guards, mail, people
from experiments.common.errors import Conflict, require_text
from experiments.models import Experiment, Role, State
from experiments.models.planning import Source
from experiments.planning.access import is_secret
from experiments.planning.services import related_experiments
from experiments.results.services import analyses
from experiments.uploads.services import uploads
from experiments.workflow.services.experiments import others_with_same_code
from screening.remarks import count

# What reopening revokes, by the state that it starts from.
_REVOKED = {State.APPROVED: "approval", State.REJECTED: "rejection", State.ABANDONED: "abandonment"}


def check_submit(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the owner or a lab, and the experiment is ready for review.

    It must be collecting, with no upload pending, no error in its analysis, and a code that no
    earlier experiment has. The quota must be met; for a pilot, one valid subject is enough.
    """
    guards.require_team(actor, experiment)
    guards.require_state(experiment, State.COLLECTING)
    if pending := uploads.pending_uploads(experiment).count():
        raise Conflict("upload-pending", f"Wait for the verdict on {count(pending, 'upload')}.")
    analysis = experiment.analysis
    if analysis.needed and not experiment.pilot:
        raise Conflict("quota-unmet", f"The quota is not met. {analysis.quota_sentence}.")
    if not analysis.valid:
        raise Conflict("quota-unmet", "Even a pilot needs the votes of a valid subject.")
    for finding in analysis.result["findings"]:
        if finding["severity"] == "error":
            raise Conflict(finding["code"], finding["message"])
    if others_with_same_code(experiment).filter(pk__lt=experiment.pk).exists():
        raise Conflict("code-taken", f"An earlier experiment is called {experiment.code} too.")


def submit(*, actor: User, experiment: Experiment) -> Experiment:
    """Submit an experiment for review, mail the ILG and its team, and return it.

    `check_submit` says who may, and when.
    """
    with guards.locked(experiment):
        guards.require_team(actor, experiment)
        guards.require_state(experiment, State.COLLECTING)
        # Kept even if the submission is refused below, so that the page shows the cause.
        analyses.take_todays_revision(experiment)
    with guards.locked(experiment):
        guards.require_state(experiment, State.COLLECTING)
        # Other experiments bear on its conformance, so the reviewer gets today's.
        analyses.refresh(experiment)
        check_submit(actor, experiment)
        experiment.submitted_by = actor
        Source.objects.filter(uses__experiment=experiment).update(revealed=True)
        move(actor, experiment, State.SUBMITTED, "experiment-submitted", "submitted it for review")
        mail.notify(
            [*people.members(experiment.campaign, Role.ILG), *people.team(experiment)],
            subject=f"{experiment.code} is submitted for review",
            text=f"{actor} of {actor.organisation} submitted {experiment.code}, "
            f"{experiment.title}. {experiment.analysis.quota_sentence}.",
            path=experiment.get_absolute_url(),
            but=actor,
        )
    return experiment


def check_recall(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the owner or a lab, and the experiment is submitted."""
    guards.require_team(actor, experiment)
    guards.require_state(experiment, State.SUBMITTED)


def recall(*, actor: User, experiment: Experiment) -> Experiment:
    """Take a submitted experiment back to collecting, and return it. For its owner or its labs."""
    with guards.locked(experiment):
        check_recall(actor, experiment)
        move(actor, experiment, State.COLLECTING, "experiment-recalled", "recalled it from review")
    return experiment


def check_reopen(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the ILG, and it is approved, rejected or abandoned."""
    guards.require_ilg(actor, experiment.campaign)
    guards.require_state(experiment, *_REVOKED)


def reopen(*, actor: User, experiment: Experiment, reason: str) -> Experiment:
    """Revoke an approval, rejection or abandonment, and mail the team the `reason`. For the ILG.

    Returns the experiment, which is collecting again.
    """
    with related_experiments.locked(experiment):
        check_reopen(actor, experiment)
        require_text(reason=reason)
        what = _REVOKED[State(experiment.state)]
        move(
            actor,
            experiment,
            State.COLLECTING,
            "experiment-reopened",
            f"revoked the {what}",
            reason,
        )
        mail.notify(
            () if is_secret(experiment) else people.team(experiment),
            subject=f"{experiment.code} is open again",
            text=f"{actor} of {actor.organisation} revoked the {what}:\n\n{reason}",
            path=experiment.get_absolute_url(),
            but=actor,
        )
    return experiment


def move(
    actor: User, experiment: Experiment, state: State, action: str, summary: str, reason: str = ""
) -> None:
    """Change an experiment's state, save it, and record that in the history. Nothing is checked.

    Args:
        actor: Who the history names.
        experiment: It must be locked.
        state: The new state. Published ends any correction; collecting analyses it again.
        action: The history entry's code, as in `audit.record`.
        summary: The entry's words after the actor's name.
        reason: The entry's reason.
    """
    experiment.state = state
    if state == State.PUBLISHED:
        experiment.before_correction, experiment.correction_reason = None, ""
    if state == State.COLLECTING:
        analyses.refresh(experiment)
    experiment.save()
    audit.record(actor, experiment, action, summary, reason=reason)
