"""Starting a private analysis, sending it into an experiment, and deleting it.

It is an experiment like any other, alone in a campaign that has no members.
"""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.core.files import File
from django.db import transaction

from accounts.models import PRIVATE_LAB, Organisation, User
from experiments.common import access, guards
from experiments.common.errors import Conflict, NotAllowed
from experiments.common.sent_files import name_of
from experiments.models import Campaign, Experiment, MethodChoice, Phase, UploadStatus
from experiments.results.services import analyses
from experiments.uploads.services import merging, proposals, resending, uploads
from experiments.workflow.services import giving_up
from screening.methods import Scale
from screening.plans import PLANS


def require_own(actor: User, private: Experiment) -> None:
    """Refuse unless `private` is one of the actor's private analyses."""
    if not access.private_analyses(actor).filter(pk=private.pk).exists():
        raise NotAllowed("Only the person who made a private analysis can do this.")


@transaction.atomic
def start(
    *,
    actor: User,
    files: Sequence["File[bytes]"],
    options: Mapping[str, Any] | None = None,
    plan: str = "p913",
    method: str | None = None,
    scale: Scale | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Experiment:
    """Make a private analysis of some files, queue them to be read, and return it.

    Args:
        actor: Anyone with an account. Nobody else will see it.
        files: The files, which are read together.
        options: How to read them, as in `ReadOptions.to_json`.
        plan: A key of `PLANS`.
        method: A key of `METHODS`, or None to let the votes propose one.
        scale: The scale, or None to let the votes propose one.
        settings: Other valid fields of `Settings.to_json`, to use in place of the plan's.
    """
    code, title = proposals.names_for([name_of(file) for file in files])
    private = Experiment.objects.create(
        campaign=Campaign.with_private.create(
            slug=f"private-{secrets.token_hex(16)}",
            title="Private analysis",
            phase=Phase.TESTING,
            plan_values=PLANS[plan].to_json(),
            private_to=actor,
        ),
        owner=Organisation.with_private.get_or_create(
            slug=PRIVATE_LAB, defaults={"name": PRIVATE_LAB}
        )[0],
        code=code,
        title=title,
        method=method or "acr",
        overrides=dict(settings or {}),
    )
    MethodChoice.objects.create(
        experiment=private, chosen=bool(method), scale=scale and asdict(scale)
    )
    analyses.refresh(private)
    uploads.send(actor=actor, experiment=private, files=files, options=options)
    return private


def destinations(actor: User) -> list[Experiment]:
    """The experiments that take the actor's votes now."""
    collecting = access.workspaces(actor).filter(state="collecting", campaign__phase=Phase.TESTING)
    return [one for one in collecting if not guards.refusal(guards.require_takes_votes, one)]


def check_send(actor: User, private: Experiment) -> None:
    """Refuse unless it is the actor's own private analysis, and its files have been read."""
    require_own(actor, private)
    if uploads.pending_uploads(private).exists():
        raise Conflict("upload-pending", "A file is being read. Wait for the verdict.")
    if not private.analysis.vote_count:
        raise Conflict("no-votes", "It holds no votes yet.")


@transaction.atomic
def send(*, actor: User, private: Experiment, experiment: Experiment) -> Experiment:
    """Upload the files whose votes count in `private` to `experiment`, and return that.

    They are read with the same answers, under the experiment's method and rule. The private
    analysis stays as it is, and so do its decisions about subjects.
    """
    with guards.locked(private):
        check_send(actor, private)
        counted = merging.counted_uploads(private)
        originals = [upload for upload in counted if upload.outcome == UploadStatus.ACCEPTED]
        resending.send_copies(actor=actor, experiment=experiment, originals=originals)
    return experiment


def delete(*, actor: User, private: Experiment) -> None:
    """Delete one of the actor's private analyses, with its files and all that came of them."""
    require_own(actor, private)
    _delete(private)


def delete_those_of_removed_users() -> None:
    """Delete the private analyses that nobody can open or delete any more."""
    for private in Experiment.objects.filter(campaign__private_to__is_active=False):
        _delete(private)


@transaction.atomic
def _delete(private: Experiment) -> None:
    # A worker locks its job before the experiment. The other order could deadlock with it.
    list(giving_up.jobs_of(private).select_for_update().values("pk"))
    if Experiment.objects.filter(pk=private.pk).select_for_update().values("pk"):
        campaign = private.campaign
        giving_up.delete_rows(private)
        campaign.delete()
