"""Deleting the stored bytes that nothing refers to any more."""

from django.apps import apps
from django.db.models import Exists, ForeignKey, Model, OuterRef

from experiments.models import Blob, Experiment
from experiments.models.checkpoints import Checkpoint


def delete_unused() -> None:
    """Delete every blob that no row refers to, and that no open correction could need back."""
    unused = Blob.objects.all()
    for model in apps.get_models():
        for field in _blob_fields(model):
            unused = unused.filter(~Exists(model._base_manager.filter(**{field: OuterRef("pk")})))
    # Listed first: a correction that is cancelled meanwhile makes its rows refer to them again.
    saved = {
        getattr(row, field)
        for experiment in Experiment.objects.exclude(before_correction=None)
        for row in Checkpoint.of(experiment).rows
        for field in _blob_fields(type(row))
    }
    unused.exclude(pk__in=saved - {None}).only("pk").delete()


def _blob_fields(model: type[Model]) -> list[str]:
    keys = (field for field in model._meta.fields if isinstance(field, ForeignKey))
    return [key.attname for key in keys if key.related_model is Blob]
