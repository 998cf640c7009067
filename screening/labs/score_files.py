"""A superset's scores as a file."""

from collections.abc import Sequence

from screening.formats.writers import table_csv
from screening.labs.recipe import Row


def scores_csv(stimuli: Sequence[Row]) -> bytes:
    """Return a superset's `stimuli` rows, of which there must be one or more, as `scores.csv`.

    The columns stand in a fixed order, whatever that of the rows' keys.
    """
    score = "dmos" if "dmos" in stimuli[0] else "mos"
    order = ("experiment", "pvs", "src", "hrc", "dimension", "n", score)
    header = [name for name in (*order, f"{score}_sd", f"{score}_ci95") if name in stimuli[0]]
    return table_csv(header, ([row.get(name) for name in header] for row in stimuli))
