"""Who sees an experiment, and who is independent enough to review it."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from experiments.common.access import Viewer, campaigns, experiments_where, worked_on_by
from experiments.datasets.access import visible_datasets
from experiments.models import (
    Experiment,
    Participation,
    Role,
    State,
    Upload,
)


def visible_experiments(viewer: Viewer) -> QuerySet[Experiment]:
    """The workspaces, and the campaign's experiments whose present release the viewer may have."""
    released = visible_datasets(viewer).filter(
        review__analysis=OuterRef("current_analysis"), withdrawn_at=None
    )
    published = Q(state=State.PUBLISHED, campaign__in=campaigns(viewer)) & Q(Exists(released))
    return experiments_where(worked_on_by(viewer) | published)


def independent_ilgs(experiment: Experiment | None = None) -> QuerySet[Participation]:
    """The ILGs that neither own nor ran the experiment; with none given, the outer query's."""
    own, nested = (experiment.pk,) * 2 if experiment else (OuterRef("pk"), OuterRef(OuterRef("pk")))
    labs = Experiment.labs.through.objects.filter(experiment=nested)
    senders = Upload.objects.filter(experiment=nested, accepted_at__isnull=False)
    return Participation.objects.filter(campaign__experiments=own, role=Role.ILG).exclude(
        Q(organisation=experiment.owner_id if experiment else OuterRef("owner"))
        | Q(organisation__in=labs.values("organisation"))
        | Q(organisation__in=senders.values("organisation"))
    )
