"""What an approved review lets into a release."""

from django.db.models import Q
from django.utils import timezone

from experiments.models import Blob, Review
from experiments.releases.snapshot import Snapshot
from screening.plans import Plan
from vqeg_portal.accounts.models import Organisation


def snapshot_of(review: Review, version: int) -> Snapshot:
    """Of the roster only the organisations go in, and of the decisions only their categories."""
    experiment, analysis = review.experiment, review.analysis
    senders = {member.organisation for member in analysis.roster}
    labs = Organisation.objects.filter(Q(slug__in=senders) | Q(pk__in=experiment.labs.values("pk")))
    facts = {
        "code": experiment.code,
        "title": experiment.title,
        "description": experiment.description,
        "campaign": experiment.campaign.title,
        "owner": experiment.owner.name,
        "labs": sorted(lab.name for lab in labs),
        "method": analysis.settings.method,
        "version": version,
        "published": timezone.now().date().isoformat(),
        "pilot": analysis.inputs["pilot"],
        "simulated": experiment.campaign.simulated,
        "digest": analysis.digest,
        "correction": experiment.correction_reason,
        "review": {
            "organisation": review.organisation.name,
            "comment": review.comment,
            "independent": review.independent,
            "date": review.created_at.date().isoformat(),
        },
        "context": analysis.context,
    }
    photos = {setup["photo"] for setup in analysis.context["setup"] if setup["photo"]}
    return Snapshot(
        analysis.votes,
        analysis.settings,
        Plan.from_json(analysis.inputs["plan"]),
        analysis.result,
        facts,
        {photo: Blob.load(photo) for photo in photos},
    )
