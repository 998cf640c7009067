"""What a person chooses about playlists. A blank takes the plan's value."""

from dataclasses import dataclass

from screening.planning.fields import described
from screening.planning.playlists import Recipe
from screening.planning.requirements import Requirements
from screening.planning.trials import PAIR_DESIGNS


@dataclass(frozen=True)
class Options:
    seed: int = described("whole", "Seed", default=1, hint="The same seed gives the same orders.")
    orders: int | None = described(
        "whole", "Orders to share", low=1, hint="Blank: an order of their own for each subject."
    )
    session_minutes: float | None = described(
        "number", "Longest session", "minutes", low=0.1, high=1440, hint="Blank: the plan's."
    )
    clip_seconds: float | None = described(
        "number", "Clip length", "s", low=0.1, high=86_400, hint="For sources of no stated length."
    )
    vote_seconds: float = described("number", "Time to vote", "s", default=5, high=3600)
    pair_design: str = described(
        "choice",
        "Pairs",
        default="full",
        choices=PAIR_DESIGNS,
        hint="Optimized takes each SRC's clips as listed, best first. Adaptive starts so, and "
        "ranks them again by the votes so far.",
    )

    def recipe(self, method: str, rules: Requirements, training: tuple[str, ...] = ()) -> Recipe:
        limits = (rules.ideal_session_minutes, rules.stretch_minutes, rules.session_minutes)
        usual_seconds = rules.lengths[0] if rules.lengths else Recipe.clip_seconds
        return Recipe(
            method=method,
            seed=self.seed,
            orders=self.orders,
            session_minutes=self.session_minutes or min(filter(None, limits), default=None),
            clip_seconds=self.clip_seconds or usual_seconds,
            vote_seconds=self.vote_seconds,
            training=training,
        )
