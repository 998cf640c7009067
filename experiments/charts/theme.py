"""The one look that every chart shares, and the parts that charts are made of."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

Spec = dict[str, Any]
Row = Mapping[str, Any]
T = TypeVar("T")

ACCENT = "#3451b2"
VALID = "#1a7f4b"
REJECTED = "#c2342c"
GREY = "#667085"
INK = "#1d2433"
RULE = "#e4e7ec"

MOST_MARKS = 400
MOST_NAMED_ROWS = 40

CONFIG = {
    "font": "system-ui, -apple-system, Segoe UI, Roboto, Helvetica, Arial, sans-serif",
    "background": "transparent",
    # A chart is one labelled image; its numbers stand in a table beside it.
    "aria": False,
    "view": {"stroke": None},
    "mark": {"color": ACCENT},
    "rule": {"color": ACCENT},
    "title": {"anchor": "start", "color": INK, "fontSize": 13, "fontWeight": 600, "limit": 300},
    "axis": {
        "domainColor": RULE,
        "gridColor": RULE,
        "tickColor": RULE,
        "labelColor": GREY,
        "labelFontSize": 11,
        "labelLimit": 120,
        "titleColor": GREY,
        "titleFontSize": 12,
        "titleFontWeight": 400,
        "titlePadding": 8,
    },
    "axisQuantitative": {"tickCount": 6},
    "legend": {
        "orient": "top",
        "title": None,
        "labelColor": INK,
        "labelFontSize": 12,
        "offset": 8,
        "columnPadding": 14,
    },
}


def themed(spec: Spec) -> Spec:
    """Return a copy of `spec` with the portal's fonts and colours."""
    return spec | {"config": CONFIG}


def per_dimension(
    rows: Sequence[Row], draw: Callable[[list[Row]], Spec], only: str | None = None
) -> Spec | None:
    """Draw a panel for each dimension, titled with its name, and stack them in one chart.

    Args:
        rows: The data. Rows that have no `dimension` share one panel without a title.
        draw: Makes a panel from the rows of one dimension.
        only: If given, the only dimension to draw.

    Returns:
        The themed chart, or None if there are no rows to draw.
    """
    groups: dict[str | None, list[Row]] = {}
    for row in rows:
        if only is None or row.get("dimension") == only:
            groups.setdefault(row.get("dimension"), []).append(row)
    panels = []
    for dimension, group in groups.items():
        panel = draw(group)
        if dimension:
            # Without the space, Vega takes a title like "constructor" for one of its own names.
            panel = panel | {"title": f"{dimension} "}
        panels.append(panel)
    if not panels:
        return None
    return themed(panels[0] if len(panels) == 1 else {"vconcat": panels})


def thinned(rows: Sequence[T], most: int = MOST_MARKS) -> list[T]:
    """Return at most `most` of `rows`, evenly spaced and including the first and the last."""
    if len(rows) <= most:
        return list(rows)
    return [rows[round(step * (len(rows) - 1) / (most - 1))] for step in range(most)]


def number(field: str, title: str, **more: Any) -> Spec:
    """The encoding of the numeric `field`, called `title`. `more` adds Vega-Lite properties."""
    return {"field": field, "type": "quantitative", "title": title, **more}


def name(field: str, title: str | None, **more: Any) -> Spec:
    """The encoding of the nominal `field`, called `title`. `more` adds Vega-Lite properties."""
    return {"field": field, "type": "nominal", "title": title, **more}


def named_rows(count: int) -> tuple[Spec, int]:
    """The y encoding that gives each row's `name` a line, and the height in px of `count` lines."""
    axis = {"ticks": False, "domain": False, "grid": True, "labelPadding": 6}
    return name("name", None, sort=None, axis=axis), 15 * count + 10


def ranks(what: str, shown: int, total: int, within: str = "") -> Spec:
    """The x encoding that places rows by their `rank`, for when they are too many to name.

    Args:
        what: What the rows are, such as "subjects".
        shown: How many are drawn. The title says so if that is not all.
        total: How many there are.
        within: Words to follow "lowest first" in the title, with a leading space.
    """
    note = f" ({shown} shown)" if shown < total else ""
    title = f"{total:,} {what}, lowest first{within}{note}"
    scale = {"domain": [1, total], "nice": False, "padding": 8}
    return number("rank", title, scale=scale, axis={"grid": False, "tickMinStep": 1})
