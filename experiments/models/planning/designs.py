"""What an experiment shows, and in which order."""

from functools import cached_property

from django.db import models

from experiments.models.blobs import Blob
from experiments.models.experiments import ExperimentData
from experiments.models.planning.pools import Source
from screening.planning.fields import restore
from screening.planning.playlists import Playlist, Recipe
from screening.votes import Stimulus


class Design(ExperimentData):
    """The clips that an experiment plans to show.

    Attributes:
        clips: Each PVS with its SRC and HRC, as JSON. Read them through `stimuli`.
        training: The names of the training clips.
        hrcs: The description of each HRC, by its id.
        format_group: Such as "VGA". The experiments of one group share a common set.
    """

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
        """The clips, as `Stimulus` objects. Factors go by name, as PostgreSQL keeps no order."""
        return tuple(
            Stimulus(**clip | {"factors": dict(sorted(clip.get("factors", {}).items()))})
            for clip in self.clips
        )


class SourceUse(ExperimentData):
    """Links the SRC id `src` of an experiment to a source in one of the campaign's pools."""

    src = models.TextField()
    source = models.ForeignKey(Source, models.PROTECT, related_name="uses")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"SRC {self.src}"


class PlaylistSet(ExperimentData):
    """The playlists of an experiment: the order in which its subjects see the clips.

    The orders are stored, not recomputed, so that no later change can alter one in use.

    Attributes:
        recipe_values: Its `recipe`, as JSON.
        pair_design: How the pairs of a 2AFC test are chosen. "full" for any other method.
        stored: What `playlists` loads.
    """

    recipe_values = models.JSONField()
    pair_design = models.CharField(max_length=12)
    stored = models.ForeignKey(Blob, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["experiment"], name="one_playlist_set_each")]

    def __str__(self) -> str:
        return f"Playlists of {self.experiment}"

    @property
    def recipe(self) -> Recipe:
        """The options that the playlists were made with."""
        return restore(Recipe, self.recipe_values)

    @cached_property
    def playlists(self) -> list[Playlist]:
        """The stored playlists."""
        return [Playlist.from_json(playlist) for playlist in Blob.load_json(self.stored_id)]
