"""A model's outputs for the clips of a superset, from those for its experiments."""

from collections.abc import Sequence
from contextlib import suppress

from screening.evaluation.matching import Aligned, Key, Row, align, key_of
from screening.findings import InputError
from screening.labs.common_set import ClipId, clip_id, in_common_set
from screening.labs.recipe import Recipe

_IDS = ("experiment", "src", "hrc", "pvs")


def align_pooled(
    pooled: Sequence[Row], parts: Sequence[tuple[Sequence[Row], Sequence[Row]]], recipe: Recipe
) -> Aligned:
    """Find a model's output for each clip of a superset.

    A common clip is the same video everywhere, so any experiment's output serves for it.

    Args:
        pooled: The superset's scored clips.
        parts: For each experiment, its scored clips and the model's outputs for them.
        recipe: The superset's recipe, which tells the common clips.

    Returns:
        The outputs in the order of `pooled`. An experiment whose outputs cannot be joined to its
        scores gives none.
    """
    common = in_common_set(recipe, [clip_id(row) for row in pooled])
    own: dict[Key, float] = {}
    shared: dict[ClipId, float] = {}
    unknown = []
    for scored, outputs in parts:
        # Outputs that cannot be joined are reported on their experiment, and are missing here.
        with suppress(InputError):
            aligned = align(scored, outputs)
            unknown += aligned.unknown
            for row, output in zip(scored, aligned.outputs, strict=True):
                if output is not None:
                    own[key_of(row, _IDS)] = output
                    if clip_id(row) in common:
                        shared.setdefault(clip_id(row), output)
    return Aligned(
        [own.get(key_of(row, _IDS), shared.get(clip_id(row))) for row in pooled], unknown
    )
