from functools import cached_property

from django.db import models

from experiments.models.blobs import Blob
from experiments.models.experiments import ExperimentData
from experiments.models.planning.pools import Source
from screening.planning.fields import restore
from screening.planning.playlists import Playlist, Recipe
from screening.votes import Stimulus


class Design(ExperimentData):
    """`clips` lists each PVS with its SRC and HRC; `hrcs` describes the HRCs by id."""

    clips = models.JSONField(default=list)
    training = models.JSONField(default=list)
    hrcs = models.JSONField(default=dict)
    format_group = models.CharField(max_length=200, blank=True)
    frame_rate = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["experiment"], name="one_design_each")]

    def __str__(self) -> str:
        return f"Design of {self.experiment}"

    @property
    def stimuli(self) -> tuple[Stimulus, ...]:
        return tuple(Stimulus(**clip) for clip in self.clips)


class SourceUse(ExperimentData):
    """Which source of the campaign an experiment's SRC is."""

    src = models.TextField()
    source = models.ForeignKey(Source, models.PROTECT, related_name="uses")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"SRC {self.src}"


class PlaylistSet(ExperimentData):
    """The orders are stored, not recomputed, so that no later change can alter one in use."""

    recipe_values = models.JSONField()
    pair_design = models.CharField(max_length=12)
    stored = models.ForeignKey(Blob, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["experiment"], name="one_playlist_set_each")]

    def __str__(self) -> str:
        return f"Playlists of {self.experiment}"

    @property
    def recipe(self) -> Recipe:
        return restore(Recipe, self.recipe_values)

    @cached_property
    def playlists(self) -> list[Playlist]:
        return [Playlist.from_json(playlist) for playlist in Blob.load_json(self.stored_id)]
