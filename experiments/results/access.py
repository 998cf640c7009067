"""Who sees the details of a subject: its own lab and the ILG."""

from accounts.models import User
from experiments.common.access import Viewer, is_ilg
from experiments.models import Campaign, Upload


def sees_details_of(viewer: Viewer, campaign: Campaign) -> set[str]:
    """The slugs of the organisations whose subjects' own ids and details the viewer may see."""
    if is_ilg(viewer, campaign):
        senders = Upload.objects.filter(experiment__campaign=campaign).order_by()
        return {
            *senders.values_list("organisation__slug", flat=True).distinct(),
            *campaign.participations.values_list("organisation__slug", flat=True),
        }
    if not isinstance(viewer, User) or viewer.organisation is None:
        return set()
    return {viewer.organisation.slug}
