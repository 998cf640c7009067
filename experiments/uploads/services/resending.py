"""Having the stored files of several uploads read again, in their order."""

from collections.abc import Sequence

from django.db.models import Q

from accounts.models import User
from experiments.common import guards
from experiments.models import Experiment, Upload, UploadStatus
from experiments.uploads.services import queueing, uploads


def send_copies(*, actor: User, experiment: Experiment, originals: Sequence[Upload]) -> None:
    """Send the files of other uploads to an experiment, to be read in order and as they were.

    The actor must be able to see `originals`; otherwise as for `uploads.send`. What was
    answered about clashing subjects is asked again, as the experiment may hold others under those
    ids.
    """
    with guards.locked(experiment):
        uploads.check_send(actor, experiment)
        queued: list[Upload] = []
        for original in originals:
            copy = Upload(
                experiment=experiment,
                organisation=guards.lab_of(actor, experiment),
                uploaded_by=actor,
                options=original.options,
            )
            stored = queueing.same_files(original)
            copy.fingerprint = queueing.fingerprint(copy, stored)
            if not queueing.live_duplicate(copy):
                queued.append(queueing.queue(copy, stored, after=queued))


def start_over(*, actor: User, experiment: Experiment, originals: Sequence[Upload]) -> None:
    """Take all votes out of a locked experiment, and queue `originals` to be read again in order.

    This is for a new method or scale, under which the same files may hold other votes. Nothing is
    checked, and the caller stores the empty analysis.
    """
    superseded = Q(position__isnull=False) | Q(pk__in=[original.pk for original in originals])
    experiment.uploads.filter(superseded).update(outcome=UploadStatus.REPLACED, position=None)
    experiment.stored_votes = None
    queued: list[Upload] = []
    for original in originals:
        again = Upload(
            experiment=experiment,
            organisation=original.organisation,
            uploaded_by=actor,
            options=original.options,
            clash=original.clash,
            same_as=original.same_as,
            reread_of=original,
        )
        stored = queueing.same_files(original)
        again.fingerprint = queueing.fingerprint(again, stored)
        queued.append(queueing.queue(again, stored, after=queued))
