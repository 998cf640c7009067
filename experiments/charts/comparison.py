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
    """Chart each experiment's scores of the common clips against the mean of all experiments.

    Args:
        superset: A superset's result, as JSON.

    Returns:
        For each experiment, its entry in `superset["experiments"]` and its chart.
    """
    score = superset["score"].upper()
    charts = []
    for index, fit in enumerate(superset["experiments"]):
        points = [
            (clip_name(clip["src"], clip["hrc"]), clip["scores"][index], clip["mean"])
            for clip in superset["common"]
        ]
        chart = against_others(points, fit, f"{score} in {fit['id']}", f"Mean {score} of all")
        charts.append((fit, chart))
    return charts


def against_others(points: Sequence[Point], line: Row | None, x_title: str, y_title: str) -> Spec:
    """Chart the scores of clips on one scale against their scores on another.

    A dashed diagonal shows where the two scales would be equal.

    Args:
        points: (clip name, x, y) for each clip. There must be at least one.
        line: The `gain` and `offset` of a fitted line, or None to draw none.
        x_title: The title of the x axis.
        y_title: The title of the y axis.
    """
    values = [value for _, x, y in points for value in (x, y)]
    diagonal = [(end, end) for end in (min(values), max(values))]
    layers = [_line(diagonal, color=theme.GREY, strokeDash=[4, 4], strokeWidth=1)]
    if line:
        ends = (min(x for _, x, _ in points), max(x for _, x, _ in points))
        layers.append(_line([(x, line["gain"] * x + line["offset"]) for x in ends]))
    return _scatter(points, layers, x_title, y_title)


def model_fit(points: Sequence[Point], fit: Row, score: str) -> Spec:
    """Chart the scores of clips against a model's outputs, with the fitted cubic.

    Args:
        points: (clip name, model output, score) for each clip. Further items are ignored.
        fit: The cubic's `coefficients`, and the range of outputs from `low` to `high`.
        score: The name of the score, such as "mos", for the y axis.
    """
    outputs = np.linspace(fit["low"], fit["high"], _CURVE_STEPS)
    curve = Cubic(tuple(fit["coefficients"]), fit["low"], fit["high"])(outputs)
    line = _line(list(zip(outputs.tolist(), curve.tolist(), strict=True)))
    return _scatter(points, [line], "Model output", score.upper())


def _line(points: Sequence[tuple[float, float]], **mark_options: Any) -> Spec:
    return {
        "data": {"values": [{"x": x, "y": y} for x, y in points]},
        "mark": {"type": "line", "color": theme.INK, "strokeWidth": 1.5, **mark_options},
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
