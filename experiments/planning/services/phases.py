"""Moving a campaign between its phases. Nothing leads back to `planning`: the secrets are out."""

from accounts.models import User
from experiments.common import audit, guards, mail, people
from experiments.common.errors import Conflict
from experiments.models import Campaign, Phase
from experiments.models.campaigns import WORKING
from experiments.results.services import analyses

# By the present phase: the next one, what the history says, and what the campaign is told.
_MOVES = {
    Phase.PLANNING: (
        Phase.TESTING,
        "opened testing",
        "Models are frozen, the ILG's material is open to the campaign, and viewers may run "
        "wherever no common set waits to be settled.",
    ),
    Phase.TESTING: (Phase.CLOSED, "closed the campaign", "It can be read, and no longer changed."),
    Phase.CLOSED: (Phase.TESTING, "reopened the campaign", "Work on it can go on."),
}


def move_to(*, actor: User, campaign: Campaign, phase: str, reason: str = "") -> Campaign:
    """Move a campaign to its next phase, and mail those who work in it. Only the ILG may.

    Leaving `planning` ends the secrecy, so the experiments that are collecting are analysed again.

    Args:
        actor: A user of the ILG.
        campaign: The campaign, in any phase.
        phase: `closed` from `testing`, and `testing` from the other two. Any other is refused.
        reason: Optional words for the history and the mail.

    Returns:
        `campaign`, in its new phase.
    """
    with guards.locked_campaign(campaign):
        guards.require_ilg(actor, campaign)
        before = Phase(campaign.phase)
        following, summary, meaning = _MOVES[before]
        if phase != following:
            raise Conflict(
                "wrong-phase", f"The campaign is {before}; it can only go to {following}."
            )
        # A change that is under way ends first, and the next one sees the new phase.
        guards.hold_experiments(campaign)
        campaign.phase = following
        campaign.save(update_fields=["phase"])
        audit.record(actor, campaign, "phase-changed", summary, reason=reason)
        if before == Phase.PLANNING:
            analyses.refresh_all(campaign.experiments.all())
        mail.notify(
            people.members(campaign, *WORKING),
            subject=f"{campaign}: the ILG {summary}",
            text=f"{actor.organisation} {summary}. {meaning}\n\n{reason}",
            path=campaign.get_absolute_url(),
            but=actor,
        )
    return campaign
