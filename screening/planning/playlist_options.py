"""What a person chooses about playlists. A blank takes the plan's value."""

from dataclasses import dataclass

from screening.planning.fields import described
from screening.planning.playlists import Recipe
from screening.planning.requirements import Requirements
from screening.planning.trials import PAIR_DESIGNS


@dataclass(frozen=True)
class Options:
    """The choices that the form, the API and the command line offer for playlists.

    Attributes:
        seed: The same seed gives the same orders.
        orders: How many orders the subjects share; None gives each their own.
        session_minutes: The longest session; None takes the plan's tightest limit.
        clip_seconds: The length of a clip whose source states none; None takes the first of the
            plan's lengths, or else 10.
        vote_seconds: The time allowed for one vote.
        pair_design: Which pairs 2AFC shows: `full`, `optimized` or `adaptive`.
    """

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
        """Fill the blanks from the plan, and return what playlists are made from.

        Args:
            method: The test method's name, such as `acr`.
            rules: The plan's requirements, which give the session and clip lengths.
            training: The names of the clips that open the first session.
        """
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
