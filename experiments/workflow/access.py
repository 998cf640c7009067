"""Who sees an experiment, and who is independent enough to review it."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from experiments.common.access import Viewer, campaigns, experiments_where, worked_on_by
from experiments.datasets.access import visible_datasets
from experiments.models import Experiment, Involvement, Part, Participation, Role, State


def visible_experiments(viewer: Viewer) -> QuerySet[Experiment]:
    """The workspaces, and the campaign's experiments whose present release the viewer may have."""
    released = visible_datasets(viewer).filter(
        review__analysis=OuterRef("current_analysis"), withdrawn_at=None
    )
    published = Q(state=State.PUBLISHED, campaign__in=campaigns(viewer)) & Q(Exists(released))
    return experiments_where(worked_on_by(viewer) | published)


def independent_ilgs(experiment: Experiment | None = None) -> QuerySet[Participation]:
    """The participations of the ILGs that neither own nor ran the experiment.

    An ILG ran it if it is one of its labs, or an `Involvement` records that it did. With no
    `experiment`, the result is a subquery about each row of an outer query of experiments.
    """
    pk = experiment.pk if experiment else OuterRef("pk")
    pk_in_subquery = experiment.pk if experiment else OuterRef(OuterRef("pk"))
    owner = experiment.owner_id if experiment else OuterRef("owner")
    labs = Experiment.labs.through.objects.filter(experiment=pk_in_subquery)
    runners = Involvement.objects.filter(experiment=pk_in_subquery, part=Part.RAN)
    return Participation.objects.filter(campaign__experiments=pk, role=Role.ILG).exclude(
        Q(organisation=owner)
        | Q(organisation__in=labs.values("organisation"))
        | Q(organisation__in=runners.values("organisation"))
    )
