"""An experiment as it was published, kept while a correction is open."""

import json
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core import serializers
from django.core.serializers.base import DeserializedObject
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Model

from experiments.models.blobs import Blob
from experiments.models.experiments import Experiment, ExperimentData

_UPLOAD_STATE = ("outcome", "position", "withdrawn_reason")


@dataclass(frozen=True)
class Checkpoint:
    """What `Experiment.before_correction` holds.

    Attributes:
        saved: The experiment and its `ExperimentData`. Saving one puts that row back.
        uploads: The `pk`, `outcome`, `position` and `withdrawn_reason` of each upload.
    """

    saved: list[DeserializedObject]
    uploads: list[dict[str, Any]]

    @staticmethod
    def take(experiment: Experiment) -> str:
        """Store the experiment as it is now, and return the blob's key."""
        rows = serializers.serialize("json", [experiment, *data_of(experiment)])
        uploads = list(experiment.uploads.values("pk", *_UPLOAD_STATE))
        return Blob.store_json({"rows": rows, "uploads": uploads})

    @classmethod
    def of(cls, experiment: Experiment) -> "Checkpoint":
        """Load that of an experiment that is being corrected."""
        assert experiment.before_correction_id is not None
        stored = Blob.load_json(experiment.before_correction_id)
        saved = serializers.deserialize("json", stored["rows"], ignorenonexistent=True)
        return cls(list(saved), stored["uploads"])

    @property
    def rows(self) -> list[Model]:
        """The rows as they were, the experiment first. They are not saved."""
        return [row.object for row in self.saved]

    def store_with(self, rows: list[Model]) -> str:
        """Store it again with `rows` in place of its own, and return the new blob's key."""
        entries = serializers.serialize("python", rows)
        # The serialiser has read the experiment's labs from the database, as they are now.
        entries[0]["fields"] |= self.saved[0].m2m_data or {}
        text = json.dumps(entries, cls=DjangoJSONEncoder)
        return Blob.store_json({"rows": text, "uploads": self.uploads})


def data_of(experiment: Experiment) -> list[Model]:
    """The experiment's rows in every model that derives from `ExperimentData`."""
    kinds = [model for model in apps.get_models() if issubclass(model, ExperimentData)]
    return [row for kind in kinds for row in kind._default_manager.filter(experiment=experiment)]
