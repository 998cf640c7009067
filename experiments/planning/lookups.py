"""Finding the planning row that an address names. What the viewer may not see is a 404."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import Http404

from experiments.common import access
from experiments.models import planning as rows
from experiments.planning import access as visible

M = TypeVar("M", bound=Model)


_QUERIES: dict[type[Model], Callable[[access.Viewer, Any], QuerySet[Any]]] = {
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


def in_campaign(viewer: access.Viewer, model: type[M], pk: int) -> M:
    return _found(viewer, model, pk, "campaign")


def in_experiment(viewer: access.Viewer, model: type[M], pk: int) -> M:
    return _found(viewer, model, pk, "experiment")


def _found(viewer: access.Viewer, model: type[M], pk: int, parent: str) -> M:
    row = model._default_manager.filter(pk=pk).first()
    if row is None or not _QUERIES[model](viewer, getattr(row, parent)).filter(pk=pk).exists():
        raise Http404
    return row
