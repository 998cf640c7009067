"""Who sees an upload: its own lab and the ILG."""

from django.db.models import Q, QuerySet

from experiments.common.access import Viewer, campaigns_as, organisation_id, workspaces
from experiments.models import Role, Upload


def visible_uploads(viewer: Viewer) -> QuerySet[Upload]:
    """The uploads of the viewer's organisation in its workspaces; for an ILG, its campaign's."""
    own = Q(organisation=organisation_id(viewer), experiment__in=workspaces(viewer))
    as_ilg = Q(experiment__campaign__in=campaigns_as(viewer, Role.ILG))
    return (
        Upload.objects.filter(own | as_ilg)
        .select_related("job", "organisation", "uploaded_by")
        .prefetch_related("files")
    )
