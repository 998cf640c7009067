"""How subjects agree with their panel."""

from collections.abc import Sequence

from experiments.charts import theme
from experiments.charts.chart import Chart, Room, Row, Spec, numbers_of
from experiments.charts.labels import labels_for
from experiments.charts.theme import name, number

STATUS_MARKS = {
    "valid": (theme.VALID, "circle"),
    "rejected": (theme.REJECTED, "triangle-down"),
    "discarded": (theme.GREY, "square"),
    "surplus": (theme.ACCENT, "diamond"),
}
R1_TITLE = "r1: correlation with the panel"


def subject_correlations(result: Row) -> Chart | None:
    """Chart each subject's r1, their correlation with the panel, and the threshold for it.

    Args:
        result: An analysis's result, as JSON.

    Returns:
        The chart, or None if no subject has an r1, as in 2AFC.
    """
    rows = [row for row in result["subjects"] if row.get("r1") is not None]
    threshold = (result.get("thresholds") or {}).get("r1")
    if not rows:
        return None
    return Chart(
        theme.per_dimension(rows, lambda group: _correlations(group, threshold)),
        numbers_of(rows, ("dimension", "id", "lab", "status", "r1")),
    )


def _correlations(rows: list[Row], threshold: float | None) -> Spec:
    points = _ranked_subjects(rows)
    lowest = min(points[0]["r1"], 1 if threshold is None else threshold)
    r1 = number("r1", R1_TITLE, scale={"domain": [min(lowest - 0.05, 0.5), 1]})
    if len(points) <= theme.MOST_NAMED_ROWS:
        labels = labels_for([point["name"] for point in points])
        points = [point | {"label": label} for point, label in zip(points, labels, strict=True)]
        names, height = theme.named_rows(labels, "Subject")
        r1_axis, size = "x", 60
        position = {"x": r1, "y": names}
    else:
        total = len(points)
        points = _thinned_by_status(points)
        r1_axis, size, height = "y", 30, 240
        position = {"x": theme.ranks("subjects", len(points), total), "y": r1}
    tooltip = [name("name", "Subject"), name("status", "Status"), number("r1", "r1", format=".3f")]
    dots = {
        "data": {"values": points},
        "mark": {"type": "point", "filled": True, "size": size, "opacity": 1},
        "encoding": position | _status_encoding(points) | {"tooltip": tooltip},
    }
    line = [] if threshold is None else _threshold_layers(threshold, r1_axis, r1)
    return {"height": height, "layer": [*line, dots]}


def _ranked_subjects(rows: list[Row]) -> list[Spec]:
    ids_clash = len({row["id"] for row in rows}) < len(rows)
    return [
        {
            "rank": rank,
            "name": _with_lab(row) if ids_clash else row["id"],
            "status": row["status"],
            "r1": round(row["r1"], 5),
        }
        for rank, row in enumerate(sorted(rows, key=lambda row: row["r1"]), 1)
    ]


def _with_lab(row: Row) -> str:
    lab = row.get("lab_name") or row.get("lab")
    return f"{row['id']} ({lab})" if lab else str(row["id"])


def _thinned_by_status(points: list[Spec]) -> list[Spec]:
    """Thin the points of each status separately, so that a few rejected among many stay visible."""
    groups = ([point for point in points if point["status"] == status] for status in STATUS_MARKS)
    return [point for group in groups for point in theme.thinned(group, theme.MOST_MARKS // 2)]


def _status_encoding(points: list[Spec]) -> Spec:
    present = {point["status"] for point in points}
    statuses = [status for status in STATUS_MARKS if status in present]
    marks = [STATUS_MARKS[status] for status in statuses]
    colours = [colour for colour, _ in marks]
    shapes = [shape for _, shape in marks]
    return {
        "color": name("status", None, scale={"domain": statuses, "range": colours}),
        "shape": name("status", None, scale={"domain": statuses, "range": shapes}),
    }


def _threshold_layers(value: float, r1_axis: str, r1: Spec) -> list[Spec]:
    data = {"values": [{"r1": value, "label": f"threshold {value:.3g}"}]}
    position = {"y": 0, "dy": -7} if r1_axis == "x" else {"x": "width", "align": "right", "dy": 10}
    rule = {"type": "rule", "color": theme.INK, "strokeDash": [4, 3]}
    text = {"type": "text", "color": theme.INK, "fontSize": 11, **position}
    return [
        {"data": data, "mark": rule, "encoding": {r1_axis: r1}},
        {"data": data, "mark": text, "encoding": {r1_axis: r1, "text": {"field": "label"}}},
    ]


def votes_against_mos(
    points: Sequence[Row], low: float, high: float, score: str = "MOS"
) -> Chart | None:
    """Chart one subject's votes against the panel's means. On the dashed line the two are equal.

    Args:
        points: Each has `pvs`, `vote`, `mos` and perhaps `dimension`.
        low: The low end of both axes.
        high: The high end of both axes.
        score: What to call the panel's mean.

    Returns:
        The chart, or None if no point has a `mos`.
    """
    scored = [point for point in points if point["mos"] is not None]
    if not scored:
        return None
    return Chart(
        theme.per_dimension(scored, lambda group: _scatter(group, low, high, score)),
        numbers_of(scored, ("dimension", "pvs", "vote", "mos")),
        Room(most=670),
    )


def _scatter(points: list[Row], low: float, high: float, score: str) -> Spec:
    shown = theme.thinned(sorted(points, key=lambda point: point["mos"]))
    note = f" ({len(shown)} of {len(points):,} PVS shown)" if len(shown) < len(points) else ""
    scale = {"domain": [low, high], "nice": False, "padding": 10}
    axis = {"tickMinStep": 1}
    position = {
        "x": number("mos", f"The panel's {score}{note}", scale=scale, axis=axis),
        "y": number("vote", "This subject's vote", scale=scale, axis=axis),
    }
    tooltip = [
        name("pvs", "PVS"),
        number("vote", "Vote", format=".3~f"),
        number("mos", score, format=".2f"),
    ]
    diagonal = {
        "data": {"values": [{"mos": end, "vote": end} for end in (low, high)]},
        "mark": {"type": "line", "color": theme.GREY, "strokeDash": [4, 3], "strokeWidth": 1},
        "encoding": position,
    }
    dots = {
        "data": {"values": [{key: row[key] for key in ("pvs", "vote", "mos")} for row in shown]},
        "mark": {"type": "circle", "size": 50, "opacity": 0.45},
        "encoding": position | {"tooltip": tooltip},
    }
    return {"height": 240, "layer": [diagonal, dots]}
