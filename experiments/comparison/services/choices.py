"""What the ILG chooses for a superset, and the recipe that follows from it."""

from collections.abc import Sequence
from dataclasses import dataclass

from experiments.common.errors import Invalid
from experiments.comparison.services import sources
from experiments.models import Campaign, Dataset
from experiments.models.comparison import Superset
from experiments.models.datasets import by_code
from screening.labs.clips import clip_name
from screening.labs.recipe import LeftOut, Recipe


@dataclass(frozen=True)
class Choices:
    """What the ILG chooses when it proposes or revises a superset.

    Attributes:
        title: The superset's title.
        sources: The published datasets to pool.
        common_src: The SRCs of the common set. If empty, the common set is the one settled for the
            sources' format group.
        keep: The code of the experiment whose copy of the common clips stays. None takes the one
            that fits best.
        leave_out: The clips to leave out, each with a reason.
        score: "mos" or "dmos". None takes the score that is the method's result.
        dimension: The one dimension to pool, where the experiments have several.
    """

    title: str
    sources: Sequence[Dataset]
    common_src: Sequence[str] = ()
    keep: str | None = None
    leave_out: Sequence[LeftOut] = ()
    score: str | None = None
    dimension: str | None = None


def choices_of(superset: Superset) -> Choices:
    """The choices that a superset was last saved with, as the start of a revision."""
    recipe = superset.recipe
    return Choices(
        superset.title,
        superset.made_from,
        recipe.common_src,
        recipe.keep,
        recipe.leave_out,
        recipe.score,
        recipe.dimension,
    )


def recipe_for(campaign: Campaign, choices: Choices) -> tuple[list[Dataset], Recipe]:
    """Check the `choices`, and return their sources in the order of their codes, and the recipe.

    Raises:
        Conflict: The sources cannot be pooled.
        Invalid: A clip is left out with no reason, or there is no common set.
    """
    made_from = by_code(set(choices.sources))
    sources.require_poolable(campaign, made_from)
    for clip in choices.leave_out:
        if not clip.reason.strip():
            name = clip_name(clip.src, clip.hrc, clip.experiment)
            raise Invalid(leave_out=f"Give a reason for leaving out {name}.")
    first = sources.analysis_of(made_from[0])
    settled = sources.settled_common_set(campaign, sources.format_group(first))
    if not (choices.common_src or settled):
        raise Invalid(common_src="These experiments have no settled common set: name its SRCs.")
    return made_from, Recipe(
        score=choices.score or first.result["score"],
        common_src=tuple(choices.common_src),
        common_clips=() if choices.common_src else settled,
        keep=choices.keep or None,
        leave_out=tuple(dict.fromkeys(choices.leave_out)),
        dimension=choices.dimension or None,
    )
