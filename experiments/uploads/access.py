"""Who sees an upload: its own lab and the ILG, or the owner of its private analysis."""

from django.db.models import Q, QuerySet

from experiments.common.access import Viewer, campaigns_as, organisation_id, user_id, workspaces
from experiments.models import Role, Upload


def visible_uploads(viewer: Viewer) -> QuerySet[Upload]:
    """The uploads of the viewer's organisation in its workspaces; for an ILG, its campaign's."""
    return _uploads_where(_in_campaigns(viewer))


def visible_or_private_uploads(viewer: Viewer) -> QuerySet[Upload]:
    """The `visible_uploads`, and those of the viewer's private analyses."""
    private = Q(experiment__campaign__private_to=user_id(viewer))
    return _uploads_where(_in_campaigns(viewer) | private)


def _in_campaigns(viewer: Viewer) -> Q:
    own = Q(organisation=organisation_id(viewer), experiment__in=workspaces(viewer))
    return own | Q(experiment__campaign__in=campaigns_as(viewer, Role.ILG))


def _uploads_where(condition: Q) -> QuerySet[Upload]:
    return (
        Upload.objects.filter(condition)
        .select_related("job", "organisation", "uploaded_by")
        .prefetch_related("files")
    )
