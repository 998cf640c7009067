"""Finding the planning row that an address names. What the viewer may not see is a 404."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import Http404

from experiments.common import access
from experiments.models import planning as rows
from experiments.planning import access as visible

M = TypeVar("M", bound=Model)


_VISIBLE_ROWS: dict[type[Model], Callable[[access.Viewer, Any], QuerySet[Any]]] = {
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


def campaign_row(viewer: access.Viewer, model: type[M], pk: int) -> M:
    """Fetch a row that belongs to a campaign, or raise Http404 if the viewer may not see it."""
    return _visible_row(viewer, model, pk, "campaign")


def experiment_row(viewer: access.Viewer, model: type[M], pk: int) -> M:
    """Fetch a row that belongs to an experiment, or raise Http404 if the viewer may not see it."""
    return _visible_row(viewer, model, pk, "experiment")


def _visible_row(viewer: access.Viewer, model: type[M], pk: int, parent: str) -> M:
    row = model._default_manager.filter(pk=pk).first()
    if row is None:
        raise Http404
    visible_rows = _VISIBLE_ROWS[model](viewer, getattr(row, parent))
    if not visible_rows.filter(pk=pk).exists():
        raise Http404
    return row
