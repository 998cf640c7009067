"""Scores with their 95% intervals."""

from typing import Literal

from experiments.charts import theme
from experiments.charts.theme import Row, Spec, name, number

SCORE_TITLES = {"mos": "MOS", "dmos": "DMOS", "strength": "Strength", "jod": "JOD"}
# For each table of a result: the key that names a row, and what a row is called.
_ROW_KINDS = {"stimuli": ("pvs", "PVS"), "hrcs": ("hrc", "HRC"), "srcs": ("src", "SRC")}


def scores_with_intervals(
    result: Row, dimension: str | None = None, of: Literal["stimuli", "hrcs", "srcs"] = "stimuli"
) -> Spec | None:
    """Chart the scores in rising order, each with its 95% interval.

    Strengths compare only within their `group`, so each group is ranked by itself.

    Args:
        result: An analysis's result, as JSON.
        dimension: The only dimension to draw. By default each gets a panel.
        of: Whether to draw a score per PVS, per HRC or per SRC.

    Returns:
        The chart, or None if nothing has a score.
    """
    score = result["score"]
    rows = [row for row in result.get(of, ()) if row.get(score) is not None]
    better = "higher" if result["higher_is_better"] else "lower"
    title = f"{SCORE_TITLES[score]} ({better} is better)"

    def draw(dimension_rows: list[Row]) -> Spec:
        key, what = _ROW_KINDS[of]
        in_order = sorted(dimension_rows, key=lambda row: (row.get("group", 0), row[score]))
        ranked = list(enumerate(in_order, 1))
        points = [_point(rank, row, key, score) for rank, row in theme.thinned(ranked)]
        return _intervals(points, len(dimension_rows), what, title)

    return theme.per_dimension(rows, draw, dimension)


def _point(rank: int, row: Row, key: str, score: str) -> Spec:
    """The data of one mark. `key` and `score` are where `row` holds its name and its score."""
    half_width = row.get(f"{score}_ci95")
    if half_width is None and row.get(f"{score}_se") is not None:
        half_width = 1.96 * row[f"{score}_se"]
    return {
        "rank": rank,
        "name": f"{row[key]} (common)" if row.get("common") else row[key],
        "colour": theme.ACCENT if row.get("group", 1) % 2 else theme.GREY,
        "score": round(row[score], 4),
        "low": round(row[score] - (half_width or 0), 4),
        "high": round(row[score] + (half_width or 0), 4),
        "interval": "none" if half_width is None else f"± {half_width:.2f}",
    }


def _intervals(points: list[Spec], total: int, what: str, title: str) -> Spec:
    """Draw `points`, which were picked from `total` rows.

    A few rows with distinct names get a labelled line each. Otherwise they are drawn by rank.
    """
    named = total <= theme.MOST_NAMED_ROWS and len({point["name"] for point in points}) == total
    within = " within each SRC" if len({point["colour"] for point in points}) > 1 else ""
    if named:
        names, height = theme.named_rows(total)
        score_axis = "x"
        row_encoding = {"y": names | {"title": what + within}}
    else:
        height = 260
        score_axis = "y"
        row_encoding = {"x": theme.ranks(what, len(points), total, within)}
    scale = {"zero": False}
    tooltip = [
        name("name", what),
        number("score", title, format=".2f"),
        name("interval", "95% interval"),
    ]
    return {
        "height": height,
        "data": {"values": points},
        "encoding": row_encoding | {"color": name("colour", None, scale=None), "tooltip": tooltip},
        "layer": [
            {
                "mark": {"type": "rule", "opacity": 0.8 if named else 0.35, "strokeWidth": 1.5},
                "encoding": {
                    score_axis: number("low", title, scale=scale),
                    f"{score_axis}2": {"field": "high"},
                },
            },
            {
                "mark": {"type": "circle", "size": 50 if named else 16, "opacity": 1},
                "encoding": {score_axis: number("score", title, scale=scale)},
            },
        ],
    }
