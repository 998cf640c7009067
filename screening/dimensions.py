"""Splits the votes by dimension, and brings each part into the form that is screened."""

from dataclasses import dataclass, replace

import numpy as np

from screening.grouped import distinct
from screening.panel import Panel, coded
from screening.settings import Settings
from screening.votes import Floats, Mask, Votes


@dataclass(frozen=True)
class Dimension:
    """`name` is None in a test that rates one thing. `rows` marks its votes in the whole table."""

    name: str | None
    rows: Mask
    votes: Votes
    panel: Panel


def split(votes: Votes, settings: Settings) -> list[Dimension]:
    """A declared dimension that has no votes yet is there too, so that it counts in the quota."""
    if votes.dimension is None or not votes.dimensions:
        parts = [(name, np.full(len(votes), at == 0)) for at, name in enumerate(_names(settings))]
    else:
        parts = [(name, votes.dimension == code) for code, name in enumerate(votes.dimensions)]
        rated = {name.casefold() for name in votes.dimensions}
        waiting = [name for name in settings.dimensions if name.casefold() not in rated]
        parts += [(name, np.zeros(len(votes), np.bool_)) for name in waiting]
    dimensions = []
    for name, rows in parts:
        own = votes if rows.all() else votes.take(rows)
        dimensions.append(Dimension(name, rows, own, _panel(own, settings)))
    return dimensions


def _names(settings: Settings) -> tuple[str | None, ...]:
    return settings.dimensions or (None,)


def in_force(votes: Votes, settings: Settings) -> Settings:
    """The settings, less what does not apply to these votes."""
    if settings.method == "2afc":
        return replace(settings, rule="none", estimator="mean")
    lacks_reference = any(stimulus.against for stimulus in votes.stimuli)
    if settings.method == "ccr" and lacks_reference and not settings.rule_chosen:
        return replace(settings, rule="none")
    return settings


def is_preference(votes: Votes, settings: Settings) -> bool:
    """Whether this is a CCR test in which no pair holds a reference."""
    against = [stimulus.against for stimulus in votes.stimuli]
    return settings.method == "ccr" and bool(against) and all(against)


def _panel(votes: Votes, settings: Settings) -> Panel:
    n_subjects = len(votes.subjects)
    if settings.method == "2afc" and votes.second is not None:
        size = len(votes.stimuli)
        pairs, pair = distinct(votes.stimulus * size + votes.second, size * size)
        return Panel.of(votes.subject, pair, votes.value, n_subjects, np.full(len(pairs), -1))
    _, hrc = coded(stimulus.hrc for stimulus in votes.stimuli)
    return Panel.of(votes.subject, votes.stimulus, _screened(votes, settings), n_subjects, hrc)


def _screened(votes: Votes, settings: Settings) -> Floats:
    if settings.method != "ccr":
        return votes.value
    preference: Floats = votes.value if votes.order is None else votes.value * votes.order
    return preference if is_preference(votes, settings) else -preference
