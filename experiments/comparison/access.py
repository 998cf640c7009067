"""Visibility of supersets, model outputs and their evaluations."""

from django.db.models import Q, QuerySet

from experiments.common.access import Viewer, campaigns, campaigns_as
from experiments.datasets.access import visible_datasets
from experiments.models import Role
from experiments.models.comparison import Evaluation, ModelOutputs, Superset
from experiments.models.planning import HandedInModel


def supersets(viewer: Viewer) -> QuerySet[Superset]:
    """The supersets that the viewer may see.

    The ILG sees all of its campaign's. Another member sees one that is published, as long as they
    may have its dataset and that is not withdrawn.
    """
    published = Q(
        campaign__in=campaigns(viewer),
        dataset__in=visible_datasets(viewer).filter(withdrawn_at=None),
    )
    as_ilg = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    return Superset.objects.filter(as_ilg | published).select_related("campaign", "dataset", "job")


def own_models(viewer: Viewer) -> QuerySet[HandedInModel]:
    """The models that the viewer sends outputs for: a proponent's own, and all for the ILG."""
    own = Q(
        campaign__in=campaigns_as(viewer, Role.PROPONENT),
        organisation=getattr(viewer, "organisation_id", None),
    )
    as_ilg = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    return HandedInModel.objects.filter(as_ilg | own).select_related("campaign", "organisation")


def model_outputs(viewer: Viewer) -> QuerySet[ModelOutputs]:
    """The files of outputs that were sent for the viewer's `own_models`."""
    return ModelOutputs.objects.filter(model__in=own_models(viewer)).select_related(
        "model__campaign", "job", "sent_by"
    )


def evaluations(viewer: Viewer) -> QuerySet[Evaluation]:
    """The evaluations that the viewer may see.

    Those are the evaluations of `own_models` and, once the ILG has released the results, of every
    model that was on time or has an exception. They show scores, so the viewer must also be one who
    may have the dataset, and it must not be withdrawn.
    """
    released = Q(model__campaign__in=campaigns(viewer).filter(results_release__isnull=False))
    on_time_or_excepted = Q(model__late=False) | ~Q(model__exception="")
    return Evaluation.objects.filter(
        Q(model__in=own_models(viewer)) | (released & on_time_or_excepted),
        dataset__in=visible_datasets(viewer).filter(withdrawn_at=None),
    ).select_related("model__organisation", "dataset__campaign")
