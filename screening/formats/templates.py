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
    """Lay out a blank sheet of votes.

    Args:
        stimuli: The PVSs to be rated.
        code: The experiment's id, for the first column.
        subjects: The subjects' ids.
        settings: The method, which decides the layout, and the dimensions.

    Returns:
        The header and the rows, with None in the cells to fill in. CCR and DSCQS have a row per
        vote, and the other rating methods a column per subject. 2AFC has only the header, since
        each subject sees other pairs.
    """
    dimension_heading = ["Dimension"] if settings.dimensions else []
    if settings.method == "2afc":
        return [*_PAIR_HEADER[:-1], *dimension_heading, _PAIR_HEADER[-1]], []
    extras = [[dimension] for dimension in settings.dimensions] or [[]]
    rows = [[*plan_row(one, code), *extra] for extra in extras for one in stimuli]
    if cells := _CELLS_PER_VOTE.get(settings.method):
        filled = [[*row, subject, None, None] for subject in subjects for row in rows]
        return [*PLAN_HEADER, *dimension_heading, "Subject", *cells], filled
    return [*PLAN_HEADER, *dimension_heading, *subjects], [
        [*row, *[None] * len(subjects)] for row in rows
    ]
