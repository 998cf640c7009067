"""Deleting an experiment that never had votes, and abandoning one that did."""

from django.db.models import Q, QuerySet

from accounts.models import User
from experiments.common import audit, blobs, guards, mail, people
from experiments.common.errors import Conflict, require_text
from experiments.models import Experiment, Job, Role, State
from experiments.models.conclusions import StoredComparison
from experiments.models.jod_scales import JodScale
from experiments.models.scrambles import Scramble
from experiments.planning.access import is_secret
from experiments.planning.services import related_experiments
from experiments.uploads.services import uploads
from experiments.workflow.services import states


def check_delete(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the owner or the ILG, and no vote has ever counted in it.

    Withdrawn votes stay on record, or an owner could make a test vanish that went badly.
    """
    guards.require_owner_or_ilg(actor, experiment)
    guards.require_open(experiment.campaign)
    if experiment.uploads.exclude(accepted_at=None).exists():
        detail = f"{experiment.code} has had votes, so it stays on record. Abandon it instead."
        raise Conflict("has-votes", detail)
    if uploads.pending_uploads(experiment).exists():
        raise Conflict("upload-pending", "A file is being read. Wait for the verdict.")


def delete(*, actor: User, experiment: Experiment) -> None:
    """Delete an experiment with all that belongs to it, which frees its code, and tell its team.

    `check_delete` says who may, and when. The campaign's history keeps one line about it.
    """
    campaign = experiment.campaign
    with guards.locked_campaign(campaign):
        with related_experiments.locked(experiment):
            check_delete(actor, experiment)
            # So that the experiments which were checked against it are analysed again.
            experiment.state, experiment.current_analysis = State.ABANDONED, None
            experiment.save()
        summary = f"deleted the experiment {experiment.code}, which had no votes"
        private_to = actor.organisation if is_secret(experiment) else experiment.owner
        audit.record(actor, campaign, "experiment-deleted", summary, private_to=private_to)
        _tell(actor, experiment, "is deleted", f"{summary}.", campaign.get_absolute_url())
        delete_rows(experiment)


def jobs_of(experiment: Experiment) -> QuerySet[Job]:
    """The jobs that read the experiment's files, or compute something of its analyses."""
    own = Q(pk__in=experiment.uploads.values("job"))
    for model in (StoredComparison, JodScale, Scramble):
        own |= Q(pk__in=model.objects.filter(analysis__experiment=experiment).values("job"))
    return Job.objects.filter(own)


def delete_rows(experiment: Experiment) -> None:
    """Delete an experiment that was never reviewed, with its files and jobs. Nothing is checked."""
    jobs = list(jobs_of(experiment).values_list("pk", flat=True))
    Experiment.objects.filter(pk=experiment.pk).update(current_analysis=None)
    experiment.uploads.update(reread_of=None)
    for rows in (experiment.uploads, experiment.events, experiment.rule_requests):
        rows.all().delete()
    experiment.delete()
    Job.objects.filter(pk__in=jobs).delete()
    blobs.delete_unused()


def check_abandon(actor: User, experiment: Experiment) -> None:
    """Refuse unless the actor is of the owner or the ILG, and nothing is approved or published."""
    guards.require_owner_or_ilg(actor, experiment)
    guards.require_state(experiment, State.COLLECTING, State.SUBMITTED)
    if experiment.in_correction:
        detail = f"{experiment.code} is published. Drop the correction, or withdraw the dataset."
        raise Conflict("wrong-state", detail)


def abandon(*, actor: User, experiment: Experiment, reason: str) -> Experiment:
    """Give an experiment up for a `reason`, tell its team and the ILG, and return it.

    `check_abandon` says who may, and when. Its votes and history stay, and the ILG can reopen it.
    """
    with related_experiments.locked(experiment):
        check_abandon(actor, experiment)
        require_text(reason=reason)
        states.move(
            actor, experiment, State.ABANDONED, "experiment-abandoned", "abandoned it", reason
        )
        text = f"abandoned {experiment.code}:\n\n{reason}"
        _tell(actor, experiment, "is abandoned", text, experiment.get_absolute_url())
    return experiment


def _tell(actor: User, experiment: Experiment, news: str, deed: str, path: str) -> None:
    ilg = people.members(experiment.campaign, Role.ILG)
    mail.notify(
        {*ilg, *(() if is_secret(experiment) else people.team(experiment))},
        subject=f"{experiment.code} {news}",
        text=f"{actor} of {actor.organisation} {deed}",
        path=path,
        but=actor,
    )
