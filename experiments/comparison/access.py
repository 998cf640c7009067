"""Visibility of supersets, model outputs and their evaluations."""

from django.db.models import Q, QuerySet

from experiments.common.access import Viewer, campaigns, campaigns_as
from experiments.datasets.access import visible_datasets
from experiments.models import Role
from experiments.models.comparison import Evaluation, ModelOutputs, Superset
from experiments.models.planning import HandedInModel


def supersets(viewer: Viewer) -> QuerySet[Superset]:
    """The ILG's own work until published; then the campaign's, as far as its dataset is."""
    released = Q(
        campaign__in=campaigns(viewer),
        dataset__in=visible_datasets(viewer).filter(withdrawn_at=None),
    )
    refereed = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    return Superset.objects.filter(refereed | released).select_related("campaign", "dataset", "job")


def own_models(viewer: Viewer) -> QuerySet[HandedInModel]:
    """The models that the viewer sends outputs for: a proponent's own, and all for the ILG."""
    own = Q(
        campaign__in=campaigns_as(viewer, Role.PROPONENT),
        organisation=getattr(viewer, "organisation_id", None),
    )
    refereed = Q(campaign__in=campaigns_as(viewer, Role.ILG))
    return HandedInModel.objects.filter(refereed | own).select_related("campaign", "organisation")


def model_outputs(viewer: Viewer) -> QuerySet[ModelOutputs]:
    return ModelOutputs.objects.filter(model__in=own_models(viewer)).select_related(
        "model__campaign", "job", "sent_by"
    )


def evaluations(viewer: Viewer) -> QuerySet[Evaluation]:
    """They show scores, so they go no further than the dataset does."""
    released = Q(model__campaign__in=campaigns(viewer).filter(results_release__isnull=False)) & (
        Q(model__late=False) | ~Q(model__exception="")
    )
    return Evaluation.objects.filter(
        Q(model__in=own_models(viewer)) | released,
        dataset__in=visible_datasets(viewer).filter(withdrawn_at=None),
    ).select_related("model__organisation", "dataset__campaign")
