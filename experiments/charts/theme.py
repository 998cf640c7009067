"""The one look that every chart shares, and the parts that charts are made of."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

from experiments.charts.chart import Row, Spec
from experiments.charts.labels import labels_for, lines_of, width_of, wrapped

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. Their
# yellow is too faint on white. Seven colours and eight shapes give 56 different series.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
SHAPES = (
    *("circle", "square", "triangle-up", "diamond"),
    *("triangle-down", "cross", "triangle-right", "triangle-left"),
)
ACCENT, REJECTED, VALID = COLOURS[:3]
GREY = "#586174"
INK = "#1d2433"
RULE = "#e4e7ec"

MOST_MARKS = 400
MOST_NAMED_ROWS = 40
MOST_ROWS_IN_A_PANEL = 52
MOST_PANELS = 60
LINE_HEIGHT = 12
_SCREEN_HEIGHT = 600
# A label's line breaks, which Vega wants as a list, and the shift that centres them on their tick.
LABEL_LINES = {
    "labelExpr": "split(datum.label, '\\n')",
    "labelLineHeight": LINE_HEIGHT,
    "labelOffset": {"expr": f"(1 - length(split(datum.label, '\\n'))) * {LINE_HEIGHT / 2}"},
}

CONFIG = {
    "font": "system-ui, -apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif",
    "background": "transparent",
    # A chart is one labelled image; its numbers stand in a table beside it.
    "aria": False,
    "view": {"stroke": None},
    "mark": {"color": ACCENT},
    "rule": {"color": ACCENT},
    "title": {
        "anchor": "start",
        "color": INK,
        "fontSize": 12,
        "fontWeight": 600,
        "subtitleColor": GREY,
        "subtitleFontSize": 11,
    },
    "axis": {
        "domainColor": GREY,
        "gridColor": RULE,
        "tickColor": GREY,
        "tickSize": 4,
        "labelColor": INK,
        "labelFontSize": 11,
        "labelLimit": 0,
        "titleColor": INK,
        "titleFontSize": 12,
        "titleFontWeight": 400,
        "titlePadding": 8,
        "maxExtent": 400,
    },
    "axisQuantitative": {"tickCount": 5, "labelFlush": False, "labelSeparation": 4},
    "legend": {
        "orient": "top",
        "labelColor": INK,
        "labelFontSize": 12,
        "labelLimit": 0,
        "titleColor": INK,
        "titleFontSize": 12,
        "titleFontWeight": 400,
        "titleLimit": 0,
        "symbolLimit": 0,
        "offset": 4,
        "columnPadding": 14,
    },
}


def grouped(rows: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """Return `rows` under their `key`, in the order in which the keys first appear."""
    groups: dict[K, list[T]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def per_dimension(rows: Sequence[Row], draw: Callable[[list[Row]], Spec]) -> list[Spec]:
    """Make a panel with `draw` from the `rows` of each dimension, titled with its name if any."""
    groups = grouped(rows, lambda row: row.get("dimension"))
    return [titled(draw(group), dimension) for dimension, group in groups.items()]


def titled(panel: Spec, title: str | None, subtitle: str = "") -> Spec:
    """Return `panel` under a `title`, which may have line breaks. Without one it stays as it is."""
    if not title:
        return panel
    below = {"subtitle": subtitle.split("\n")} if subtitle else {}
    return panel | {"title": {"text": text_lines(title), **below}}


def text_lines(text: str) -> list[str]:
    """A title that holds users' words, as the lines that Vega takes."""
    lines = text if "\n" in text else wrapped(text, 44)
    # Without the space, Vega takes a title like "constructor" for one of its own names.
    return [f"{line} " for line in lines.split("\n")]


def thinned(rows: Sequence[T], most: int = MOST_MARKS) -> list[T]:
    """Return at most `most` of `rows`, evenly spaced and including the first and the last."""
    if len(rows) <= most:
        return list(rows)
    return [rows[round(step * (len(rows) - 1) / (most - 1))] for step in range(most)]


