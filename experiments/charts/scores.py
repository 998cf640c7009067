"""Scores with their 95% intervals."""

from typing import Literal

from experiments.charts import theme
from experiments.charts.theme import Row, Spec, name, number

SCORE_TITLES = {"mos": "MOS", "dmos": "DMOS", "strength": "Strength"}
_GROUPS = {"stimuli": ("pvs", "PVS"), "hrcs": ("hrc", "HRC"), "srcs": ("src", "SRC")}


def scores_with_intervals(
    result: Row, dimension: str | None = None, of: Literal["stimuli", "hrcs", "srcs"] = "stimuli"
) -> Spec | None:
    """The method's result per PVS, HRC or SRC in rising order, or None with nothing scored.

    Strengths compare only within their `group`, so each group is ranked by itself.
    """
    score = result["score"]
    rows = [row for row in result.get(of, ()) if row.get(score) is not None]
    title = (
        f"{SCORE_TITLES[score]} ({'higher' if result['higher_is_better'] else 'lower'} is better)"
    )

    def draw(panel: list[Row]) -> Spec:
        key, what = _GROUPS[of]
        ranked = enumerate(sorted(panel, key=lambda row: (row.get("group", 0), row[score])), 1)
        points = [_point(rank, row, key, score) for rank, row in theme.thinned(list(ranked))]
        return _intervals(points, len(panel), what, title)

    return theme.per_dimension(rows, draw, dimension)


def _point(rank: int, row: Row, key: str, score: str) -> Spec:
    half = row.get(f"{score}_ci95")
    if half is None and row.get(f"{score}_se") is not None:
        half = 1.96 * row[f"{score}_se"]
    return {
        "rank": rank,
        "name": row[key],
        "colour": theme.ACCENT if row.get("group", 1) % 2 else theme.GREY,
        "score": round(row[score], 4),
        "low": round(row[score] - (half or 0), 4),
        "high": round(row[score] + (half or 0), 4),
        "interval": "none" if half is None else f"± {half:.2f}",
    }


def _intervals(points: list[Spec], total: int, what: str, title: str) -> Spec:
    named = total <= theme.MOST_NAMED_ROWS and len({point["name"] for point in points}) == total
    within = " within each SRC" if len({point["colour"] for point in points}) > 1 else ""
    if named:
        names, height = theme.named_rows(total)
        along, across = "x", {"y": names | {"title": what + within}}
    else:
        along, across, height = "y", {"x": theme.ranks(what, len(points), total, within)}, 260
    scale = {"zero": False}
    tooltip = [
        name("name", what),
        number("score", title, format=".2f"),
        name("interval", "95% interval"),
    ]
    return {
        "height": height,
        "data": {"values": points},
        "encoding": across | {"color": name("colour", None, scale=None), "tooltip": tooltip},
        "layer": [
            {
                "mark": {"type": "rule", "opacity": 0.8 if named else 0.35, "strokeWidth": 1.5},
                "encoding": {
                    along: number("low", title, scale=scale),
                    f"{along}2": {"field": "high"},
                },
            },
            {
                "mark": {"type": "circle", "size": 50 if named else 16, "opacity": 1},
                "encoding": {along: number("score", title, scale=scale)},
            },
        ],
    }
