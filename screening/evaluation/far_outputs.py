"""Outputs that lie absurdly far from a model's others, as a code for a failed run does.

The limits are ours; see "Implausible outputs" in docs/comparing-labs.md.
"""

import re
from collections.abc import Collection, Sequence
from itertools import product

import numpy as np

from screening.evaluation.matching import Row, name_of
from screening.findings import Choice, Finding
from screening.ids import is_reference
from screening.remarks import count, listing
from screening.votes import Floats

IMPLAUSIBLE = "output-implausible"

_MOST_AT_ONE_END = 3
_FEWEST_STEPS_AWAY = 3
_FEWEST_TO_SHOW_A_TAIL = 8
_MOST_RANGES_AWAY = 300
_CODE = re.compile(r"-1|-9|-?9{2,}(\.9+)?|-32768|32767|65535|-2147483648|2147483647|4294967295")


def implausible_values(rows: Sequence[Row], reference_hrc: str | None = None) -> list[float]:
    """Return the outputs that lie absurdly far from the model's others, in rising order.

    Args:
        rows: One model's clips, each with its ids and an `output` that is not None.
        reference_hrc: The references' HRC, if it is not one of the usual names. References may
            honestly lie apart, as with an MSE of 0, so only a known code counts on them.
    """
    outputs = [
        row["output"]
        for row in rows
        if not is_reference(row.get("hrc"), reference_hrc) or _is_code(row["output"])
    ]
    # Distinct values, so that a code counts once however many clips hold it.
    values = np.unique(np.array(outputs, dtype=float))
    ends = product(range(_MOST_AT_ONE_END + 1), repeat=2)
    for low, high in sorted(ends, key=sum, reverse=True):
        if len(values) <= 2 * (low + high):
            continue
        rest = values[low : len(values) - high]
        outer: list[float] = [*values[:low].tolist(), *values[len(values) - high :].tolist()]
        if all(_is_absurd(value, rest) for value in outer):
            return outer
    return []


def implausible_findings(
    name: str, rows: Sequence[Row], values: Collection[float]
) -> list[Finding]:
    """Warn that the model `name` gives the implausible `values`, if any, to some of its `rows`.

    The finding's one choice lists the values under `missing`, to be read as no output.
    """
    if not values:
        return []
    clips = [name_of(row) for row in rows if row["output"] in values]
    rest = [row["output"] for row in rows if row["output"] not in values]
    texts = [as_text(value) for value in sorted(values)]
    others = (
        f", while its other outputs lie between {min(rest):.4g} and {max(rest):.4g}" if rest else ""
    )
    return [
        Finding(
            IMPLAUSIBLE,
            "warning",
            f"{name} gives {listing(texts)} for {count(len(clips), 'clip')} ({listing(clips)})"
            f"{others}. That is probably a code for a failed run or a typing error, and it spoils "
            "the model's fit and figures.",
            "Correct the file, or read it as no output. Only the models that miss the fewest clips "
            "are ranked.",
            choices=(Choice(f"Read {listing(texts)} as no output", {"missing": texts}),),
        )
    ]


def as_text(value: float) -> str:
    """Write an output's `value` so that it reads back exactly, a whole number without ".0"."""
    return repr(value).removesuffix(".0")


def _is_code(value: float) -> bool:
    return bool(_CODE.fullmatch(as_text(value)))


def _is_absurd(value: float, rest: Floats) -> bool:
    """Whether `value` is too far beyond `rest`, which holds distinct values in rising order."""
    low, middle, high = float(rest[0]), float(np.median(rest)), float(rest[-1])
    gap = max(low - value, value - high)
    only_negative = value < 0 <= low
    if only_negative and _is_code(value):
        # A model that counts in whole numbers may honestly go on from 0 to -1.
        return gap > 1 or bool((rest % 1).any())
    if gap <= _FEWEST_STEPS_AWAY * np.median(np.diff(rest)):
        return False
    if value == 0:
        ranges = 0.5
    elif only_negative or _is_code(value):
        ranges = 1
    elif len(rest) < _FEWEST_TO_SHOW_A_TAIL:
        ranges = _MOST_RANGES_AWAY
    else:
        # MSE and bitrate honestly reach far on the side to which they already lean.
        above, below = high - middle, middle - low
        lean = max(above / below if value > high else below / above, 1)
        ranges = min(5 * lean * lean, _MOST_RANGES_AWAY)
    return gap > ranges * (high - low)