def parts_of(count: int) -> list[slice]:
    """Divide `count` named rows evenly among as few panels as hold `MOST_ROWS_IN_A_PANEL` each."""
    size = math.ceil(count / math.ceil(count / MOST_ROWS_IN_A_PANEL))
    return [slice(start, start + size) for start in range(0, count, size)]


def first_panels_note(total: int, what: str) -> str:
    """Say that only `MOST_PANELS` of `total` are drawn, if so. `what` is a plural."""
    if total <= MOST_PANELS:
        return ""
    return f"The first {MOST_PANELS} of {total:,} {what} are drawn. The CSV holds all."


def number(field: str, title: str | list[str] | None, **more: Any) -> Spec:
    """The encoding of the numeric `field`, called `title`. `more` adds Vega-Lite properties."""
    return {"field": field, "type": "quantitative", "title": title, **more}


def name(field: str, title: str | list[str] | None, **more: Any) -> Spec:
    """The encoding of the nominal `field`, called `title`. `more` adds Vega-Lite properties."""
    return {"field": field, "type": "nominal", "title": title, **more}


def named_rows(labels: Sequence[str], title: str | None, least: int = 16) -> tuple[Spec, int]:
    """Give each row's `label` a line of its own, at least `least` px high.

    Returns:
        The y encoding, called `title`, and the height in px that all `labels` need.
    """
    axis = {"ticks": False, "domain": False, "grid": True, "labelPadding": 6, **LABEL_LINES}
    step = max(LINE_HEIGHT * lines_of(labels) + 4, least, min(200 // len(labels), 28))
    lines = text_lines(title) if title else None
    return name("label", lines, scale={"domain": list(labels)}, axis=axis), step * len(labels)


def across(height: int) -> Spec:
    """Where the axis across named rows of this `height` goes: above, if they fill a screen."""
    return {"orient": "top" if height > _SCREEN_HEIGHT else "bottom"}


def ranks(what: str, shown: int, total: int) -> Spec:
    """The x encoding that places rows by their `rank`, for when they are too many to name.

    Args:
        what: What the rows are, such as "subjects".
        shown: How many are drawn. The title says so if that is not all.
        total: How many there are.
    """
    note = f" ({shown} shown)" if shown < total else ""
    title = f"{total:,} {what}, lowest first{note}"
    scale = {"domain": [1, total], "nice": False, "padding": 8}
    return number("rank", title, scale=scale, axis={"grid": False, "tickMinStep": 1})


def series_scales(count: int) -> dict[str, Spec]:
    """The scales that give each of `count` series, numbered from 0, a colour and a shape."""
    domain = list(range(count))
    return {
        channel: {"domain": domain, "range": [choices[at % len(choices)] for at in domain]}
        for channel, choices in (("color", COLOURS), ("shape", SHAPES))
    }


def legend(names: Sequence[str], scales: dict[str, Spec], title: str | None = None) -> Spec:
    """A legend for a whole chart, in as many columns as there is room for.

    Args:
        names: What each entry is called.
        scales: By channel, the scale whose `range` has an item for each entry.
        title: What the entries are.
    """
    labels = [label.replace("\n", "") for label in labels_for(names, 48)]
    options = {
        "columns": {"expr": f"max(1, floor(room / {width_of(labels) + 36}))"},
        "symbolOpacity": 1,
        "symbolSize": 90,
        **({} if "shape" in scales else {"symbolType": "square"}),
    }
    heading = text_lines(title) if title else None
    return {
        "height": 1,
        "data": {"values": [{"label": label} for label in labels]},
        "mark": {"type": "point", "filled": True, "size": 0},
        "encoding": {
            channel: name("label", heading, scale=scale | {"domain": labels}, legend=options)
            for channel, scale in scales.items()
        },
    }
