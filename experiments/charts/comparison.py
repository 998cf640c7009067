"""Scatter plots with a fitted line: common clips between labs, and models against scores."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from experiments.charts import theme
from experiments.charts.theme import Row, Spec, name, number
from screening.evaluation.cubic import Cubic
from screening.labs.clips import clip_name

MOST_POINTS = 1000
_CURVE_STEPS = 50

Point = Sequence[Any]


def common_set_fits(superset: Row) -> list[tuple[Row, Spec]]:
    """Each experiment's fit, and its common clips against the experiments' mean."""
    score = superset["score"].upper()
    return [
        (
            fit,
            against_others(
                [
                    (clip_name(clip["src"], clip["hrc"]), clip["scores"][at], clip["mean"])
                    for clip in superset["common"]
                ],
                fit,
                f"{score} in {fit['id']}",
                f"Mean {score} of all",
            ),
        )
        for at, fit in enumerate(superset["experiments"])
    ]


def against_others(points: Sequence[Point], line: Row | None, x_title: str, y_title: str) -> Spec:
    """Points are (clip, x, y). The dashed diagonal is where the two scales would be equal."""
    values = [value for _, x, y in points for value in (x, y)]
    diagonal = [(end, end) for end in (min(values), max(values))]
    layers = [_line(diagonal, color=theme.GREY, strokeDash=[4, 4], strokeWidth=1)]
    if line:
        ends = (min(x for _, x, _ in points), max(x for _, x, _ in points))
        layers.append(_line([(x, line["gain"] * x + line["offset"]) for x in ends]))
    return _scatter(points, layers, x_title, y_title)


def model_fit(points: Sequence[Point], fit: Row, score: str) -> Spec:
    """Points are (clip, model output, score)."""
    outputs = np.linspace(fit["low"], fit["high"], _CURVE_STEPS)
    curve = Cubic(tuple(fit["coefficients"]), fit["low"], fit["high"])(outputs)
    line = _line(list(zip(outputs.tolist(), curve.tolist(), strict=True)))
    return _scatter(points, [line], "Model output", score.upper())


def _line(points: Sequence[tuple[float, float]], **look: Any) -> Spec:
    return {
        "data": {"values": [{"x": x, "y": y} for x, y in points]},
        "mark": {"type": "line", "color": theme.INK, "strokeWidth": 1.5, **look},
    }


def _scatter(points: Sequence[Point], lines: list[Spec], x_title: str, y_title: str) -> Spec:
    shown = theme.thinned(points, MOST_POINTS)
    crowded = len(shown) > 100
    tooltip = [
        name("clip", "Clip"),
        number("x", x_title, format=".4~g"),
        number("y", y_title, format=".2f"),
    ]
    if len(shown) < len(points):
        x_title += f" ({len(shown):,} of {len(points):,} clips shown)"
    dots = {
        "data": {"values": [{"clip": clip, "x": x, "y": y} for clip, x, y, *_ in shown]},
        "mark": {
            "type": "circle",
            "size": 16 if crowded else 45,
            "opacity": 0.45 if crowded else 0.8,
        },
        "encoding": {"tooltip": tooltip},
    }
    scale = {"zero": False}
    axes = {"x": number("x", x_title, scale=scale), "y": number("y", y_title, scale=scale)}
    return theme.themed({"height": 220, "encoding": axes, "layer": [dots, *lines]})
