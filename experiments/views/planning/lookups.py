"""Finding a planning row by its id, for pages and API alike. One that is not visible is a 404."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import Http404

from experiments.access import Viewer
from experiments.access import planning as visible
from experiments.models import planning as rows

M = TypeVar("M", bound=Model)

_QUERIES: dict[type[Model], Callable[[Viewer, Any], QuerySet[Any]]] = {
    rows.CommonSet: visible.common_sets,
    rows.DisplayAnnouncement: visible.displays,
    rows.HandedInModel: visible.handed_in_models,
    rows.Objection: visible.objections,
    rows.Purchase: visible.purchases,
    rows.Source: visible.sources,
    rows.SourcePool: visible.pools,
    rows.LabSetup: visible.setups,
    rows.SideFile: visible.side_files,
    rows.SubjectProfile: visible.subject_profiles,
}


def in_campaign(viewer: Viewer, model: type[M], pk: int) -> M:
    return _found(viewer, model, pk, "campaign")


def in_experiment(viewer: Viewer, model: type[M], pk: int) -> M:
    return _found(viewer, model, pk, "experiment")


def _found(viewer: Viewer, model: type[M], pk: int, parent: str) -> M:
    row = model._default_manager.filter(pk=pk).first()
    if row is None or not _QUERIES[model](viewer, getattr(row, parent)).filter(pk=pk).exists():
        raise Http404
    return row
