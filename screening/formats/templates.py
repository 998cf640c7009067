"""Blank sheets for a lab to fill in, in the layout that suits the method."""

from collections.abc import Sequence

from screening.formats.writers import PLAN_HEADER, plan_row
from screening.settings import Settings
from screening.votes import Stimulus

_CELLS_PER_VOTE = {"ccr": ["Order", "Vote"], "dscqs": ["Reference mark", "Test mark"]}
_PAIR_HEADER = ["Experiment ID", "Subject", "SRC ID", "First HRC", "Second HRC", "Choice"]


def template(
    stimuli: Sequence[Stimulus], code: str, subjects: Sequence[str], settings: Settings
) -> tuple[list[str], list[list[str | None]]]:
    """A header and rows. 2AFC has only the header, since each subject sees other pairs."""
    named = ["Dimension"] if settings.dimensions else []
    if settings.method == "2afc":
        return [*_PAIR_HEADER[:-1], *named, _PAIR_HEADER[-1]], []
    extras = [[dimension] for dimension in settings.dimensions] or [[]]
    rows = [[*plan_row(one, code), *extra] for extra in extras for one in stimuli]
    if cells := _CELLS_PER_VOTE.get(settings.method):
        filled = [[*row, subject, None, None] for subject in subjects for row in rows]
        return [*PLAN_HEADER, *named, "Subject", *cells], filled
    return [*PLAN_HEADER, *named, *subjects], [[*row, *[None] * len(subjects)] for row in rows]
