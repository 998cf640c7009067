"""Which clip of a pair was shown first, or was chosen."""

import numpy as np

from screening.findings import Choice
from screening.formats import headings as names
from screening.formats.assemble.assembly import VoteCells, group_by_roles
from screening.formats.detect.framing.statements import same_value
from screening.formats.detect.layout import Layout
from screening.formats.detect.table import quoted
from screening.formats.words import words
from screening.remarks import listing
from screening.votes import Codes

_FIRST = {"first", "left", "a", "l", "1st"}
_SECOND = {"second", "right", "b", "r", "2nd", "last"}
_TRUTH = {"true": 1, "yes": 1, "1": 1, "false": -1, "no": -1, "0": -1}


def position_of(text: str) -> int | None:
    """Return 1 if `text` means the first clip ("A", "left"), -1 if the second, or else None."""
    word = text.casefold().removeprefix("key.")
    if word in _FIRST or word in _SECOND:
        return 1 if word in _FIRST else -1
    return {"first": 1, "second": -1}.get(names.side_of(text) or "")


def _order_of(text: str, heading: str) -> int | None:
    marks = [mark for word in words(text) if (mark := names.mark_of(word))]
    places = [at for word in words(text) if (at := position_of(word))]
    if len(marks) == 2 and marks[0] != marks[1]:
        return 1 if marks[0] == "reference" else -1
    if len(marks) == 1 and len(places) == 1:
        return places[0] if marks[0] == "reference" else -places[0]
    said = set(words(heading))
    if not said & {"reference", "ref"}:
        return None
    if "first" in said:
        return _TRUTH.get(text.casefold())
    return position_of(text) or {"1": 1, "2": -1}.get(text)


def stated_order(layout: Layout, vote_cells: VoteCells) -> Codes | None:
    """Read from the order column of `layout` which clip came first, for each of `vote_cells`.

    Returns:
        1 where the reference came first and -1 where it came second. None if there is no such
        column, or if it is empty or only counts trials; it then loses its role in `layout`.

    Raises:
        InputError: The column's values are not understood.
    """
    if not layout.has("order"):
        return None
    levels, codes = group_by_roles(
        layout, vote_cells, ("order",), lambda role_texts: role_texts["order"]
    )
    column = next(iter(layout.held_by("order")), None)
    heading = "" if column is None else layout.headings[column]
    first = layout.sheet.options.first
    signs = [_order_of(level, heading) for level in levels]
    if first is not None and len(levels) <= 2 and all(levels):
        signs = [1 if same_value(level, first) else -1 for level in levels]
    if all(signs):
        return np.array(signs, np.intp)[codes]
    numbers = len(levels) > 2 and all(level.isdigit() or not level for level in levels)
    if column not in layout.stated and (numbers or set(levels) <= {"", "-9999"}):
        layout.columns.pop("order", None)
        return None
    odd = signs.index(None)
    asks = len(levels) <= 2 and all(levels)
    raise layout.error(
        "order-unclear",
        f"The order is given as {listing([quoted(level) for level in levels])}. "
        + ("Which means that the reference came first?" if asks else "Not all are understood."),
        "Write reference-first or reference-second in every row.",
        row=layout.body[vote_cells.row[np.argmax(codes == odd)]],
        column=column,
        choices=[Choice(quoted(level), {"first": level}) for level in levels if asks],
    )
