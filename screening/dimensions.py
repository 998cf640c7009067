"""Splits the votes by dimension, and brings each part into the form that is screened."""

from dataclasses import dataclass, replace

import numpy as np

from screening.grouped import distinct
from screening.panel import Panel, assign_codes
from screening.revisions import REVISIONS
from screening.settings import JOD, Settings
from screening.votes import Floats, Mask, Votes


@dataclass(frozen=True)
class Dimension:
    """The votes on one of the things that a test rates, such as visual comfort.

    Attributes:
        name: None in a test that rates one thing.
        rows: Which rows of the experiment's whole vote table belong to it.
        votes: Those rows, with the codes of the whole table.
        panel: The same votes in the form that is screened and scored.
    """

    name: str | None
    rows: Mask
    votes: Votes
    panel: Panel


def split(votes: Votes, settings: Settings) -> list[Dimension]:
    """Split the votes by dimension.

    Args:
        votes: All votes of the experiment. If they name no dimension, they go to the first declared
            one.
        settings: Gives the method and the declared dimensions.

    Returns:
        At least one dimension. A declared one that has no votes yet is there too, so that it counts
        in the quota.
    """
    if votes.dimension is None or not votes.dimensions:
        names = _declared_names(settings)
        parts = [(name, np.full(len(votes), at == 0)) for at, name in enumerate(names)]
    else:
        parts = [(name, votes.dimension == code) for code, name in enumerate(votes.dimensions)]
        rated = {name.casefold() for name in votes.dimensions}
        unrated = [name for name in settings.dimensions if name.casefold() not in rated]
        parts += [(name, np.zeros(len(votes), np.bool_)) for name in unrated]
    dimensions = []
    for name, rows in parts:
        own = votes if rows.all() else votes.take(rows)
        dimensions.append(Dimension(name, rows, own, _panel(own, settings)))
    return dimensions


def _declared_names(settings: Settings) -> tuple[str | None, ...]:
    return settings.dimensions or (None,)


def in_force(votes: Votes, settings: Settings) -> Settings:
    """Return `settings` without the rule or estimator that does not apply to `votes`.

    2AFC takes no rule and no estimator but JOD, which ratings do not take. A CCR test in which some
    pair holds no reference takes no rule, unless a person chose one.
    """
    if (settings.method == "2afc") != (settings.estimator == JOD):
        settings = replace(settings, estimator="mean")
    if settings.method == "2afc":
        return replace(settings, rule="none")
    lacks_reference = any(stimulus.against for stimulus in votes.stimuli)
    if settings.method == "ccr" and lacks_reference and not settings.rule_chosen:
        return replace(settings, rule="none")
    return settings


def is_preference(votes: Votes, settings: Settings) -> bool:
    """Return whether `votes` and `settings` make a CCR test in which no pair holds a reference."""
    against = [stimulus.against for stimulus in votes.stimuli]
    return settings.method == "ccr" and bool(against) and all(against)


def _panel(votes: Votes, settings: Settings) -> Panel:
    """Build the panel. Under 2AFC, each ordered pair of clips takes the place of a PVS."""
    n_subjects = len(votes.subjects)
    if settings.method == "2afc":
        votes = REVISIONS[settings.revision].choices.tested(votes)
    if settings.method == "2afc" and votes.second is not None:
        size = len(votes.stimuli)
        pairs, pair = distinct(votes.stimulus * size + votes.second, size * size)
        return Panel.of(votes.subject, pair, votes.value, n_subjects, np.full(len(pairs), -1))
    _, hrc = assign_codes(stimulus.hrc for stimulus in votes.stimuli)
    return Panel.of(
        votes.subject, votes.stimulus, _votes_to_screen(votes, settings), n_subjects, hrc
    )


def _votes_to_screen(votes: Votes, settings: Settings) -> Floats:
    """Return the votes as given, or under CCR with the order of presentation taken out.

    A CCR vote then says how much worse the clip is than the other; or how much better, if no pair
    of the test holds a reference.
    """
    if settings.method != "ccr":
        return votes.value
    preference: Floats = votes.value if votes.order is None else votes.value * votes.order
    return preference if is_preference(votes, settings) else -preference
