"""What a page shows, a report embeds and a download holds: panels, and the numbers behind them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Spec = dict[str, Any]
Row = Mapping[str, Any]

_PHONE = 330


class Numbers(NamedTuple):
    """A chart's data as a table: unrounded, with whole names, and also the rows not drawn."""

    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


class Room(NamedTuple):
    """How wide a chart's panels are, in px.

    Attributes:
        least: The narrowest panel that can be read. A page scrolls sideways rather than go below.
        most: The widest that is of use.
        labels: How much of a panel's width its axes and their labels take.
        tile: The narrowest at which panels stand side by side. With 0 they never do.
    """

    least: int = 200
    most: int = 1100
    labels: int = 50
    tile: int = 0

    @classmethod
    def for_rows(cls, labels: int, most: int) -> "Room":
        """The room of panels up to `most` wide, whose rows' `labels` take this much of it."""
        return cls(min(labels + 160, max(labels + 90, _PHONE)), most, labels, labels + 170)


@dataclass(frozen=True)
class Chart:
    """One figure. Its panels have no width: a page or a file lays them out in the room that it has.

    Attributes:
        panels: Vega-Lite specs. Their expressions may use `room`, the whole figure's width in px.
        numbers: What the CSV download holds.
        room: The panels' widths.
        key: A legend for all panels, drawn above them.
        note: What a reader of the figure alone must know, written below it.
    """

    panels: Sequence[Spec]
    numbers: Numbers
    room: Room = Room()  # noqa: RUF009
    key: Spec | None = None
    note: str = ""


def numbers_of(rows: Iterable[Row], columns: Iterable[str]) -> Numbers:
    """Tabulate `rows` under those of the keys `columns` that some row has a value for."""
    listed = list(rows)
    header = [key for key in columns if any(row.get(key) is not None for row in listed)]
    return Numbers(header, [[row.get(key) for key in header] for row in listed])
